using Akka.Actor;
using StreamPricer.Actors.Pricing;

namespace StreamPricer.Actors.Streams;

/// <summary>The open partitions and their underlyings. It makes and stops the actors.</summary>
/// <param name="options">The settings and the clock.</param>
/// <param name="parent">The actor that supervises them.</param>
internal sealed class RouteTable(PricerOptions options, IActorContext parent)
{
    private readonly Dictionary<int, PartitionRoutes> partitions = [];
    private readonly Dictionary<IActorRef, Route> routes = [];
    private long made;

    public IReadOnlyCollection<PartitionRoutes> Partitions => partitions.Values;

    public IReadOnlyCollection<Route> All => routes.Values;

    public PartitionRoutes this[int partition] => partitions[partition];

    public Route? Find(IActorRef actor) => routes.GetValueOrDefault(actor);

    public void Open(OpenPartition open)
    {
        var partition = new PartitionRoutes(open);
        partitions.Add(open.Partition, partition);
        foreach (var book in open.Saved.Books.Where(book => !Sleepers.IsAsleep(book)))
            Add(book.Underlying, partition).Actor.Tell(new UnderlyingActor.Restore(book, open.Partition));
    }

    /// <summary>Forgets a partition whose routes have been removed.</summary>
    public void Close(int partition) => partitions.Remove(partition);

    /// <summary>The route of a run's underlying, made now if it is new; null if there are too many.</summary>
    public Route? Admit(QuoteRun run, PartitionRoutes partition)
    {
        if (partition.Routes.TryGetValue(run.Underlying, out var route) || routes.Count >= options.Settings.Limits.Underlyings)
            return route;

        route = Add(run.Underlying, partition);
        if (partition.Sleepers.Wake(run.Underlying) is { } slept)
            route.Actor.Tell(new UnderlyingActor.Restore(slept, partition.Number));
        if (partition.LostBefore is { } lost && run.Quotes[0].Message?.Sent - lost < route.Settings.Recency)
            route.Actor.Tell(new MarkLoss(partition.Number, lost));
        return route;
    }

    public void Remove(Route route)
    {
        routes.Remove(route.Actor);
        route.Partition.Routes.Remove(route.Underlying);
        parent.Stop(route.Actor);
    }

    private Route Add(string underlying, PartitionRoutes partition)
    {
        var pricer = new UnderlyingPricer(underlying, options.Settings, partition.Sequence ?? new SequenceCounter(), options.NewFitter);
        var props = Props.Create<UnderlyingActor>(underlying, pricer, options);
        bool ownThreads = parent.System.Dispatchers.HasDispatcher(PricerSystem.FitDispatcher);

        // The count keeps the name apart from that of an actor that is still stopping.
        string name = $"{partition.Number}-{Uri.EscapeDataString(underlying)}-{++made}";
        var actor = parent.ActorOf(ownThreads ? props.WithDispatcher(PricerSystem.FitDispatcher) : props, name);
        var route = new Route(underlying, options.Settings.For(underlying), partition, actor)
        {
            LastQuote = options.Clock?.GetUtcNow() ?? default,
        };
        routes.Add(actor, route);
        partition.Routes.Add(underlying, route);
        return route;
    }
}
