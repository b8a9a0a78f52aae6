using Akka.Actor;
using StreamPricer.Actors.Pricing;

namespace StreamPricer.Actors.Streams;

/// <summary>
/// Sends quotes to their underlyings' actors and decides when each fits. Live, an underlying has one fit outstanding at most,
/// until its surface is taken: quotes always reach the book, and a flood or a slow subscriber skips surfaces.
/// </summary>
/// <param name="options">The settings and the clock.</param>
/// <param name="context">The actor that the router lives in, and the parent of the underlyings' actors.</param>
internal sealed class Router(PricerOptions options, IActorContext context)
{
    private const int MostOutputsWaiting = 256;

    private readonly RouteTable routes = new(options, context);
    private readonly OutputQueue outputs = new();
    private int quotesInFlight;

    public bool HasRoom =>
        quotesInFlight < options.QuotesInFlight && outputs.Backlog < MostOutputsWaiting + (IsLive ? routes.All.Count : 0);

    public bool IsDrained =>
        quotesInFlight == 0 && outputs.IsEmpty && routes.All.All(route => route.FitsOutstanding + route.Saves.Count == 0);

    private bool IsLive => options.Clock is not null;

    private DateTimeOffset Now => options.Clock?.GetUtcNow() ?? default;

    public void OnInput(PricerInput input)
    {
        if (input is OpenPartition open)
        {
            routes.Open(open);
            return;
        }

        var partition = routes[input.Partition];
        switch (input)
        {
            case QuoteBatch batch:
                Deliver(batch, partition);
                break;
            case StartPublishing:
                partition.IsPublishing = true;
                Wake(partition);
                break;
            case MarkLoss loss:
                partition.LostBefore = loss.Before;
                Wake(partition, loss);
                break;
            case MarkRivals rivals:
                Mark(rivals, partition);
                break;
            case AbsorbBook absorb:
                partition.Routes.GetValueOrDefault(absorb.Book.Underlying)?.Actor.Tell(absorb);
                break;
            case SaveBooks save:
                Save(save, partition);
                break;
            case ClosePartition close:
                partition.Routes.Values.ToList().ForEach(Remove);
                routes.Close(close.Partition);
                outputs.Add(new PartitionClosed(close));
                break;
        }
    }

    /// <summary>Takes an actor's answer. One from an underlying that has since been dropped counts for nothing.</summary>
    public void OnAnswer(IActorRef actor, object answer)
    {
        if (routes.Find(actor) is not { } route)
            return;

        switch (answer)
        {
            case UnderlyingActor.Applied applied:
                route.QuotesInFlight -= applied.Count;
                quotesInFlight -= applied.Count;
                outputs.Intake.Add(applied.Report);
                break;
            case UnderlyingActor.Fitted { Update: var update }:
                route.LastSurface = update is null ? route.LastSurface : Now;
                var slot = IsLive ? outputs.Reserve(route) : route.Reserved.Dequeue();
                slot.Fill(update is null ? null : new SurfacePublished(route.Partition.Number, update));
                break;
            case UnderlyingActor.Saved saved:
                var save = route.Saves.Dequeue();
                save.Add(saved);
                AddIfComplete(save);
                break;
            case UnderlyingActor.Released released when route.IsIdle(Now, options.Settings.Limits.ReleaseAfter):
                Remove(route);
                route.Partition.Sleepers.Add(released.Book, options.Settings.Limits.Underlyings);
                outputs.Add(new UnderlyingReleased(route.Partition.Number, route.Underlying));
                break;
            case UnderlyingActor.Superseded when route.QuotesInFlight + route.Saves.Count == 0:
                Remove(route);
                outputs.Add(new UnderlyingRetired(route.Partition.Number, route.Underlying));
                break;
            case UnderlyingFailed failed:
                outputs.Add(failed);
                break;
            case Rested:
                FitIfDue(route);
                break;
        }
    }

    /// <summary>Lets each underlying notice silence, and releases those that have been idle for long.</summary>
    public void OnTick()
    {
        var now = Now;
        foreach (var partition in routes.Partitions.Where(partition => partition.IsPublishing))
        {
            foreach (var idle in partition.Routes.Values.Where(route => route.IsIdle(now, options.Settings.Limits.ReleaseAfter)))
                idle.Actor.Tell(UnderlyingActor.Release.Instance);
            Wake(partition);
        }
    }

