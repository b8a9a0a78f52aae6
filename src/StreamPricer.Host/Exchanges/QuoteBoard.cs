using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;
using Key = (string Underlying, StreamPricer.Math.Options.OptionContract? Contract);

namespace StreamPricer.Host.Exchanges;

/// <summary>
/// The newest quote of each contract, and which of them Kafka lacks. Its size is the listing's, however long Kafka is away.
/// Nothing leaves it unless a connection is synchronised, so the pricers mark a dead feed's surfaces stale. Thread-safe.
/// </summary>
internal sealed class QuoteBoard(PricerSettings pricer)
{
    /// <summary>A quiet quote is sent again this often within its life, so that one late renewal costs nothing.</summary>
    private const int RenewalsPerLife = 3;

    private readonly Lock gate = new();
    private readonly Dictionary<Key, Quote> newest = [];
    private readonly HashSet<Key> unsent = [];

    /// <summary>What an earlier connection gave, and this one has not yet.</summary>
    private readonly HashSet<Key> doubted = [];

    private IReadOnlySet<string> locked = new HashSet<string>();
    private DateTimeOffset answered;
    private bool isSynchronised;

    /// <summary>How many options have a bid or an ask.</summary>
    public int Options
    {
        get
        {
            lock (gate)
                return newest.Values.Count(IsStandingOption);
        }
    }

    public int Unsent
    {
        get
        {
            lock (gate)
                return unsent.Count;
        }
    }

    public void Apply(FeedEvent heard)
    {
        lock (gate)
        {
            switch (heard)
            {
                case FeedEvent.Quoted(var quote):
                    Set(quote);
                    break;
                case FeedEvent.Answered(var time):
                    answered = time;
                    Renew();
                    break;
                case FeedEvent.Synchronised:
                    WithdrawDoubted();
                    isSynchronised = true;
                    break;
                case FeedEvent.Locked(var underlyings):
                    locked = underlyings;
                    break;
                case FeedEvent.Lost:
                    (isSynchronised, locked) = (false, new HashSet<string>());
                    doubted.UnionWith(newest.Keys);
                    break;
            }
        }
    }

    /// <summary>The quotes to send now, oldest first. They stay due until they are <see cref="Delivered"/>.</summary>
    public Quote[] Due()
    {
        lock (gate)
        {
            return isSynchronised
                ? [.. unsent.Where(key => !locked.Contains(key.Underlying)).Select(key => newest[key]).OrderBy(quote => quote.Time)]
                : [];
        }
    }

    public void Delivered(IEnumerable<Quote> quotes)
    {
        lock (gate)
        {
            foreach (var quote in quotes.Where(quote => newest.GetValueOrDefault(KeyOf(quote)) == quote))
                unsent.Remove(KeyOf(quote));
        }
    }

    private static Key KeyOf(in Quote quote) => (quote.Underlying, quote.Contract);

    private static bool IsStandingOption(Quote quote) => quote.Contract is not null && (quote.Bid > 0 || quote.Ask > 0);

    private static DateTimeOffset Later(DateTimeOffset one, DateTimeOffset other) => one > other ? one : other;

    /// <summary>
    /// An option's first frame carries the time of its last change, and a change can cross a renewal on the wire. A book would
    /// refuse both as late. So an option is stamped no earlier than the last answer, and nothing earlier than what it replaces.
    /// </summary>
    private void Set(Quote quote)
    {
        var key = KeyOf(quote);
        var time = Later(quote.Time, newest.GetValueOrDefault(key).Time);
        newest[key] = quote with { Time = quote.Contract is null ? time : Later(time, answered) };
        unsent.Add(key);
        doubted.Remove(key);
    }

    private void Renew()
    {
        foreach (var (key, quote) in newest.ToArray())
        {
            if (key.Contract is not OptionContract contract)
                continue;
            if (contract.Expiry <= answered)
                Forget(key);
            else if (isSynchronised && IsStandingOption(quote) && answered - quote.Time >= RenewalAge(key.Underlying))
                Set(quote);
        }
    }

    private TimeSpan RenewalAge(string underlying)
    {
        var settings = pricer.For(underlying);
        return (settings.StaleAfter < settings.Recency ? settings.StaleAfter : settings.Recency) / RenewalsPerLife;
    }

    private void WithdrawDoubted()
    {
        foreach (var key in doubted.ToArray())
        {
            if (key.Contract is null)
                Forget(key);
            else
                Set(newest[key] with { Bid = 0, Ask = 0 });
        }
    }

    private void Forget(Key key)
    {
        newest.Remove(key);
        unsent.Remove(key);
        doubted.Remove(key);
    }
}
