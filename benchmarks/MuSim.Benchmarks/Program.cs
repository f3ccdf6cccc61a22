using System.Globalization;
using MuSim.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;

var sections = new Dictionary<string, Action<Bench>>
{
    ["steady"] = WholeRuns.Steady,
    ["fibers"] = WholeRuns.Fibers,
};
if (args.Except(sections.Keys).Any())
{
    Console.Error.WriteLine($"Name any of these, or none for all: {string.Join(", ", sections.Keys)}");
    return 2;
}

using var bench = new Bench();
foreach (var name in args.Length > 0 ? args : [.. sections.Keys])
{
    Console.WriteLine($"\n## {name}");
    sections[name](bench);
}

return 0;
