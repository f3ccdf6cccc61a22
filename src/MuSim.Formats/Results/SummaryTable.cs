using System.Globalization;
using MuSim.Core.Populations;

namespace MuSim.Formats.Results;

/// <summary>summary.csv: a row for each subject and muscle. No cell needs quoting, because names hold no separator and start no formula.</summary>
internal static class SummaryTable
{
    public const string FileName = "summary.csv";

    public static void Write(Stream stream, Scenario scenario, IEnumerable<SubjectSummary> subjects)
    {
        var variation = new Variation(scenario);
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine(string.Join(',', (string[])
        [
            "subject", "muscle",
            .. variation.Numbers.Select(number => number.Path.Canonical),
            .. MuscleOutcomes.Of(new MuscleSummary()).Select(outcome => outcome.Name),
            .. scenario.Electrodes.Select(array => $"{array.Name}_rms_uv"),
        ]));
        foreach (var subject in subjects)
        {
            foreach (var muscle in subject.Muscles)
            {
                object?[] cells =
                [
                    subject.Number, muscle.Name,
                    .. variation.Draw(subject.Number),
                    .. MuscleOutcomes.Of(muscle).Select(outcome => outcome.Value),
                    .. subject.Arrays.Select(array => array.RmsUv),
                ];
                writer.WriteLine(string.Join(',', cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))));
            }
        }
    }
}
