using System.Collections.Concurrent;
using Akka.Actor;
using Akka.Event;
using Akka.TestKit.Xunit2;
using Microsoft.Extensions.Time.Testing;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Streams;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Actors.Tests.FlatMarket;

namespace StreamPricer.Actors.Tests.Streams;

/// <summary>An underlying that has a book on another partition too.</summary>
public sealed class RivalBookTests() : TestKit("akka.loglevel = OFF\nakka.test.single-expect-default = 60s")
{
    private readonly FakeTimeProvider clock = new(Open.AddSeconds(10));

    [Fact]
    public void MergedBooks_AreTheBookThatOnePartitionWouldHaveBuilt()
    {
        var random = new Random(1);
        var quotes = Enumerable.Range(0, 400).Select(i => random.Next(10) == 0
            ? Spot(Open.AddSeconds(i)) with { Ask = 101 + random.NextDouble() }
            : Call(Open.AddSeconds(i), 90 + random.Next(30)) with { Bid = 0, Ask = random.Next(3) }).ToList();
        var halves = quotes.ToLookup(_ => random.Next(2));

        var merged = BookMerge.Of(BookMerge.Of(Saved(halves[0]), Saved(halves[1])), Saved(halves[1]));

        var (expected, actual) = (ChainFormat.Read(Saved(quotes).Chain), ChainFormat.Read(merged.Chain));
        Assert.Equal(expected.Expiries[0].Quotes.ToArray(), actual.Expiries[0].Quotes.ToArray());
        Assert.Equal((quotes[^1].Time, expected.Spot), (merged.Time, actual.Spot));
    }

    [Fact]
    public async Task Newcomer_IsHeldUntilItHasItsOldBookAndIsDegradedUntilThatRetires()
    {
        var graph = Publishing().Send(Mark(null, reviewed: false));
        graph.Send(Batch(offset: 0, second: 2, Spot(Open.AddSeconds(2))));
        await graph.NextAsync<UnderlyingArrived>();
        await SavedAsync(graph, drain: true);
        Assert.Empty(graph.Seen.OfType<SurfacePublished>());

        graph.Send(new AbsorbBook(0, Saved(Chain("A", Open)), TakesMemory: true), Mark(new Rival(1, Open)));
        var merged = await graph.NextSurfaceAsync();
        var alone = await graph.Send(Mark(null)).NextSurfaceAsync();

        Assert.Equal((SurfaceStatus.Degraded, 2, 0), (merged.Surface.Status, merged.Surface.Slices.Count, merged.Source?.Offset));
        Assert.Equal(SurfaceStatus.Ok, alone.Surface.Status);
    }

    [Fact]
    public async Task BookThatItsUnderlyingHasLeft_SaysNothingMoreAndRetiresOnlyIfNoQuoteHasComeSince()
    {
        var graph = Publishing().Send(Batch(offset: 7, second: 0, Chain("A", Open)));
        await graph.NextSurfaceAsync();
        await SavedAsync(graph.Send(Mark(new Rival(1, Open.AddSeconds(1)))));
        clock.Advance(TimeSpan.FromSeconds(31));
        await SavedAsync(graph, drain: true);
        Assert.Single(graph.Seen.OfType<SurfacePublished>());

        graph.Send(Batch(offset: 8, second: 2, Spot(Open.AddSeconds(2))), Mark(new Rival(1, Open.AddSeconds(1)) { RetireAt = 7 }));
        await graph.NextSurfaceAsync();
        Assert.Single((await SavedAsync(graph)).Books);

        await graph.Send(Mark(new Rival(1, Open.AddSeconds(3)) { RetireAt = 8 })).NextAsync<UnderlyingRetired>();
        Assert.Empty((await SavedAsync(graph)).Books);
    }

    [Fact]
    public async Task PricerSystem_GivesItsWarningsAndDeadLettersToTheLog()
    {
        var logged = new ConcurrentQueue<object>();
        using var system = PricerSystem.Start(logged.Enqueue);

        system.Log.Warning("beware");
        system.DeadLetters.Tell("lost");

        await AwaitConditionAsync(() => logged.Count == 2, LiveGraph.Patience, TimeSpan.FromMilliseconds(10));
        Assert.Equal(["beware", "lost"], logged.Select(one => $"{(one as Warning)?.Message ?? ((DeadLetter)one).Message}"));
    }

    private static SavedBook Saved(IEnumerable<Quote> quotes)
    {
        var intake = new UnderlyingIntake("A", new PricerSettings { Defaults = new() { MaxQuoteAge = TimeSpan.FromHours(1) } });
        foreach (var quote in quotes)
            intake.Apply(new SourcedQuote(quote, null), now: null, new IntakeReport());
        return intake.Save();
    }

    private static QuoteBatch Batch(long offset, int second, params Quote[] quotes)
    {
        var (batcher, message) = (new QuoteBatcher(0), new QuoteMessage(new(0, offset), Open.AddSeconds(second), null, null));
        Array.ForEach(quotes, quote => batcher.Add(quote, message));
        return batcher.Take();
    }

    private static MarkRivals Mark(Rival? rival, bool reviewed = true)
    {
        HashSet<string> known = ["A"];
        return new(0, known.Where(_ => rival is not null).ToDictionary(name => name, _ => rival!), reviewed ? known : [], known);
    }

    private static async Task<SavedPartition> SavedAsync(LiveGraph graph, bool drain = false) =>
        (await graph.Send(new SaveBooks(0, drain)).NextAsync<BooksSaved>()).Saved!;

    private LiveGraph Publishing() =>
        new LiveGraph(this, new PricerOptions(new PricerSettings(), clock)).Send(PricerFlow.Opening(new SequenceCounter()));
}
