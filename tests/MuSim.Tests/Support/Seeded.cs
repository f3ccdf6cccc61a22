using CsCheck;

namespace MuSim.Tests.Support;

internal static class Seeded
{
    /// <summary>The same cases on every run. CsCheck's own seed fixes only the first.</summary>
    public static IEnumerable<T> Cases<T>(Gen<T> generator, int count)
    {
        var random = new PCG(1, 2026);
        for (var i = 0; i < count; i++)
        {
            yield return generator.Generate(random, null, out _);
        }
    }
}
