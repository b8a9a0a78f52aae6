using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;
using static StreamPricer.Math.Surfaces.SurfaceStatus;

namespace StreamPricer.Host.Tests.Markets;

/// <summary>Feeds that send only changes, through the command: replayed, and fitted as they stand at their end.</summary>
public class StreamTapeTests
{
    [SharedTheory]
    [InlineData("stream/twx-2014-06-06", 389)]
    [InlineData("stream/nwsa-2013-06-28", 389)]
    [InlineData("stream/kospi-2011-02-16", 1)]
    [InlineData("market/quotes/tape-goog-2015-12-24", 42)]
    [InlineData("market/quotes/tape-spx-2018-01-05", 405)]
    [InlineData("market/quotes/tape-btc-2020-01-21", 556)]
    public async Task RealTape_ReplaysToItsEnd_WithNoFitThatFails(string tape, int count)
    {
        var surfaces = await RunAsync("replay", tape, "--every", "1m");

        Assert.Equal(count, surfaces.Length);
        Assert.DoesNotContain(surfaces, surface => surface.Reason?.Contains("failed") is true);
    }

    [SharedFact]
    public async Task OneFarPutSentAgainAfterAMove_LeavesTheForwardWhereTheSpotTookIt() =>
        Assert.All(await LastAsync("one-quote-after-a-move"), surface => Assert.Equal(2784.5, surface.Slices[0].Forward, 1.5));

    [SharedFact]
    public async Task TheMoneyRequotedLast_IsNotHeldAsALeap() => Assert.All(await LastAsync("held-the-right-quote"), surface =>
    {
        Assert.Equal(0.55, surface.Slices[0].AtmVol, 5e-4);
        Assert.Empty(surface.Slices[0].Outliers);
    });

    [SharedFact]
    public async Task VolsLeap_AreFollowedFromTheFirstTenth_WithAnErrorThatCoversTheRest()
    {
        var surfaces = await RunAsync("replay", "stream/vols-leap", "--every", "1s");
        var (before, tenth, end) = (surfaces[2], surfaces[4], surfaces[^1]);

        Assert.All(end.Slices, slice =>
        {
            var early = tenth.At(slice.Expiry);
            Assert.Equal(1.3, slice.AtmVol / before.At(slice.Expiry).Vol(slice.Forward), 0.01);
            Assert.Equal(slice.Forward, surfaces[3].At(slice.Expiry).Forward, 1.0);
            Assert.Equal(slice.AtmVol, early.Vol(slice.Forward), double.Min(0.01, 2 * early.VolError(slice.Forward)));
        });
    }

    [SharedFact]
    public async Task SpotGapThatNothingConfirms_IsNotOk() => Assert.All(await LastAsync("spot-gap"), surface =>
        Assert.Equal(ValueStatus.Degraded, surface.Value(new(surface.Slices[0].Expiry, 240, Math.Options.OptionType.Put)).Status));

    [SharedFact]
    public async Task QuietOptions_KeepTheirSlices() =>
        Assert.All(await LastAsync("quiet-options"), surface => Assert.Equal((Ok, 1), (surface.Status, surface.Slices.Count)));

    [SharedFact]
    public async Task ContradictoryQuotes_AreDegraded_AndNotSearchedForDividends()
    {
        var surface = Assert.Single(await RunAsync("fit", "stream/noisy-100-expiries", "--json"));

        Assert.Equal((Degraded, 0), (surface.Status, surface.Dividends.Count));
    }

    /// <summary>The warm surface and the cold one.</summary>
    private static async Task<Surface[]> LastAsync(string tape) =>
        [(await RunAsync("replay", $"stream/{tape}", "--every", "1s"))[^1], (await RunAsync("fit", $"stream/{tape}", "--json"))[0]];

    private static async Task<Surface[]> RunAsync(string command, string tape, params string[] flags)
    {
        var run = await Cli.RunAsync([command, SharedFiles.PathOf($"{tape}.csv.gz"), .. flags]);
        Assert.True(run.ExitCode == 0, run.Error);
        return Array.ConvertAll(run.Lines, line => SurfaceJson.Parse(line));
    }
}
