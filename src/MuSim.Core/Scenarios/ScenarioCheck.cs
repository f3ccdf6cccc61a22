namespace MuSim.Core.Scenarios;

/// <summary>A scenario is checked here once, and trusted afterwards.</summary>
internal static class ScenarioCheck
{
    public static Problems Run(Scenario scenario)
    {
        var problems = new Problems();
        RangeCheck.Section(scenario, "", problems);
        return problems;
    }

    /// <summary>Throws if the scenario cannot run, and otherwise returns its warnings.</summary>
    public static IReadOnlyList<string> Require(Scenario scenario)
    {
        var problems = Run(scenario);
        return problems.HasErrors
            ? throw new InputException(string.Join('\n', problems.Where(p => !p.IsWarning).Select(p => p.Describe(scenario))))
            : [.. problems.Select(p => p.Describe(scenario))];
    }
}
