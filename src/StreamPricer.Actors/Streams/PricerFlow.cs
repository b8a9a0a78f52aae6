using Akka;
using Akka.Actor;
using Akka.Event;
using Akka.Streams.Dsl;
using Akka.Util;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using Signal = StreamPricer.Actors.Streams.RouterActor.Signal;

namespace StreamPricer.Actors.Streams;

/// <summary>Quotes to surfaces as an Akka.Streams flow, with one supervised actor for each underlying.</summary>
public static class PricerFlow
{
    private static int routers;

    /// <summary>
    /// Fits as quotes arrive. Every quote reaches its book, and under load or with a slow subscriber surfaces are skipped.
    /// A surface whose quotes have stopped comes again, marked stale.
    /// </summary>
    /// <param name="settings">How underlyings are kept and fitted.</param>
    /// <param name="clock">The wall clock; the system's by default.</param>
    /// <param name="onReject">Told of each quote that is refused. Without it, such a quote is logged as a warning.</param>
    /// <exception cref="ArgumentException">The settings are wrong.</exception>
    public static Flow<IReadOnlyList<Quote>, SurfaceUpdate, NotUsed> Live(
        PricerSettings? settings = null, TimeProvider? clock = null, Action<Rejection>? onReject = null)
    {
        var options = new PricerOptions((settings ?? new PricerSettings()).Checked(), clock ?? TimeProvider.System);
        return Flow.Setup((materializer, _) =>
            {
                var log = materializer.System.Log;
                var reject = onReject ?? (rejection => log.Log(LogLevel.WarningLevel, null, rejection.Description));
                return Flow.Create<IReadOnlyList<Quote>>()
                    .Select(Batch)
                    .Prepend(Source.From(Opening(new SequenceCounter())))
                    .Via(Create(options))
                    .SelectMany(output => Surfaces(output, reject));
            })
            .MapMaterializedValue(_ => NotUsed.Instance);
    }

    /// <summary>The one graph behind the service, the demo and a replay.</summary>
    internal static Flow<PricerInput, PricerOutput, NotUsed> Create(PricerOptions options) => Flow.Setup((materializer, _) =>
        {
            var router = materializer.System.ActorOf(Props.Create<RouterActor>(options), $"router-{Interlocked.Increment(ref routers)}");
            var inputs = Sink.ActorRefWithAck<PricerInput>(
                router, Signal.Start, Signal.Acknowledge, Signal.End, failure => new Status.Failure(failure));
            var outputs = Source.UnfoldAsync(router, DemandAsync)
                .SelectMany(ready => ready)
                .WatchTermination((notUsed, ended) =>
                {
                    ended.ContinueWith(_ => router.Tell(PoisonPill.Instance), TaskScheduler.Default);
                    return notUsed;
                });
            return Flow.FromSinkAndSource(inputs, outputs);
        })
        .MapMaterializedValue(_ => NotUsed.Instance);

    /// <summary>How a stream without partitions starts.</summary>
    internal static PricerInput[] Opening(SequenceCounter? sequence) =>
        [new OpenPartition(0, new SavedPartition([]), sequence), new StartPublishing(0)];

    internal static SurfaceUpdate[] Surfaces(PricerOutput output, Action<Rejection> onReject)
    {
        (output as QuotesTaken)?.Report.Rejections.ForEach(onReject);
        return output is SurfacePublished published ? [published.Update] : [];
    }

    private static PricerInput Batch(IReadOnlyList<Quote> quotes)
    {
        var batcher = new QuoteBatcher(partition: 0);
        foreach (var quote in quotes)
            batcher.Add(quote);
        return batcher.Take();
    }

    private static async Task<Option<(IActorRef, List<PricerOutput>)>> DemandAsync(IActorRef router)
    {
        var ready = await router.Ask<List<PricerOutput>>(Signal.Demand, Timeout.InfiniteTimeSpan).ConfigureAwait(false);
        return ready.Count > 0
            ? Option<(IActorRef, List<PricerOutput>)>.Create((router, ready))
            : Option<(IActorRef, List<PricerOutput>)>.None;
    }
}
