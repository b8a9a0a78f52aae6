using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Formats;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;

namespace StreamPricer.Host.Tests.Commands;

public sealed class FitCommandTests : IDisposable
{
    private static readonly DateTimeOffset Noon = new(2025, 3, 20, 16, 0, 0, TimeSpan.Zero);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Fit_Report_HasALineForEachExpiryAndTheReasonForEachOutlier()
    {
        var run = await Cli.RunAsync("fit", Tape(Chain("ACME", Noon, 0.25)));

        Assert.Equal("ACME at 2025-03-20T16:00:00Z, model spline: ok", run.Lines[0]);
        Assert.Matches(@"2025-06-01 16:00 +73\.0 +100\.00 +4\.0\d% +\S+ +2(5\.0|4\.9)\d%( +-?0\.0\d){2} .* 100\.0% .* ok", run.Output);
        Assert.Contains("2025-06-01 16:00  crossed: 94P", run.Output);
    }

    [Fact]
    public async Task Fit_Json_GivesTheLastSurfaceOfEachUnderlyingOrThatAsOfATime()
    {
        string tape = Tape([.. Chain("B", Noon, 0.25), .. Chain("A", Noon, 0.4), .. Chain("B", Noon.AddMinutes(1), 0.3)]);

        Assert.Equal([("A", 0.4), ("B", 0.3)], Vols(await Cli.RunAsync("fit", tape, "--json")));
        Assert.Equal([("A", 0.4), ("B", 0.25)], Vols(await Cli.RunAsync("fit", tape, "--json", "--as-of", "2025-03-20T16:00:30Z")));
    }

    [Theory]
    [InlineData("--plot", "smiles.gif", ".svg or .png")]
    [InlineData("--model", "magic", "spline")]
    [InlineData("--as-of", "01/02/2025", "unambiguous")]
    [InlineData("--zone", "Mars", "IANA")]
    [InlineData("--column", "price=Last", "NAME=HEADER")]
    [InlineData("--jsno", "--json", "--jsno is not an option")]
    public async Task Fit_BadFlag_IsRefusedWithWhatIsAllowed(string flag, string value, string advice)
    {
        var run = await Cli.RunAsync("fit", Tape(Chain("ACME", Noon, 0.25)), flag, value);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(advice, run.Error);
    }

    private static IEnumerable<(string, double)> Vols(Cli run) =>
        run.Lines.Select(SurfaceJson.Parse).Select(surface => (surface.Underlying, double.Round(surface.Slices[0].AtmVol, 2)));

    /// <summary>A flat smile on a forward of 100 and a rate of 4%, with the put at 94 crossed.</summary>
    private static IEnumerable<Quote> Chain(string underlying, DateTimeOffset time, double vol) =>
        from days in new[] { 73, 146 }
        from strike in Enumerable.Range(0, 15).Select(i => 79.0 + (3 * i))
        from type in Enum.GetValues<OptionType>()
        let quote = KnownMarket.Flat(vol, halfWidth: 0.02, rate: 0.04).Quote(new OptionContract(Noon.AddDays(days), strike, type), time)
        let crossed = strike == 94 && type == OptionType.Put
        select new Quote(time, underlying, quote.Contract, crossed ? quote.Ask : quote.Bid, crossed ? quote.Bid : quote.Ask);

    private string Tape(IEnumerable<Quote> quotes)
    {
        using var tape = TapeWriter.Create(folder.PathOf("tape.csv"));
        foreach (var quote in quotes)
            tape.Write(quote);
        return folder.PathOf("tape.csv");
    }
}
