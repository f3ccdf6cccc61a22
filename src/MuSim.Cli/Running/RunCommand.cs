using System.CommandLine;
using System.Diagnostics;

namespace MuSim.Cli.Running;

/// <summary><c>musim run</c>.</summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var command = new Command("run", "Simulate a scenario.");
        var input = new ScenarioInput(command);
        var results = new ResultOptions(command);
        command.SetAction(async (parsed, cancellation) =>
        {
            var clock = Stopwatch.StartNew();
            var scenario = (await input.LoadAsync(parsed, cancellation)).Scenario;
            var folder = results.Folder(parsed, Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(input.File)));
            var result = await Terminal.WithProgressAsync(
                scenario.Name, progress => Simulator.RunAsync(scenario, folder, results.Options(parsed, progress), cancellation));
            RunSummary.Print(result, clock.Elapsed, parsed.GetValue(input.Json));
        });
        return command;
    }
}
