namespace MuSim.Core.Superposition;

/// <summary>Reuses EMG blocks, which are large enough for each new one to hasten a full garbage collection.</summary>
/// <remarks>ArrayPool will not do: a block that crosses silos is sent whole, so its length has to be exact.</remarks>
internal static class SignalBuffers
{
    private const int MostKept = 16, SmallestKept = 16_384;
    private static readonly List<float[]> Kept = [];

    /// <summary>The contents are undefined.</summary>
    public static float[] Take(int length)
    {
        lock (Kept)
        {
            for (var i = Kept.Count - 1; i >= 0; i--)
            {
                if (Kept[i] is var buffer && buffer.Length == length)
                {
                    Kept.RemoveAt(i);
                    return buffer;
                }
            }
        }

        return GC.AllocateUninitializedArray<float>(length);
    }

    /// <summary>Only the buffer's last holder may give it back.</summary>
    public static void Give(float[] buffer)
    {
        if (buffer.Length < SmallestKept)
        {
            return;
        }

        lock (Kept)
        {
            Kept.Add(buffer);
            Kept.RemoveRange(0, Math.Max(0, Kept.Count - MostKept));
        }
    }
}
