using System.Collections.Concurrent;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.TestKit.Xunit2;
using Microsoft.Extensions.Time.Testing;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Streams;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Actors.Tests.FlatMarket;

namespace StreamPricer.Actors.Tests.Streams;

public sealed class PricerFlowTests() : TestKit("akka.loglevel = OFF\nakka.test.single-expect-default = 60s")
{
    private readonly FakeTimeProvider clock = new(Open.AddMinutes(1));

    private PricerOptions Options => new(new PricerSettings(), clock);

    [Fact]
    public async Task PublicFlow_EndsWithTheLastSurfaceOfEachUnderlyingAndTellsOfRejects()
    {
        IReadOnlyList<Quote>[] batches =
            [Chain("A", Open), Chain("B", Open, 0.4), [Call(Open.AddDays(1))], Chain("A", Open.AddSeconds(1), 0.3)];
        var rejections = new ConcurrentQueue<Rejection>();

        var updates = await Source.From(batches)
            .Via(PricerFlow.Live(clock: clock, onReject: rejections.Enqueue))
            .RunWith(Sink.Seq<SurfaceUpdate>(), Sys.Materializer());

        Assert.Equal(0.3, updates.Last(update => update.Underlying == "A").Surface.Slices[0].AtmVol, tolerance: 1e-3);
        Assert.Equal(0.4, updates.Last(update => update.Underlying == "B").Surface.Slices[0].AtmVol, tolerance: 1e-3);
        Assert.Equal("ahead of the clock", Assert.Single(rejections).Reason);
    }

    [Fact]
    public async Task FailedSource_FailsTheFlow()
    {
        var run = Source.Failed<IReadOnlyList<Quote>>(new IOException("feed")).Via(PricerFlow.Live())
            .RunWith(Sink.Ignore<SurfaceUpdate>(), Sys.Materializer());

        Assert.Equal("feed", (await Assert.ThrowsAnyAsync<Exception>(() => run)).GetBaseException().Message);
    }

    [Fact]
    public async Task StalledSubscriber_SkipsSurfacesAndNoQuotes()
    {
        var graph = Publishing(Options);
        for (int strike = 1; strike <= 500; strike++)
            graph.Send(Call(Open.AddMilliseconds(strike), strike));
        await AwaitConditionAsync(() => graph.Unread == 0, LiveGraph.Patience, TimeSpan.FromMilliseconds(10));

        var last = await graph.NextSurfaceAsync(update => update.Surface.Time == Open.AddMilliseconds(500));

        Assert.Equal(500, last.Listed[0].Strikes.Length);
        Assert.InRange(graph.Seen.OfType<SurfacePublished>().Count(), 1, 30);
    }

    [Fact]
    public async Task UnderlyingStuckInAFit_HoldsUpNoOtherAndThenHoldsTheInputBack()
    {
        using var gate = new ManualResetEventSlim();
        var graph = Publishing(Options with { QuotesInFlight = 100, NewFitter = (name, _) => Gated(name, name == "HOT" ? gate : null) });
        graph.Send(Chain("HOT", Open));
        graph.Send(Chain("QUIET", Open));
        for (int i = 1; i <= 100; i++)
            graph.Send(Chain("HOT", Open.AddMilliseconds(i)));

        Assert.Equal("QUIET", (await graph.NextSurfaceAsync()).Underlying);
        Assert.InRange(graph.Unread, 50, 100);
        gate.Set();
        await graph.NextSurfaceAsync(update => update.Surface.Time == Open.AddMilliseconds(100));
    }

    [Fact]
    public async Task Silence_TurnsTheSurfaceStaleAndLaterReleasesIt()
    {
        var graph = Publishing(Options);
        graph.Send(Chain("A", Open));
        var fresh = await graph.NextSurfaceAsync();

        clock.Advance(TimeSpan.FromSeconds(31));
        var stale = await graph.NextSurfaceAsync();
        await SavedAsync(graph);
        clock.Advance(TimeSpan.FromHours(8));
        await graph.NextAsync<UnderlyingReleased>();
        Assert.Empty(Assert.Single((await SavedAsync(graph)).Books).Chain);
        graph.Send(Spot(clock.GetUtcNow()));

        Assert.Equal(SurfaceStatus.Stale, stale.Surface.Status);
        Assert.True(fresh.Sequence < stale.Sequence && stale.Sequence < (await graph.NextSurfaceAsync()).Sequence);
    }

