using System.Runtime.InteropServices;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>
/// Turns a book that is a mixture of moments into a snapshot. The spot and the fresh quotes move the level; each quote keeps the level
/// at which it was sent, and is carried from there to the present.
/// </summary>
internal sealed class PresentBook(Leeway leeway)
{
    /// <summary>A step of the spot is a gap from so many usual days, and always from this share.</summary>
    private const double GapDays = 1.5, LeastLargeGap = 0.05;

    /// <summary>A book is being requoted while over this share of its quotes are restated.</summary>
    private const double UnsettledShare = 0.05;

    /// <summary>Options that stay silent for so long, while the spot takes them so many spreads away, are a dead feed.</summary>
    private const double DeadSeconds = 30, DeadSpreads = 4;

    private const double TradingDays = 252;

    [ThreadStatic]
    private static List<FreshQuote>? freshQuotes;

    [ThreadStatic]
    private static double[]? expiryYears;

    private readonly SpotWatch spot = new();

    /// <summary>The spot's moves as of the newest quote.</summary>
    private double lastQuoted;
    private long oldest;
    private int undecided;

    /// <summary>Whether the last update had no smile to judge its quotes by, so that it took them as they were sent.</summary>
    private bool wasBlind;

    private ExpiryEvidence[] Expiries { get; set; } = [];

    /// <summary>Whether each expiry's forward goes its own way, whatever the spot does.</summary>
    public bool SeparateFutures { get; set; }

    /// <summary>The quoted spot, or the one that is believed in its place.</summary>
    public double? Spot => spot.Spot;

    /// <summary>Whether the market has moved, and many options have yet to be requoted.</summary>
    public bool IsUnsettled { get; private set; }

    /// <summary>Why a surface of this book is not to be trusted, if it is not.</summary>
    public string? Doubt =>
        spot.Held is { } held ? Words($"the spot jumped from {Spot} to {held} and nothing has confirmed it, so it is not followed")
        : double.Abs(SpotMoved - lastQuoted) > spot.Gap ? Words($"the spot has gapped to {Spot}, and no option has been quoted since")
        : undecided > 1 ? "the newest quotes contradict the others, and are too few to say how the market has moved"
        : null;

    private double SpotMoved => SeparateFutures ? 0 : spot.Moved;

    /// <summary>Brings each expiry's <see cref="ExpiryEvidence.Present"/> up to date.</summary>
    public void Update(OptionChain chain, ExpiryEvidence[] expiries, DateTimeOffset now, double dueDividend = 0)
    {
        (Expiries, spot.DueDividend) = (expiries, dueDividend);
        wasBlind = DailyMove() is null;
        if (wasBlind)
            Restart(chain);
        Read(chain, now, needsPredecessor: true);
    }

    /// <summary>
    /// Whether the last update took quotes of several moments as they were sent, and there is now a smile to read them by.
    /// </summary>
    public bool IsUnread(OptionChain chain) =>
        wasBlind && oldest < long.Max(chain.NewestTime.UtcTicks, chain.SpotTime.UtcTicks) && DailyMove() is not null;

    /// <summary>Reads every quote again, in the order in which they were sent.</summary>
    /// <param name="chain">The quotes.</param>
    /// <param name="expiries">Their expiries.</param>
    /// <param name="judges">Those of a snapshot, whose smiles they take. Without them they keep their own.</param>
    /// <param name="now">The moment of the fit.</param>
    /// <returns>Whether any is now read otherwise.</returns>
    public bool Reread(OptionChain chain, ExpiryEvidence[] expiries, ExpiryEvidence[]? judges, DateTimeOffset now)
    {
        (Expiries, wasBlind) = (expiries, false);
        Restart(chain);
        foreach (var expiry in expiries)
        {
            var judge = judges is null ? expiry : Array.Find(judges, other => other.Source.Expiry == expiry.Source.Expiry);
            double? then = judges is null ? chain.Spots.At(expiry.UsualTime()) : judge?.Present.Spot;
            expiry.Unread(judge?.Pricer, new(SeparateFutures ? 0 : double.Log(then / Spot ?? 1), 0, 0, 0));
        }

        Read(chain, now, needsPredecessor: false);
        return Array.Exists(expiries, static expiry => expiry.Restated > 0);
    }

    /// <summary>Why the options are taken for a dead feed, if they are.</summary>
    public string? Silence(OptionChain chain, DateTimeOffset now)
    {
        if ((now - chain.NewestTime).TotalSeconds < DeadSeconds || SpotMoved == lastQuoted)
            return null;
        int left = 0;
        foreach (var expiry in Expiries)
            left += expiry.SpreadsOver(new(SpotMoved - lastQuoted, 0, 0, 0)) > DeadSpreads ? 1 : 0;

        return 2 * left > Expiries.Length
            ? $"no option has been quoted since {chain.NewestTime.UtcDateTime:s}Z, while the spot has moved"
            : null;
    }

    private static string Words(FormattableString text) => FormattableString.Invariant(text);

    private void Restart(OptionChain chain)
    {
        (oldest, lastQuoted) = (long.MaxValue, 0);
        foreach (var expiry in Expiries)
        {
            foreach (ref readonly var quote in expiry.Source.Quotes)
                oldest = long.Min(oldest, quote.Time.UtcTicks);
        }

        spot.Restart(chain.Spots, oldest);
    }

    /// <summary>A day's usual move of the log forward, by a middling expiry. Null if none has had a smile.</summary>
    private double? DailyMove()
    {
        var all = Expiries;
        for (int i = 0; i < all.Length; i++)
        {
            if (all[(i + all.Length / 2) % all.Length].Pricer is { } pricer)
                return pricer.Deviation / double.Sqrt(TradingDays * pricer.Years);
        }

        return null;
    }

    private void Read(OptionChain chain, DateTimeOffset now, bool needsPredecessor)
    {
        var all = Expiries;
        double? daily = DailyMove();
        spot.Gap = daily is null || SeparateFutures ? double.PositiveInfinity : double.Min(GapDays * daily.Value, LeastLargeGap);
        spot.BeginFit();
        (freshQuotes ??= []).Clear();
        for (int i = 0; i < all.Length; i++)
            all[i].Gather(i, freshQuotes);

        var fresh = CollectionsMarshal.AsSpan(freshQuotes);
        var years = Buffers.Take(ref expiryYears, all.Length);
        for (int i = 0; i < all.Length && !fresh.IsEmpty; i++)
            years[i] = DayCount.Years(now, all[i].Source.Expiry);
        bool isQuoted = new QuoteReader(chain, all, spot, fresh, years, daily, SeparateFutures, needsPredecessor).ReadInOrder();
        spot.Advance(chain, long.MaxValue);
        if (isQuoted)
            lastQuoted = SeparateFutures ? 0 : spot.MovedBy(chain.NewestTime.UtcTicks);

        double restated = 0;
        undecided = 0;
        for (int i = 0, from = 0, to = 0; i < all.Length; i++, from = to)
        {
            while (to < fresh.Length && fresh[to].Expiry == i)
                to++;
            all[i].Read(fresh[from..to], spot, SeparateFutures, chain.NewestTime, leeway);
            all[i].Present.LogMove = all[i].Level.Forward + SpotMoved - all[i].Frame.Forward;
            restated += all[i].Restated;
        }

        foreach (ref readonly var each in fresh)
            undecided += each.IsPending && each.IsHeld ? 1 : 0;
        IsUnsettled = restated > UnsettledShare * chain.Count;
    }
}
