using System.Buffers;
using MuSim.Core.Conduction;
using MuSim.Core.Driving;
using MuSim.Core.Firing;
using MuSim.Core.Numerics;
using MuSim.Core.Recruitment;
using MuSim.Core.Twitch;

namespace MuSim.Core.Simulation;

/// <summary>All that a unit remembers between blocks. The default is a unit at rest.</summary>
[GenerateSerializer]
[Immutable]
[Alias("musim.unit-state")]
internal readonly record struct UnitState([property: Id(0)] FiringState Firing, [property: Id(1)] TwitchState Twitch);

/// <summary>What a unit did in one block.</summary>
/// <param name="State">Its state at the end of the block.</param>
/// <param name="Spikes">Its discharges, in samples from the start of the run and not rounded.</param>
/// <param name="ForceN">Its force at each sample, followed by padding; null if it was at rest throughout.</param>
[GenerateSerializer]
[Immutable]
[Alias("musim.unit-block")]
internal sealed record UnitBlock([property: Id(0)] UnitState State, [property: Id(1)] double[] Spikes, [property: Id(2)] float[]? ForceN);

/// <summary>One motor unit, built from its muscle's description and its index. Each method is a pure function of its arguments.</summary>
internal sealed class MotorUnit(MuscleModel muscle, int index)
{
    private readonly UnitProperties _own = muscle.Pool.Units[index];
    private readonly Timeline _timeline = muscle.Subject.Timeline;
    private SpikeGenerator? _generator;
    private TwitchTrain? _twitches;

    /// <summary>Whether a step could do anything but leave the state as it is.</summary>
    public static bool CanAct(UnitProperties unit, in UnitState state, Excitation excitation) =>
        unit.ReplayS is not null || state.Firing.IsRecruited || !state.Twitch.IsAtRest || excitation.Highest > unit.Rate.Threshold;

    /// <summary>The unit's part in the simple model's normaliser.</summary>
    public double LargestDistanceSum()
    {
        var fibers = muscle.Territories.Fibers(index);
        return muscle.Subject.Montages.Max(montage => DistanceConductor.Sums(fibers, montage).Max());
    }

    /// <summary>The response to one discharge on each array, in microvolts, as samples by channels.</summary>
    public float[][] Potentials(double largestSum)
    {
        var conductors = muscle.Conductors(largestSum);
        var fibers = conductors.Length > 0 ? muscle.Territories.Fibers(index) : [];
        return Array.ConvertAll(conductors, conductor => conductor.Transfer(fibers).Potentials(muscle.Window, _own.VelocityMPerS, [0])[0]);
    }

    public UnitBlock Step(UnitState state, Excitation excitation)
    {
        var (start, length) = (_timeline.Start(excitation.Block), _timeline.Length(excitation.Block));
        var firing = state.Firing;
        var spikes = _own.ReplayS is { } replay ? Replay(ref firing, replay, start + length) : Fire(ref firing, excitation, start, length);
        if (spikes.Length == 0 && state.Twitch.IsAtRest)
        {
            return new UnitBlock(state with { Firing = firing }, spikes, null);
        }

        var perMs = _timeline.RateHz / 1000;
        var onsets = new TwitchOnset[spikes.Length];
        var previous = state.Firing.Spikes > 0 ? state.Firing.LastSpike : double.NegativeInfinity;
        for (var i = 0; i < spikes.Length; previous = spikes[i++])
        {
            var gain = muscle.Muscle.Twitch.SummationGain ? SummationGain.Of(_own.ContractionMs * perMs / (spikes[i] - previous)) : 1;
            onsets[i] = new TwitchOnset(Timeline.Nearest(spikes[i]), _own.TwitchPeakN * gain);
        }

        _twitches ??= TwitchTrain.Create(muscle.Muscle.Twitch.Model, _own.ContractionMs * perMs, _own.HalfRelaxationMs * perMs);
        var force = GC.AllocateUninitializedArray<float>(length + Kernel.Width);
        var twitch = _twitches.Render(state.Twitch, start, length, onsets, force);
        force.AsSpan(length).Clear();
        return new UnitBlock(new UnitState(firing, twitch), spikes, force);
    }

    private double[] Fire(ref FiringState firing, Excitation excitation, long start, int length)
    {
        _generator ??= new SpikeGenerator(muscle.Muscle.Firing, _timeline.RateHz, muscle.Random.Split("firing").Split(index), muscle.Pool.ThresholdsAround(index));
        var rates = ArrayPool<float>.Shared.Rent(excitation.Values.Length);
        var spikes = new List<double>(32);
        _own.Rate.Fill(excitation.Values, rates);
        _generator.Fire(ref firing, start, rates.AsSpan(0, length), excitation.Values, excitation.Before, spikes);
        ArrayPool<float>.Shared.Return(rates);
        return [.. spikes];
    }

    private double[] Replay(ref FiringState firing, IReadOnlyList<double> timesS, long end)
    {
        var spikes = new List<double>();
        while (firing.Spikes < timesS.Count && timesS[(int)firing.Spikes] * _timeline.RateHz is var position && Timeline.Nearest(position) < end)
        {
            spikes.Add(position);
            firing.Record(position);
        }

        return [.. spikes];
    }
}
