using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Levels;

/// <summary>
/// Turns a book that is a mixture of moments into a snapshot. The spot and the fresh quotes move the level; each quote keeps the level
/// at which it was sent, and is carried from there to the present.
/// </summary>
internal sealed class PresentBook(Leeway leeway)
{
    /// <summary>The quotes of one fit are read in at most so many runs of time, each of at least so many quotes.</summary>
    private const int MostRuns = 8, ShortestRun = 24;

    /// <summary>A level has few numbers, so a long run is sampled: the more sparsely, the fewer old quotes there are to restate.</summary>
    private const int FewestReadings = 96, MostReadings = 1024;

    /// <summary>Old quotes are discredited if their smiles, once moved, still miss this share of the fresh ones by a spread.</summary>
    private const double DiscreditingShare = 0.015;

    /// <summary>Misses wait for others to agree with them, unless so many quotes have come without doing so.</summary>
    private const int MostPending = 64;

    /// <summary>A step of the spot is a gap from so many usual days, and always from this share.</summary>
    private const double GapDays = 1.5, LeastLargeGap = 0.05;

    /// <summary>A book is being requoted while over this share of its quotes are restated.</summary>
    private const double UnsettledShare = 0.05;

    /// <summary>Options that stay silent for so long, while the spot takes them so many spreads away, are a dead feed.</summary>
    private const double DeadSeconds = 30, DeadSpreads = 4;

    private const double TradingDays = 252;

    [ThreadStatic]
    private static Scratch? scratch;

    private readonly SpotWatch spot = new();

    /// <summary>The spot's moves as of the last quotes that bore them out, and as of the newest quote.</summary>
    private double borneOut, lastQuoted;
    private long oldest;
    private int undecided;

    /// <summary>Whether the last update had no smile to judge its quotes by, so that it took them as they were sent.</summary>
    private bool wasBlind;

    private ExpiryEvidence[] Expiries { get; set; } = [];

    /// <summary>Whether each expiry's forward goes its own way, whatever the spot does.</summary>
    public bool SeparateFutures { get; set; }

    /// <summary>A dividend that may go ex at any moment, in cash.</summary>
    public double DueDividend { get; set; }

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
    public void Update(OptionChain chain, ExpiryEvidence[] expiries, DateTimeOffset now)
    {
        Expiries = expiries;
        wasBlind = DailyMove() is null;
        if (wasBlind)
            Restart(chain);
        Read(chain, now, needsPredecessor: true);
    }

    /// <summary>Whether the last update took quotes of several moments as they were sent, and there is now a smile to read them by.</summary>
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
            double? then = judges is null ? expiry.UsualSpot(chain.Spots) : judge?.Present.Spot;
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

