using Akka.TestKit.Xunit2;
using Microsoft.Extensions.Time.Testing;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Streams;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Actors.Tests.FlatMarket;

namespace StreamPricer.Actors.Tests.Streams;

/// <summary>A second surface has a move to learn from only if the first was remembered.</summary>
public sealed class KeptMemoryTests() : TestKit("akka.loglevel = OFF\nakka.test.single-expect-default = 60s")
{
    private readonly FakeTimeProvider clock = new(Open);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Weekend_IsSleptThroughWithOrWithoutAHandOver(bool handOver)
    {
        var graph = await QuotedAsync();
        clock.AdjustTime(Open.AddDays(3));
        clock.Advance(TimeSpan.FromSeconds(1));
        await graph.NextAsync<UnderlyingReleased>();
        graph = handOver ? Opened(await SavedAsync(graph)) : graph;

        Assert.Equal(1, (await NextAsync(graph)).Response.Moves, tolerance: 0.01);
        Assert.NotEmpty(Assert.Single((await SavedAsync(graph)).Books).Chain);
    }

    [Fact]
    public async Task UnderlyingThatNeverWakes_IsForgotten()
    {
        var graph = await QuotedAsync();
        clock.Advance(TimeSpan.FromHours(9));
        await graph.NextAsync<UnderlyingReleased>();
        var asleep = await SavedAsync(graph);
        var sleepers = new Sleepers(asleep.Books);

        Assert.Single(sleepers.Remaining(Open.AddDays(29)));
        sleepers.Add(asleep.Books[0] with { Underlying = "B", Heard = Open.AddDays(1) }, most: 1);
        Assert.Equal("B", Assert.Single(sleepers.Remaining(Open.AddDays(29))).Underlying);
        Assert.Empty(sleepers.Remaining(Open.AddDays(32)));
    }

    [Fact]
    public async Task HandOver_CarriesTheMemoryAndABookWithoutOneStartsBlind()
    {
        var saved = await SavedAsync(await QuotedAsync());
        clock.Advance(TimeSpan.FromMinutes(20));

        var remembering = await NextAsync(Opened(saved, publishing: false), publish: true);
        var blind = await NextAsync(Opened(new([saved.Books[0] with { Memory = [] }]), publishing: false), publish: true);

        Assert.Equal(1, remembering.Response.Moves, tolerance: 0.01);
        Assert.Equal((0, SurfaceStatus.Ok), (blind.Response.Moves, blind.Status));
    }

    [Fact]
    public async Task UnreadableMemory_IsReportedAndCostsNoQuote()
    {
        var saved = await SavedAsync(await QuotedAsync());

        var graph = Opened(new([saved.Books[0] with { Memory = [99] }]));

        Assert.Contains("version 99", (await graph.NextAsync<UnderlyingFailed>()).Cause.Message, StringComparison.Ordinal);
        Assert.Equal(SurfaceStatus.Ok, (await graph.NextSurfaceAsync()).Surface.Status);
    }

    [Fact]
    public void FitThatThrows_KeepsTheMemoryThatAHistoryGave()
    {
        var history = LastSurfaces.Fit(Chain("A", Open.AddDays(-1))).Select(update => update.Surface);
        var pricer = new UnderlyingPricer("A", new PricerSettings().WithHistory(history), new SequenceCounter());

        Assert.Equal(1, MovesAt(Open), tolerance: 0.05);
        pricer.Recover(new ArithmeticException());
        Assert.Equal(2, MovesAt(Open.AddDays(1)), tolerance: 0.05);

        double MovesAt(DateTimeOffset time)
        {
            foreach (var quote in Chain("A", time))
                pricer.Intake.Apply(new(quote, null), now: null, new IntakeReport());
            return pricer.Next(now: null)!.Surface.Response.Moves;
        }
    }

    private static async Task<SavedPartition> SavedAsync(LiveGraph graph) =>
        (await graph.Send(new SaveBooks(0)).NextAsync<BooksSaved>()).Saved!;

    private LiveGraph Opened(SavedPartition saved, bool publishing = true)
    {
        var graph = new LiveGraph(this, new PricerOptions(new PricerSettings(), clock)).Send(new OpenPartition(0, saved, null));
        return publishing ? graph.Send(new StartPublishing(0)) : graph;
    }

    private async Task<LiveGraph> QuotedAsync()
    {
        var graph = Opened(new([]));
        await NextAsync(graph);
        await SavedAsync(graph);
        return graph;
    }

    private async Task<Surface> NextAsync(LiveGraph graph, bool publish = false)
    {
        var now = clock.GetUtcNow();
        graph.Send(Chain("A", now));
        if (publish)
            graph.Send(new StartPublishing(0));
        return (await graph.NextSurfaceAsync(update => update.Surface.Time == now)).Surface;
    }
}
