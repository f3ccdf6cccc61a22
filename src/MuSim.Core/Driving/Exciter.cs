using System.Numerics.Tensors;
using MuSim.Core.Numerics;
using MuSim.Core.Recruitment;
using MuSim.Core.Simulation;

namespace MuSim.Core.Driving;

/// <summary>One block of the excitation that all units of a muscle share.</summary>
/// <param name="Block">The block's index.</param>
/// <param name="Values">Excitation at each sample, padded with zeros to <see cref="Kernel.Width"/>.</param>
/// <param name="Before">Excitation at the sample before the block.</param>
/// <param name="Highest">The largest of the values.</param>
[GenerateSerializer]
[Immutable]
[Alias("musim.excitation")]
internal sealed record Excitation([property: Id(0)] int Block, [property: Id(1)] float[] Values, [property: Id(2)] float Before, [property: Id(3)] float Highest);

/// <summary>Turns a muscle's drive into excitation.</summary>
internal sealed class Exciter
{
    private readonly MuscleModel _muscle;
    private readonly DriveProfile? _profile;
    private readonly ForceCurve? _curve;

    public Exciter(MuscleModel muscle)
    {
        _muscle = muscle;
        var (drive, pool) = (muscle.Muscle.Drive, muscle.Pool);
        _profile = drive is null ? null : new DriveProfile(drive, muscle.Subject.Timeline.DurationS);
        if (drive?.Target == DriveTarget.Force)
        {
            var driven = pool.Units.Where(unit => unit.ReplayS is null).OrderBy(unit => unit.Rank).ToArray();
            _curve = new ForceCurve(driven.Select(unit => unit.Rate.Threshold), excitation =>
            {
                var force = 0.0;
                for (var i = 0; i < driven.Length && driven[i].Rate.Threshold < excitation; i++)
                {
                    force += pool.MeanForceN(driven[i], driven[i].Rate.RateHz(excitation));
                }

                return force;
            });
        }
    }

    public Excitation Excite(int block)
    {
        var timeline = _muscle.Subject.Timeline;
        var values = new float[Kernel.Pad(timeline.Length(block))];
        Span<float> before = [0];
        Fill(timeline.Start(block), values.AsSpan(0, timeline.Length(block)));
        if (block > 0)
        {
            Fill(timeline.Start(block) - 1, before);
        }

        return new Excitation(block, values, before[0], TensorPrimitives.Max<float>(values));
    }

    private void Fill(long start, Span<float> values)
    {
        _profile?.Fill(start, _muscle.Subject.Timeline.RateHz, values);
        _curve?.Invert(values, _muscle.Pool.MaxForceN);
    }
}
