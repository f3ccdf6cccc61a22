using System.Text.RegularExpressions;
using MuSim.Tests.Support;

namespace MuSim.Tests.Cli;

public class DocsTests
{
    public static string Snippet(string page, string language) =>
        Regex.Match(File.ReadAllText(Repo.PathTo(page)), $"```{language}\n(.*?)```", RegexOptions.Singleline).Groups[1].Value;

    [Fact]
    public async Task The_Python_snippet_finds_the_SNR_of_the_example()
    {
        using var folder = new TempFolder();
        await Simulator.RunAsync(ScenarioFile.Load(Repo.PathTo("examples/hand.yaml")), folder["results/hand"], null, TestContext.Current.CancellationToken);
        Assert.Equal("20", await Needs.PythonAsync("h5py", Snippet("docs/results.md", "python"), folder.Path));
    }
}