        return 2 * left > Expiries.Length ? $"no option has been quoted since {chain.NewestTime.UtcDateTime:s}Z, while the spot has moved" : null;
    }

    private static string Words(FormattableString text) => FormattableString.Invariant(text);

    private void Restart(OptionChain chain)
    {
        (oldest, borneOut, lastQuoted) = (long.MaxValue, 0, 0);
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
        var work = scratch ??= new();
        double? daily = DailyMove();
        spot.Gap = daily is null || SeparateFutures ? double.PositiveInfinity : double.Min(GapDays * daily.Value, LeastLargeGap);
        spot.BeginFit();
        work.Fresh.Clear();
        for (int i = 0; i < all.Length; i++)
            all[i].Gather(i, work.Fresh);

        var fresh = CollectionsMarshal.AsSpan(work.Fresh);
        var years = Buffers.Take(ref work.Years, all.Length);
        for (int i = 0; i < all.Length && !fresh.IsEmpty; i++)
            years[i] = DayCount.Years(now, all[i].Source.Expiry);
        bool isQuoted = new Reader(this, chain, fresh, years, daily, needsPredecessor).ReadInOrder(work);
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

    private sealed class Scratch
    {
        public readonly List<FreshQuote> Fresh = [];
        public double[] Years = [];
        public long[] Ticks = [];
        public int[] Order = [], Sampled = [];
    }

    /// <summary>Gives each fresh quote its level, from the oldest on.</summary>
    private readonly ref struct Reader(
        PresentBook book, OptionChain chain, Span<FreshQuote> fresh, ReadOnlySpan<double> years, double? daily, bool needsPredecessor)
    {
        private readonly Span<FreshQuote> fresh = fresh;
        private readonly ReadOnlySpan<double> years = years;

        /// <returns>Whether any of them is new.</returns>
        public bool ReadInOrder(Scratch work)
        {
            var ticks = Buffers.Take(ref work.Ticks, fresh.Length);
            var order = Buffers.Take(ref work.Order, fresh.Length);
            int count = 0;
            bool isSorted = true, isAnyNew = false;
            for (int i = 0; i < fresh.Length; i++)
            {
                isAnyNew |= double.IsNaN(fresh[i].SpotMoved);
                if (!fresh[i].IsPending)
                    continue;
                isSorted &= count == 0 || ticks[count - 1] <= fresh[i].Ticks;
                (ticks[count], order[count++]) = (fresh[i].Ticks, i);
            }

            if (!isSorted)
                ticks[..count].Sort(order[..count]);
            for (int start = 0, end = 0; end < count && isAnyNew;)
            {
                end = int.Min(end + int.Max(ShortestRun, count / MostRuns), count);
                while (end < count && ticks[end] == ticks[end - 1])
                    end++;
                book.spot.Advance(chain, ticks[end - 1]);
                for (int decided = 1; decided > 0 && start < end; start += decided)
                    decided = Decide(order[start..end], work);
            }

            foreach (ref var each in fresh)
            {
                if (each.IsPending || each.IsHeld)
                    Place(ref each);
            }

            return isAnyNew;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private void Place(ref FreshQuote quote)
        {
            if (double.IsNaN(quote.SpotMoved))
                quote.SpotMoved = book.SeparateFutures ? 0 : book.spot.MovedBy(quote.Ticks);
            quote.Level = book.Expiries[quote.Expiry].Level.Raised(quote.SpotMoved);
        }

        /// <summary>Moves the level if some quotes agree that it moved before them.</summary>
        /// <returns>How many of them, from the first, now have their level.</returns>
        private int Decide(ReadOnlySpan<int> run, Scratch work)
        {
            var filter = LevelFilter.Shared;
            var sampled = Sample(run, filter, work);
            if (book.spot.Held is not null && filter.SupportFor(new(book.spot.HeldMove, 0, 0, 0)) > LevelFilter.GapSupport)
            {
                book.spot.Confirm();
                foreach (int i in run)
                    fresh[i].SpotMoved = double.NaN;
                sampled = Sample(run, filter, work);
            }

            var moves = sampled.IsEmpty ? [] : filter.FindMove(years, daily!.Value, book.SpotMoved - book.borneOut, book.SeparateFutures);
            long? discredited = !moves.IsEmpty && filter.ShareMissed > DiscreditingShare ? fresh[run[0]].Ticks : null;
            for (int i = 0; i < moves.Length; i++)
                book.Expiries[i].Move(moves[i], discredited);
            if (!moves.IsEmpty && !book.SeparateFutures)
                book.spot.NoteLead(filter.ForwardMove, book.SpotMoved == book.borneOut ? 0 : book.DueDividend);

            int decided = moves.IsEmpty ? int.Max(StartOfMisses(run, sampled, filter), run.Length - MostPending) : run.Length;
            while (decided > 0 && decided < run.Length && fresh[run[decided]].Ticks == fresh[run[decided - 1]].Ticks)
                decided++;
            foreach (int i in run[..decided])
            {
                ref var quote = ref fresh[i];
                Place(ref quote);
                (quote.IsPending, quote.IsHeld) = (false, false);
            }

            if (decided == run.Length && sampled.Length > 2)
                book.borneOut = book.SpotMoved;
            return decided;
        }

        /// <returns>The places in the run of the quotes that became the filter's readings.</returns>
        private Span<int> Sample(ReadOnlySpan<int> run, LevelFilter filter, Scratch work)
        {
            // An odd stride takes calls and puts alike.
            int most = int.Clamp(chain.Count - fresh.Length, FewestReadings, MostReadings);
            var sampled = Buffers.Take(ref work.Sampled, most);
            filter.Readings.Clear();
            for (int i = 0, stride = (run.Length + most - 1) / most | 1; i < run.Length && daily is not null; i += stride)
            {
                ref var quote = ref fresh[run[i]];
                Place(ref quote);
                if (book.Expiries[quote.Expiry].ReadingOf(quote, needsPredecessor) is not { } reading)
                    continue;
                sampled[filter.Readings.Count] = i;
                filter.Readings.Add(reading);
            }

            return sampled[..filter.Readings.Count];
        }

        /// <summary>The moment from which the quotes mostly miss, as a place in the run; its length if there is none.</summary>
        private int StartOfMisses(ReadOnlySpan<int> run, ReadOnlySpan<int> sampled, LevelFilter filter)
        {
            var (start, most, sum) = (run.Length, 0.0, 0.0);
            for (int j = sampled.Length - 1; j >= 0; j--)
            {
                sum += filter.CostOf(j) - LevelFilter.MissCost / 3;
                int first = sampled[j];
                if (sum <= most || (j > 0 && fresh[run[sampled[j - 1]]].Ticks == fresh[run[first]].Ticks))
                    continue;
                while (first > 0 && fresh[run[first - 1]].Ticks == fresh[run[first]].Ticks)
                    first--;
                (start, most) = (first, sum);
            }

            return start;
        }
    }
}
