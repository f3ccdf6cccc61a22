namespace MuSim.Core.Numerics;

/// <summary>
/// A vector of floats. Kernels are written once against this and specialised for <see cref="WideLanes"/> or
/// <see cref="NativeLanes"/>, because <c>Vector&lt;T&gt;</c> stays at 256 bits on processors that have 512.
/// </summary>
internal interface ILanes<TSelf>
    where TSelf : struct, ILanes<TSelf>
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2 and so on, as floats.</summary>
    static abstract TSelf Ramp { get; }

    /// <summary>0, 1, 2 and so on, as integers.</summary>
    static abstract TSelf IntegerRamp { get; }

    static abstract TSelf All(float value);

    static abstract TSelf AllBits(uint bits);

    static abstract TSelf Load(ref float source, nint offset);

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);

    static abstract TSelf operator /(TSelf a, TSelf b);

    static abstract TSelf operator &(TSelf a, TSelf b);

    static abstract TSelf operator ^(TSelf a, TSelf b);

    /// <summary>a × b + c.</summary>
    static abstract TSelf Fma(TSelf a, TSelf b, TSelf c);

    static abstract TSelf Min(TSelf a, TSelf b);

    static abstract TSelf Max(TSelf a, TSelf b);

    static abstract TSelf Sqrt(TSelf a);

    static abstract TSelf Exp(TSelf a);

    /// <summary>All bits set where a exceeds b.</summary>
    static abstract TSelf Above(TSelf a, TSelf b);

    static abstract bool AnyZero(TSelf a);

    static abstract float Sum(TSelf a);

    static abstract TSelf AddIntegers(TSelf a, TSelf b);

    static abstract TSelf MultiplyIntegers(TSelf a, TSelf b);

    static abstract TSelf ShiftRight(TSelf a, int bits);

    /// <summary>Converts signed integers to floats.</summary>
    static abstract TSelf FromIntegers(TSelf a);

    void Store(ref float target, nint offset);
}