    [Fact]
    public async Task RestoringPartition_PublishesNothingUntilItIsTold()
    {
        var first = Publishing(Options);
        first.Send(Chain("A", Open, 0.2));
        var sequence = new SequenceCounter();
        sequence.RaiseTo(1000);

        var second = new LiveGraph(this, Options).Send(new OpenPartition(0, await SavedAsync(first), sequence));
        second.Send(Chain("A", Open.AddSeconds(1), 0.3).Where(quote => quote.Contract?.Expiry == Far).ToArray());
        await SavedAsync(second, drain: true);
        Assert.Empty(second.Seen.OfType<SurfacePublished>());

        var update = await second.Send(new StartPublishing(0)).NextSurfaceAsync();
        Assert.Equal([0.2, 0.3], update.Surface.Slices.Select(slice => double.Round(slice.AtmVol, 2)));
        Assert.Equal(1001, update.Sequence);
    }

    [Fact]
    public async Task Save_ComesAfterTheRejectsOfTheQuotesBeforeItAndHoldsNoLaterQuote()
    {
        var graph = Publishing(Options with { Settings = new() { Limits = new() { Underlyings = 1, ContractsPerUnderlying = 1 } } });
        graph.Send(Call(Open), Call(Open, strike: 105), Spot(Open, underlying: "B"));
        graph.Send(new SaveBooks(0)).Send(Spot(Open.AddSeconds(1)));

        var saved = await graph.NextAsync<BooksSaved>();

        Assert.Equal(Open, Assert.Single(saved.Saved!.Books).Time);
        Assert.Equal(
            ["too many contracts", "too many underlyings"],
            graph.Seen.OfType<QuotesTaken>().SelectMany(taken => taken.Report.Rejections).Select(rejection => rejection.Reason).Order());
    }

    [Fact]
    public async Task FirstFitThatThrows_PublishesAnEmptySurfaceThatSaysWhyAndKeepsTheBook()
    {
        int made = 0;
        var graph =
            Publishing(Options with { NewFitter = (name, _) => made++ == 0 ? throw new ArithmeticException("boom") : Gated(name, null) });
        graph.Send(Chain("A", Open));

        var failed = (await graph.NextSurfaceAsync()).Surface;
        graph.Send(Spot(Open.AddSeconds(1)));

        Assert.Equal((SurfaceStatus.Empty, "the fit failed: boom"), (failed.Status, failed.Reason));
        Assert.Equal(2, (await graph.NextSurfaceAsync()).Surface.Slices.Count);
    }

    [Fact]
    public async Task MinFitInterval_HoldsTheNextSurfaceUntilItHasPassed()
    {
        var graph = Publishing(Options with { Settings = new() { Defaults = new() { MinFitInterval = TimeSpan.FromSeconds(10) } } });
        graph.Send(Chain("A", Open));
        await graph.NextSurfaceAsync();
        graph.Send(Spot(Open.AddSeconds(1)));
        await SavedAsync(graph);
        Assert.Single(graph.Seen.OfType<SurfacePublished>());

        clock.Advance(TimeSpan.FromSeconds(10));
        Assert.Equal(Open.AddSeconds(1), (await graph.NextSurfaceAsync()).Surface.Time);
    }

    private static ChainFitter Gated(string underlying, ManualResetEventSlim? gate)
    {
        gate?.Wait(LiveGraph.Patience);
        return new SurfaceCalibrator(underlying).Fit;
    }

    private static async Task<SavedPartition> SavedAsync(LiveGraph graph, bool drain = false) =>
        (await graph.Send(new SaveBooks(0, drain)).NextAsync<BooksSaved>()).Saved!;

    private LiveGraph Publishing(PricerOptions options) => new LiveGraph(this, options).Send(PricerFlow.Opening(new SequenceCounter()));
}
