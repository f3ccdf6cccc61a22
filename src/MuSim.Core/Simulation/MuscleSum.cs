using System.Numerics.Tensors;
using MuSim.Core.Conduction;
using MuSim.Core.Numerics;
using MuSim.Core.Superposition;

namespace MuSim.Core.Simulation;

/// <summary>Holds a muscle's potentials, and adds them in at its units' spikes.</summary>
internal sealed class MuscleSum(MuscleModel muscle)
{
    private readonly PotentialBank[] _banks =
        Array.ConvertAll(muscle.Subject.Montages, montage => new PotentialBank(muscle.Units, muscle.PotentialLength, montage.Channels));

    public void SetPotentials(int unit, float[][] byArray)
    {
        for (var array = 0; array < _banks.Length; array++)
        {
            byArray[array].CopyTo(_banks[array][unit]);
        }
    }

    public (MuscleBlock Block, MuscleState After) Step(MuscleState before, PoolBlock pool)
    {
        var (timeline, block) = (muscle.Subject.Timeline, before.Block);
        var (units, positions) = pool.SortedSpikes();
        var discharges = new Discharge[_banks.Length > 0 ? units.Length : 0];
        for (var i = 0; i < discharges.Length; i++)
        {
            discharges[i] = new Discharge(units[i], (int)(Timeline.Nearest(positions[i]) - PotentialWindow.Onset - timeline.EmgStart(block)), 1);
        }

        float[][] emg = new float[_banks.Length][], tails = new float[_banks.Length][];
        for (var array = 0; array < _banks.Length; array++)
        {
            var (rows, channels) = (timeline.EmgLength(block), muscle.Subject.Montages[array].Channels);
            _banks[array].Sum(discharges, 0, emg[array] = SignalBuffers.Take(rows * channels));
            _banks[array].Sum(discharges, rows, tails[array] = new float[muscle.PotentialLength * channels]);
            var inBlock = Math.Min(before.Tails[array].Length, emg[array].Length);
            AddTo(emg[array], before.Tails[array].AsSpan(0, inBlock));
            AddTo(tails[array], before.Tails[array].AsSpan(inBlock));
        }

        var after = new MuscleState
        {
            Block = block + 1,
            Units = pool.States,
            Tails = tails,
            Spikes = before.Spikes + units.Length,
            ForceSumN = before.ForceSumN + Vectors.Sum(pool.ForceN),
            PeakForceN = Math.Max(before.PeakForceN, TensorPrimitives.Max<float>(pool.ForceN)),
        };
        var result = new MuscleBlock
        {
            Excitation = pool.Excitation.Values,
            ForceN = pool.ForceN,
            SpikesBefore = before.Spikes,
            SpikeUnits = units,
            SpikePositions = positions,
            EmgUv = emg,
            UnitForceN = pool.UnitForceN,
            Summary = after.Block == timeline.Blocks ? Summarise(after) : null,
        };
        return (result, after);
    }

    private static void AddTo(Span<float> target, ReadOnlySpan<float> values) =>
        TensorPrimitives.Add(target[..values.Length], values, target[..values.Length]);

    private MuscleSummary Summarise(MuscleState end)
    {
        var (active, rated, rates) = (0, 0, 0.0);
        foreach (var (firing, _) in end.Units)
        {
            active += firing.Spikes > 0 ? 1 : 0;
            rated += firing.Spikes > 1 ? 1 : 0;
            rates += firing.Spikes > 1 ? firing.InverseIntervals / (firing.Spikes - 1) : 0;
        }

        return new MuscleSummary
        {
            Name = muscle.Muscle.Name,
            Units = muscle.Units,
            ActiveUnits = active,
            Spikes = end.Spikes,
            MeanRateHz = rated > 0 ? rates / rated * muscle.Subject.Timeline.RateHz : null,
            MeanForceN = end.ForceSumN / muscle.Subject.Timeline.Samples,
            PeakForceN = end.PeakForceN,
            MaxForceN = muscle.Pool.MaxForceN,
        };
    }
}
