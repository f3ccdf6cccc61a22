using System.Globalization;

namespace MuSim.Benchmarks;

/// <summary>Whole runs of the workloads. The difference of two sizes leaves the start-up out.</summary>
internal static class WholeRuns
{
    public static void Steady(Bench bench)
    {
        var costs = Bench.Medians(Bench.Repeats, () => bench.Run("grid", "duration_s=600"), () => bench.Run("grid"), () => NumPyLoop(bench));
        var (added, numpy) = ((costs[0].Seconds - costs[1].Seconds) / 540, costs[2].Seconds);
        Console.WriteLine($"60 s: {costs[1].Seconds:F2} s, {costs[1].PeakMb:F0} MB; 600 s: {costs[0].Seconds:F2} s, {costs[0].PeakMb:F0} MB");
        Console.WriteLine($"an added second: {1000 * added:F2} ms, {1 / added:F0} × real time");
        Console.WriteLine($"the NumPy loop: {1000 * numpy:F2} ms, {1 / numpy:F0} × real time; MuSim is {numpy / added:F2} times as fast");
    }

    public static void Fibers(Bench bench)
    {
        var costs = Bench.Medians(Bench.Repeats, () => bench.Run("grid", "muscles.0.fibers=300000"), () => bench.Run("grid"));
        Console.WriteLine($"an added fibre on 64 channels: {1e6 * (costs[0].Seconds - costs[1].Seconds) / 270_000:F2} µs");
    }

    public static void Population(Bench bench)
    {
        var (hundred, thousand) = (bench.Run("population"), bench.Run("population", "population.subjects=1000"));
        Console.WriteLine($"100 subjects: {hundred.Seconds:F1} s, {hundred.PeakMb:F0} MB");
        Console.WriteLine($"1000 subjects: {thousand.Seconds:F1} s, {thousand.PeakMb:F0} MB, {1e6 / thousand.Seconds:F0} units a second; "
            + $"{thousand.Seconds / hundred.Seconds:F1} times the time and {thousand.PeakMb / hundred.PeakMb:F2} times the memory");
    }

    private static Cost NumPyLoop(Bench bench)
    {
        var python = Environment.GetEnvironmentVariable("PYTHON") ?? "python3";
        var printed = Bench.Time(python, Path.Combine("benchmarks", "numpy_loop.py"), Path.Combine(bench.Results, "sub-0001.h5")).Output;
        return new Cost(double.Parse(printed, CultureInfo.InvariantCulture), 0);
    }
}
