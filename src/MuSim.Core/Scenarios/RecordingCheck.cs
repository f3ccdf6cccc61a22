using MuSim.Core.Electrodes;

namespace MuSim.Core.Scenarios;

/// <summary>The rules that join the keys of tissue, electrodes and noise.</summary>
internal static class RecordingCheck
{
    public static void Run(Scenario scenario, Problems problems)
    {
        var (tissue, plain) = (scenario.Tissue, new Tissue());
        if (tissue.ConductivitySPerM.Anisotropy is < 0.25 or > 100)
        {
            problems.Error("tissue.conductivity_s_per_m", "muscle_along must be from a quarter to 100 times muscle_across");
        }

        var isSimple = tissue.Model == TissueModel.Simple;
        problems.Unused(!isSimple && tissue.PeakUv != plain.PeakUv, "tissue.peak_uv", "unless the model is simple");
        problems.Unused(isSimple && tissue with { Model = plain.Model, PeakUv = plain.PeakUv } != plain, "tissue", "in its layers with the simple model");
        problems.Unused(tissue.ConductivitySPerM.Bone != plain.ConductivitySPerM.Bone, "tissue.conductivity_s_per_m.bone", "without a bone");
        for (var i = 0; i < scenario.Electrodes.Count; i++)
        {
            Array(scenario.Electrodes[i], $"electrodes.{i}", problems);
            problems.Unused(isSimple && scenario.Electrodes[i].RadiusMm > 0, $"electrodes.{i}.radius_mm", "with the simple model");
        }

        if (scenario.Noise is { } noise)
        {
            if (noise.SnrDb is null == noise.RmsUv is null)
            {
                problems.Error("noise", "needs either snr_db or rms_uv, and not both");
            }

            problems.Unused(scenario.Electrodes.Count == 0, "noise", "without electrodes");
        }
    }

    private static void Array(ElectrodeArray array, string path, Problems problems)
    {
        if (array is { Grid: not null, Points: not null })
        {
            problems.Error($"{path}.points", "cannot stand beside grid: give one layout");
            return;
        }

        var ((rows, columns), channels) = (Montage.Shape(array), Montage.ChannelShape(array));
        if (rows == 0)
        {
            problems.Error($"{path}.points", "needs at least one point");
        }
        else if (rows * columns > Limits.Channels)
        {
            problems.Error($"{path}.grid", $"{rows} × {columns} electrodes are more than the limit of {Limits.Channels}");
        }
        else if (channels.Rows < 1 || channels.Columns < 1)
        {
            problems.Error($"{path}.filter", $"{ScenarioKey.Spell(array.Filter)} needs at least {rows - channels.Rows + 1} × "
                + $"{columns - channels.Columns + 1} electrodes (rows × columns), and the array has {rows} × {columns}");
        }
    }
}
