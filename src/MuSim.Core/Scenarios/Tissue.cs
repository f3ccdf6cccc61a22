using MuSim.Core.Scenarios;

namespace MuSim;

/// <summary>How a fibre's current reaches an electrode.</summary>
public enum TissueModel
{
    /// <summary>Flat layers of muscle, fat and skin (Farina and Merletti 2001).</summary>
    Planar,

    /// <summary>A gain that falls with the square of distance, with no propagation.</summary>
    Simple,

    /// <summary>A limb of concentric bone, muscle, fat and skin (Farina et al. 2004).</summary>
    Cylinder,
}

/// <summary>The volume conductor.</summary>
public sealed record Tissue
{
    /// <summary>The volume conductor's model.</summary>
    [Key("model")]
    public TissueModel Model { get; init; }

    /// <summary>Thickness of the fat layer, in mm.</summary>
    [Key("fat_mm", 0, 100)]
    public double FatMm { get; init; } = 3;

    /// <summary>Thickness of the skin, in mm.</summary>
    [Key("skin_mm", 0, 20)]
    public double SkinMm { get; init; } = 1;

    /// <summary>For the cylinder: the radius of the skin, in mm.</summary>
    [Key("limb_radius_mm", 2, 2000)]
    public double LimbRadiusMm { get; init; } = 35;

    /// <summary>For the cylinder: the radius of the bone at its centre, in mm. 0 is no bone.</summary>
    [Key("bone_radius_mm", 0, 2000)]
    public double BoneRadiusMm { get; init; } = 10;

    /// <summary>Conductivities, in S/m.</summary>
    [Key("conductivity_s_per_m")]
    public Conductivity ConductivitySPerM { get; init; } = new();

    /// <summary>For the simple model: the peak of the largest unit's potential, in microvolts.</summary>
    [Key("peak_uv", 0, 1e6, AboveMin = true)]
    public double PeakUv { get; init; } = 1000;

    internal double CoverMm => FatMm + SkinMm;
}

/// <summary>Conductivities of the layers, in S/m.</summary>
public sealed record Conductivity
{
    /// <summary>Muscle, along its fibres.</summary>
    [Key("muscle_along", 0.001, 10)]
    public double MuscleAlong { get; init; } = 0.5;

    /// <summary>Muscle, across its fibres.</summary>
    [Key("muscle_across", 0.001, 10)]
    public double MuscleAcross { get; init; } = 0.1;

    /// <summary>Fat.</summary>
    [Key("fat", 0.0001, 10)]
    public double Fat { get; init; } = 0.05;

    /// <summary>Skin.</summary>
    [Key("skin", 0.0001, 10)]
    public double Skin { get; init; } = 1;

    /// <summary>Bone, which only a cylinder has.</summary>
    [Key("bone", 0.0001, 10)]
    public double Bone { get; init; } = 0.02;

    internal double Anisotropy => MuscleAlong / MuscleAcross;
}
