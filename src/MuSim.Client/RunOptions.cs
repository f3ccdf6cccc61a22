namespace MuSim;

/// <summary>How a run's results are written.</summary>
public sealed record RunOptions
{
    /// <summary>What to do when the folder already holds results.</summary>
    public ExistingResults Existing { get; init; }

    /// <summary>Whether report.html is drawn.</summary>
    public bool Report { get; init; } = true;

    /// <summary>Is told the share of the work that is done, from 0 to 1, a few times a second.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Adds to the embedded silo's configuration.</summary>
    internal Action<ISiloBuilder>? ConfigureSilo { get; init; }
}