    /// <summary>Asks for the surfaces that the last quotes call for, however recent the ones before.</summary>
    public void OnEnd()
    {
        foreach (var route in routes.All.Where(route => route.Due && route.MayPublish))
            Fit(route);
    }

    public List<PricerOutput> TakeOutputs() => outputs.Take(route =>
    {
        route.FitsOutstanding--;
        FitIfDue(route);
    });

    private void Deliver(QuoteBatch batch, PartitionRoutes partition)
    {
        var now = Now;
        if (batch.Rejections.Count > 0)
            outputs.Intake.Rejections.AddRange(batch.Rejections);
        foreach (var run in batch.Runs)
        {
            int before = partition.Routes.Count;
            if (routes.Admit(run, partition) is not { } route)
            {
                foreach (var quote in run.Quotes)
                    Rejection.OfTooManyUnderlyings(quote, options.Settings.Limits).AddTo(outputs.Intake.Rejections);
                continue;
            }

            if (partition.Routes.Count > before && partition.Rivals is { } marked)
                Hold(route, marked.Rivals.ContainsKey(run.Underlying) || marked.IsUnreviewed(run.Underlying));
            route.QuotesInFlight += run.Count;
            quotesInFlight += run.Count;
            (route.Due, route.LastQuote) = (IsLive, now);
            route.Actor.Tell(run);
        }

        // Only now, so that a message that fills several runs is fitted whole.
        foreach (string underlying in IsLive ? batch.Runs.Select(run => run.Underlying) : batch.Closing)
        {
            if (!partition.Routes.TryGetValue(underlying, out var route))
                continue;
            if (IsLive)
                FitIfDue(route);
            else
                Fit(route);
        }
    }

    private void Mark(MarkRivals marked, PartitionRoutes partition)
    {
        bool isNews = marked.Rivals.Count + (partition.Rivals?.Rivals.Count ?? 0) > 0;
        partition.Rivals = marked;
        foreach (var (underlying, _) in marked.Rivals.Where(rival => rival.Value.RetireAt is not null))
            partition.Sleepers.Wake(underlying);
        foreach (var route in partition.Routes.Values)
        {
            if (isNews)
                route.Actor.Tell(marked);
            route.Due |= isNews;
            Hold(route, marked.IsUnreviewed(route.Underlying));
            FitIfDue(route);
        }
    }

    private void Hold(Route route, bool held)
    {
        if (held && !route.IsHeld)
            outputs.Add(new UnderlyingArrived(route.Partition.Number, route.Underlying));
        route.IsHeld = held;
    }

    private void Remove(Route route)
    {
        quotesInFlight -= route.QuotesInFlight;
        route.Due = false;
        routes.Remove(route);
    }

    private void Wake(PartitionRoutes partition, PricerInput? news = null)
    {
        foreach (var route in partition.Routes.Values)
        {
            if (news is not null)
                route.Actor.Tell(news);
            route.Due = true;
            FitIfDue(route);
        }
    }

    private void FitIfDue(Route route)
    {
        if (!IsLive || !route.Due || route.FitsOutstanding > 0 || !route.MayPublish)
            return;

        var rested = Now - route.LastSurface;
        if (rested >= route.Settings.MinFitInterval || rested < TimeSpan.Zero)
        {
            Fit(route);
        }
        else if (route.WakingAfter != route.LastSurface)
        {
            route.WakingAfter = route.LastSurface;
            var wait = route.Settings.MinFitInterval - rested + TimeSpan.FromMilliseconds(1);
            context.System.Scheduler.ScheduleTellOnce(wait, context.Self, new Rested(), route.Actor);
        }
    }

    private void Fit(Route route)
    {
        route.Due = false;
        route.FitsOutstanding++;
        if (!IsLive)
            route.Reserved.Enqueue(outputs.Reserve(route));
        route.Actor.Tell(UnderlyingActor.Fit.Instance);
    }

    private void Save(SaveBooks request, PartitionRoutes partition)
    {
        var save = new PendingSave(request, partition, Now);
        foreach (var route in partition.Routes.Values)
        {
            if (request.Drain && route.Due && route.MayPublish)
                Fit(route);
            route.Saves.Enqueue(save);
            route.Actor.Tell(UnderlyingActor.Save.Instance);
        }

        AddIfComplete(save);
    }

    private void AddIfComplete(PendingSave save)
    {
        if (save.Result is { } result)
            outputs.Add(result);
    }

    /// <summary>The least time between an underlying's surfaces has passed.</summary>
    private sealed record Rested;
}
