using System.CommandLine;
using MuSim.Formats.Scenarios;

namespace MuSim.Cli;

/// <summary><c>musim validate</c>.</summary>
internal static class ValidateCommand
{
    public static Command Create()
    {
        var command = new Command("validate", "Check a scenario and estimate its size.");
        var input = new ScenarioInput(command);
        command.SetAction(async (parsed, cancellation) => Print(await input.LoadAsync(parsed, cancellation), parsed.GetValue(input.Json)));
        return command;
    }

    private static void Print(LoadedScenario loaded, bool asJson)
    {
        var scenario = loaded.Scenario;
        var muscles = scenario.Muscles.Count;
        var units = scenario.Muscles.Sum(muscle => (long)muscle.UnitCount);
        var fibers = scenario.Muscles.Sum(muscle => muscle.FiberCount);
        if (!asJson)
        {
            Console.WriteLine(
                $"{scenario.Name} is valid: {Count(muscles, "muscle")}, {Count(units, "motor unit")}, {Count(fibers, "fibre")}.");
            return;
        }

        Terminal.PrintJson(json =>
        {
            json.WriteString("name", scenario.Name);
            json.WriteNumber("muscles", muscles);
            json.WriteNumber("units", units);
            json.WriteNumber("fibers", fibers);
            json.WriteStartArray("warnings");
            foreach (var warning in loaded.Warnings)
            {
                json.WriteStringValue(warning);
            }

            json.WriteEndArray();
            json.WritePropertyName("scenario");
            ScenarioJson.Write(json, scenario);
        });
    }

    private static string Count(long number, string noun) => $"{number:N0} {noun}{(number == 1 ? "" : "s")}";
}
