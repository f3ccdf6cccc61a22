using static MuSim.Tests.Tables.Samples;

namespace MuSim.Tests.Tables;

public sealed class SpikeTableTests
{
    [Theory]
    [InlineData(Samples.Long, 1000.0, 1000, "10 30||20", null)]
    [InlineData(Bids, null, 4000, "5000|2000", null)]
    [InlineData("MU;Time (ms)\nb;500\na;250\nb;1000\n", null, 2048, "1024 2048|512", null)]
    [InlineData(Wide, null, 10_000, "1000 2000 3001||2500", null)]
    [InlineData("a,b\n0,7\n5,0\n9,0\n", 100.0, 100, "0 5 9|7", null)]
    [InlineData(Dense, null, 100, "1 3|0", new[] { 0.5f, 1.5f, 2.5f, 3.5f })]
    [InlineData(OpenHdEmg, 2048.0, 2048, "1 3|2", new[] { 0.5f, 1.5f, 2.5f, 3.5f })]
    public void Each_form_gives_its_spikes(string text, double? givenHz, double rateHz, string spikes, float[]? force)
    {
        var recording = Spikes(text, givenHz);
        Assert.Equal(rateHz, recording.RateHz);
        Assert.Equal(spikes, string.Join('|', recording.Spikes.Select(unit => string.Join(' ', unit))));
        Assert.Equal(force, recording.Force);
    }

    [Theory]
    [InlineData(Samples.Long, "give --rate-hz")]
    [InlineData("unit,time\n0,0.5\n0,0.5\n", "line 3, column 'time': the unit's spike at 0.5 is repeated from line 2")]
    [InlineData("unit,time\n0,0.5\n0,-1\n", "line 3, column 'time': the spike at -1 lies outside")]
    [InlineData("unit,time\n0,0.5\n1\n", "line 3, column 'time': the cell is empty")]
    [InlineData("unit,time\n0,0.5\n,0.6\n", "line 3, column 'unit': the spike has no unit")]
    [InlineData("unit,sample\n0,1.5\n", "line 2, column 'sample': the sample 1.5 is not a whole number")]
    [InlineData("muscle,unit,time\nta,0,0.5\nsol,0,0.6\n", "give --muscle with one of 'sol', 'ta'")]
    [InlineData("a,b\n0.1,0.1\n,0.2\n0.3,0.3\n", "line 3, column 'a': the cell is empty")]
    [InlineData(Dense + "0.04,4.5,0", "line 6, column 'b': the value is missing")]
    [InlineData(Dense + "0.04,4.5,2,0", "line 6, column 'a': 2 is out of place")]
    public void A_fault_is_named(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Spikes(text)).Message, StringComparison.Ordinal);
}
