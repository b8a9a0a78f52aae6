using StreamPricer.Actors.Pricing;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Hub;

internal sealed record RecentReject(DateTimeOffset Time, string? Underlying, string Reason);

/// <summary>Where the pricer leaves each underlying's latest surface for HTTP readers. Thread-safe, and never waits for a reader.</summary>
internal sealed class SurfaceHub(TimeProvider? clock = null) : IPricerObserver
{
    private const int RejectsKept = 20;

    private readonly Lock gate = new();
    private readonly Dictionary<string, (HeldSurface Latest, TimingHistory Timings, DayHistory History)> underlyings = [];
    private readonly Dictionary<string, List<Subscription>> subscriptions = [];
    private readonly Queue<RecentReject> rejects = [];
    private long rejectCount;

    public DateTimeOffset Now => (clock ?? TimeProvider.System).GetUtcNow();

    public void OnSurface(SurfaceUpdate update)
    {
        var (now, history) = (Now, History(update.Underlying) ?? new DayHistory());
        history.Add(update.Surface);
        lock (gate)
        {
            var (before, timings, _) = underlyings.GetValueOrDefault(update.Underlying);
            timings ??= new TimingHistory();
            bool isRepeat = before?.Update.Sequence == update.Sequence;
            bool isFresh = before is null || update.Surface.Time > before.Update.Surface.Time;
            var latest = new HeldSurface(update, isFresh ? now : before!.FreshAt);
            underlyings[update.Underlying] = (latest, timings, history);
            if (!isRepeat && update.Surface.Status != SurfaceStatus.Stale)
                timings.Add(update, now);

            // An update comes a second time only to bring its quotes.
            Offer(latest, onlyForQuotes: isRepeat);
        }
    }

    public void OnReleased(string underlying)
    {
        lock (gate)
        {
            if (!underlyings.Remove(underlying, out var released))
                return;

            // Else subscribers would go on trusting the last surface that they got.
            var last = released.Latest.Update;
            var stale = last.Surface.WithStatus(SurfaceStatus.Stale, "this instance no longer prices the underlying");
            Offer(new HeldSurface(last with { Surface = stale }, released.Latest.FreshAt), onlyForQuotes: false);
        }
    }

    public void OnReject(Rejection rejection)
    {
        var reject = new RecentReject(Now, rejection.Quote?.Underlying, rejection.Description);
        lock (gate)
        {
            rejectCount += rejection.Count;
            rejects.Enqueue(reject);
            if (rejects.Count > RejectsKept)
                rejects.Dequeue();
        }
    }

    public bool WantsQuotes(string underlying)
    {
        lock (gate)
            return subscriptions.TryGetValue(underlying, out var readers) && readers.Exists(reader => reader.WantsQuotes);
    }

    public HeldSurface? Find(string underlying)
    {
        lock (gate)
            return underlyings.GetValueOrDefault(underlying).Latest;
    }

    public string[] Names()
    {
        lock (gate)
            return [.. underlyings.Keys];
    }

    /// <summary>Every underlying's latest surface, by name.</summary>
    public IReadOnlyList<HeldSurface> All()
    {
        List<HeldSurface> all;
        lock (gate)
            all = [.. underlyings.Values.Select(underlying => underlying.Latest)];
        all.Sort((a, b) => string.CompareOrdinal(a.Update.Underlying, b.Update.Underlying));
        return all;
    }

    public IReadOnlyList<Timing> Timings(string underlying)
    {
        lock (gate)
            return underlyings.GetValueOrDefault(underlying).Timings?.ToArray() ?? [];
    }

    public DayHistory? History(string underlying)
    {
        lock (gate)
            return underlyings.GetValueOrDefault(underlying).History;
    }

    /// <summary>How many rejects there have been, and the last few, newest first.</summary>
    public (long Count, IReadOnlyList<RecentReject> Recent) Rejects()
    {
        lock (gate)
            return (rejectCount, [.. rejects.Reverse()]);
    }

    /// <summary>Follows an underlying, known yet or not, from its current surface on.</summary>
    public Subscription Subscribe(string underlying, bool wantsQuotes = false)
    {
        var subscription = new Subscription(wantsQuotes, done => Unsubscribe(underlying, done));
        lock (gate)
        {
            if (!subscriptions.TryGetValue(underlying, out var readers))
                subscriptions[underlying] = readers = [];
            readers.Add(subscription);
            if (underlyings.TryGetValue(underlying, out var current))
                subscription.Offer(current.Latest);
        }

        return subscription;
    }

    private void Unsubscribe(string underlying, Subscription subscription)
    {
        lock (gate)
        {
            if (subscriptions.TryGetValue(underlying, out var readers) && readers.Remove(subscription) && readers.Count == 0)
                subscriptions.Remove(underlying);
        }
    }

    private void Offer(HeldSurface surface, bool onlyForQuotes)
    {
        if (!subscriptions.TryGetValue(surface.Update.Underlying, out var readers))
            return;
        foreach (var reader in readers)
        {
            if (reader.WantsQuotes || !onlyForQuotes)
                reader.Offer(surface);
        }
    }
}
