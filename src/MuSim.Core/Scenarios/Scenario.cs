using MuSim.Core.Scenarios;

namespace MuSim;

/// <summary>Everything a run needs: the muscles, their drive, the tissue and the electrodes.</summary>
public sealed record Scenario
{
    internal const int CurrentFormat = 1;

    /// <summary>The version of the scenario format.</summary>
    [Key("musim", 1, CurrentFormat)]
    public int FormatVersion { get; init; } = CurrentFormat;

    /// <summary>A title for results and reports. In a file, it defaults to the file's name.</summary>
    [Key("name")]
    public string Name { get; init; } = "scenario";

    /// <summary>The seed of every random choice.</summary>
    [Key("seed", 0, long.MaxValue)]
    public long Seed { get; init; } = 42;

    /// <summary>Simulated time, in seconds.</summary>
    [Key("duration_s", 0, 86_400, AboveMin = true)]
    public double DurationS { get; init; } = 10;

    /// <summary>Samples per second, for EMG and force alike.</summary>
    [Key("sampling_rate_hz", 100, 100_000)]
    public double SamplingRateHz { get; init; } = 2048;

    /// <summary>What lies between the fibres and the electrodes.</summary>
    [Key("tissue")]
    public Tissue Tissue { get; init; } = new();

    /// <summary>The muscles. Their potentials add up under the electrodes.</summary>
    [Key("muscles", Required = true, MaxItems = Limits.Muscles)]
    public required IReadOnlyList<Muscle> Muscles { get; init; }

    /// <summary>The electrode arrays. Without any, only spikes and force are simulated.</summary>
    [Key("electrodes", MaxItems = Limits.Arrays)]
    public IReadOnlyList<ElectrodeArray> Electrodes { get; init; } = [];

    /// <summary>Noise added to every channel. None if absent.</summary>
    [Key("noise")]
    public Noise? Noise { get; init; }

    /// <summary>Which of the large parts of the result are written.</summary>
    [Key("output")]
    public OutputOptions Output { get; init; } = new();

    /// <summary>Many subjects, and what differs between them. One subject if absent.</summary>
    [Key("population")]
    public Population? Population { get; init; }

    internal int Subjects => Population?.Subjects ?? 1;
}

/// <summary>Gaussian noise, independent between channels. Give one of its two levels.</summary>
public sealed record Noise
{
    /// <summary>Power of each array's noise-free signal, over all its channels and the whole run, to that of the noise, in dB.</summary>
    [Key("snr_db", -60, 200)]
    public double? SnrDb { get; init; }

    /// <summary>Root mean square of the noise, in microvolts.</summary>
    [Key("rms_uv", 0, 1e6)]
    public double? RmsUv { get; init; }
}

/// <summary>Turns the large parts of a result on and off.</summary>
public sealed record OutputOptions
{
    /// <summary>Each unit's potential on every channel.</summary>
    [Key("potentials")]
    public bool Potentials { get; init; } = true;

    /// <summary>Every fibre's position, ends and diameter.</summary>
    [Key("fibers")]
    public bool Fibers { get; init; }

    /// <summary>Each unit's own force over time.</summary>
    [Key("unit_force")]
    public bool UnitForce { get; init; }

    /// <summary>The EMG before noise is added.</summary>
    [Key("clean_signal")]
    public bool CleanSignal { get; init; }
}
