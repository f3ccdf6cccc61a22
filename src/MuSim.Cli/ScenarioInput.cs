using System.CommandLine;
using MuSim.Formats.Scenarios;

namespace MuSim.Cli;

/// <summary>The SCENARIO argument with <c>--set</c> and <c>--json</c>, for every command that takes a scenario.</summary>
internal sealed class ScenarioInput
{
    /// <summary>Adds the argument and its options to a command.</summary>
    public ScenarioInput(Command command)
    {
        command.Add(File);
        command.Add(Sets);
        command.Add(Json);
    }

    public Argument<string> File { get; } = new("SCENARIO") { Description = "The scenario file, in YAML or JSON." };

    public Option<string[]> Sets { get; } = new("--set")
    {
        Description = "Change a key, as in muscles.fdi.drive.level=0.5. May be repeated; null removes a key.",
        HelpName = "PATH=VALUE",
    };

    public Option<bool> Json { get; } = new("--json") { Description = "Put a summary in JSON on standard output." };

    /// <summary>Reads the scenario and prints its warnings.</summary>
    public async Task<LoadedScenario> LoadAsync(ParseResult parsed, CancellationToken cancellation)
    {
        // Reading a pipe can block for ever, and Ctrl-C must still work.
        var loaded = await Task.Run(() => ScenarioReader.Read(parsed.GetRequiredValue(File), parsed.GetValue(Sets) ?? []), cancellation)
            .WaitAsync(cancellation);
        foreach (var warning in loaded.Warnings)
        {
            Terminal.Warn(warning);
        }

        return loaded;
    }
}
