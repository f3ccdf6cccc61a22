namespace MuSim.Grains;

internal static class UnitCounts
{
    /// <summary>Adds up counts of units by silo.</summary>
    public static Dictionary<string, long> Total(IEnumerable<Dictionary<string, long>> parts)
    {
        var total = new Dictionary<string, long>();
        foreach (var part in parts)
        {
            foreach (var (silo, units) in part)
            {
                total[silo] = total.GetValueOrDefault(silo) + units;
            }
        }

        return total;
    }
}
