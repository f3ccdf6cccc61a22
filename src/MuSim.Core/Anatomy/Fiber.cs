namespace MuSim.Core.Anatomy;

/// <summary>A fibre parallel to z. Lengths are in mm.</summary>
internal readonly record struct Fiber(double X, double Depth, double EndplateZ, double FromZ, double ToZ, double DiameterUm)
{
    public double RadiusMm => DiameterUm / 2000;

    /// <summary>How far the wave travels to the more distant end.</summary>
    public double Reach => Math.Max(ToZ - EndplateZ, EndplateZ - FromZ);

    public static double LongestReach(ReadOnlySpan<Fiber> fibers)
    {
        var reach = 0.0;
        foreach (var fiber in fibers)
        {
            reach = Math.Max(reach, fiber.Reach);
        }

        return reach;
    }

    /// <summary>The diameter that goes with a conduction velocity.</summary>
    public static double DiameterFor(double velocityMPerS) => 55 + ((velocityMPerS - 3.7) / 0.05);
}

/// <summary>Closed limits on one coordinate.</summary>
internal readonly record struct Interval(double Min, double Max)
{
    public static Interval Empty => new(double.PositiveInfinity, double.NegativeInfinity);

    public static Interval Around(double centre, double half) => new(centre - half, centre + half);

    public Interval With(double value) => new(Math.Min(Min, value), Math.Max(Max, value));

    /// <summary>The greatest distance between a point of this interval and one of another.</summary>
    public double Farthest(Interval other) => Math.Max(Max - other.Min, other.Max - Min);
}

/// <summary>Limits that hold for all of a muscle's fibres, known without generating any. They size its tables and potentials.</summary>
internal sealed record FiberBounds(Interval X, Interval Depth, Interval EndplateZ, double ReachMm, double SlowestMPerS)
{
    public static FiberBounds Of(Muscle muscle)
    {
        var anatomy = muscle.Anatomy;
        var units = muscle.UnitList ?? [new ListedUnit()];
        var (x, depth, endplate, reach) = units.Any(unit => unit.Fibers is null)
            ? (Interval.Around(anatomy.XMm, anatomy.WidthMm / 2), Interval.Around(anatomy.DepthMm, anatomy.ThicknessMm / 2),
                Interval.Around(0, anatomy.EndplateScatterMm), (anatomy.FiberLengthMm / 2) + anatomy.EndScatterMm + anatomy.EndplateScatterMm)
            : (Interval.Empty, Interval.Empty, Interval.Empty, 0);
        foreach (var fiber in units.SelectMany(unit => unit.Fibers ?? []))
        {
            (x, depth, endplate) = (x.With(fiber.XMm), depth.With(fiber.DepthMm), endplate.With(fiber.EndplateZMm));
            reach = Math.Max(reach, Math.Max(fiber.ToZMm - fiber.EndplateZMm, fiber.EndplateZMm - fiber.FromZMm));
        }

        var slowest = units.Min(unit => unit.VelocityMPerS ?? Math.Min(anatomy.FirstVelocityMPerS, anatomy.LastVelocityMPerS));
        return new FiberBounds(x, depth, endplate, reach, slowest * (muscle.Tires ? 1 - muscle.Fatigue.VelocityDrop : 1));
    }
}
