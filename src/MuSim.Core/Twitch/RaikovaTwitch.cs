using System.Numerics.Tensors;
using MathNet.Numerics;

namespace MuSim.Core.Twitch;

/// <summary>f(t) = P (t/T)^m exp(−k (t − T)), with m = kT (Raikova and Aladjov 2002). It is sampled once and added in at each discharge.</summary>
internal sealed class RaikovaTwitch : TwitchTrain
{
    /// <summary>The shape ends where it falls under this share of its peak, the resolution of a float.</summary>
    private const double End = 1e-7;

    private readonly float[] _shape;

    /// <param name="contraction">T, in samples.</param>
    /// <param name="halfRelaxation">The time from the peak to half of it, in samples.</param>
    public RaikovaTwitch(double contraction, double halfRelaxation)
    {
        var m = Exponent(halfRelaxation / contraction);
        var last = 2.0;
        while (m * (Math.Log(last) + 1 - last) > Math.Log(End))
        {
            last *= 1.05;
        }

        var times = new double[(int)(last * contraction) + 2];
        var values = new double[times.Length];
        for (var n = 0; n < times.Length; n++)
        {
            times[n] = (n + 1) / contraction;
        }

        TensorPrimitives.Log(times, values);
        TensorPrimitives.Subtract(values, times, values);
        TensorPrimitives.Add(values, 1, values);
        TensorPrimitives.Multiply(values, m, values);
        TensorPrimitives.Exp(values, values);
        _shape = new float[values.Length + 1];
        TensorPrimitives.ConvertTruncating<double, float>(values, _shape.AsSpan(1));
    }

    /// <summary>The area under a twitch of unit height and unit contraction time.</summary>
    public static double Area(double relaxationRatio)
    {
        var m = Exponent(relaxationRatio);
        return Math.Exp(m + SpecialFunctions.GammaLn(m + 1) - ((m + 1) * Math.Log(m)));
    }

    public override TwitchState Render(TwitchState state, long start, int length, ReadOnlySpan<TwitchOnset> onsets, Span<float> force)
    {
        force.Clear();
        TwitchOnset[] all = [.. state.Unfinished ?? [], .. onsets];
        var finished = 0;
        foreach (var onset in all)
        {
            var shape = _shape.AsSpan((int)Math.Clamp(start - onset.Sample, 0, _shape.Length));
            var target = force[(int)Math.Max(0, onset.Sample - start)..length];
            var count = Math.Min(shape.Length, target.Length);
            TensorPrimitives.MultiplyAdd(shape[..count], (float)onset.Height, target[..count], target[..count]);
            finished += shape.Length <= target.Length ? 1 : 0;
        }

        return new TwitchState(0, 0, finished == all.Length ? null : all[finished..]);
    }

    /// <summary>m, chosen so that f(T + H) = P / 2.</summary>
    private static double Exponent(double relaxationRatio) => Math.Log(2) / (relaxationRatio - Math.Log(1 + relaxationRatio));
}
