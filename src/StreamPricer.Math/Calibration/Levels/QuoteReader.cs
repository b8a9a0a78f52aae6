using System.Runtime.CompilerServices;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>Gives each fresh quote its level, from the oldest on.</summary>
/// <param name="chain">The book.</param>
/// <param name="expiries">Its expiries, whose levels it moves.</param>
/// <param name="spot">Its spot, which it reads up to the newest quote.</param>
/// <param name="fresh">The quotes.</param>
/// <param name="years">To each expiry.</param>
/// <param name="daily">A day's usual move of the log forward. Null while there is no smile to judge by.</param>
/// <param name="separateFutures">Whether each expiry's forward goes its own way.</param>
/// <param name="needsPredecessor">See <see cref="ExpiryEvidence.ReadingOf"/>.</param>
internal readonly ref struct QuoteReader(
    OptionChain chain, ExpiryEvidence[] expiries, SpotWatch spot, Span<FreshQuote> fresh, ReadOnlySpan<double> years, double? daily,
    bool separateFutures, bool needsPredecessor)
{
    /// <summary>The quotes of one fit are read in at most so many runs of time, each of at least so many quotes.</summary>
    private const int MostRuns = 8, ShortestRun = 24;

    /// <summary>A level has few numbers, so a long run is sampled: the more sparsely, the fewer old quotes there are to restate.</summary>
    private const int FewestReadings = 96, MostReadings = 1024;

    /// <summary>Misses wait for others to agree with them, unless so many quotes have come without doing so.</summary>
    private const int MostPending = 64;

    [ThreadStatic]
    private static long[]? times;

    [ThreadStatic]
    private static int[]? places, samples;

    private readonly Span<FreshQuote> fresh = fresh;
    private readonly ReadOnlySpan<double> years = years;

    private double Unconfirmed => separateFutures ? 0 : spot.Moved - spot.BorneOut;

    /// <returns>Whether any of them is new.</returns>
    public bool ReadInOrder()
    {
        var ticks = Buffers.Take(ref times, fresh.Length);
        var order = Buffers.Take(ref places, fresh.Length);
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
            spot.Advance(chain, ticks[end - 1]);
            for (int decided = 1; decided > 0 && start < end; start += decided)
                decided = Decide(order[start..end]);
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
            quote.SpotMoved = separateFutures ? 0 : spot.MovedBy(quote.Ticks);
        quote.Level = expiries[quote.Expiry].Level.Raised(quote.SpotMoved);
    }

    /// <summary>Moves the level if some quotes agree that it moved before them.</summary>
    /// <returns>How many of them, from the first, now have their level.</returns>
    private int Decide(ReadOnlySpan<int> run)
    {
        var filter = LevelFilter.Shared;
        filter.IsSpotFresh = !separateFutures && spot is { Spot: not null, Held: null } && chain.SpotTime.UtcTicks >= fresh[run[^1]].Ticks;
        var sampled = Sample(run, filter);
        if (spot.Held is not null && filter.SupportFor(new(spot.HeldMove, 0, 0, 0)) > LevelFilter.GapSupport)
        {
            spot.Confirm();
            foreach (int i in run)
                fresh[i].SpotMoved = double.NaN;
            sampled = Sample(run, filter);
        }

        var moves = sampled.IsEmpty ? [] : filter.FindMove(years, daily!.Value, Unconfirmed, separateFutures);
        for (int i = 0; i < moves.Length; i++)
            expiries[i].Move(moves[i]);
        if (!moves.IsEmpty && !separateFutures)
            spot.NoteLead(filter.ForwardMove);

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
            spot.BorneOut = spot.Moved;
        return decided;
    }

    /// <returns>The places in the run of the quotes that became the filter's readings.</returns>
    private Span<int> Sample(ReadOnlySpan<int> run, LevelFilter filter)
    {
        // An odd stride takes calls and puts alike.
        int most = int.Clamp(chain.Count - fresh.Length, FewestReadings, MostReadings);
        var sampled = Buffers.Take(ref samples, most);
        filter.Readings.Clear();
        for (int i = 0, stride = (run.Length + most - 1) / most | 1; i < run.Length && daily is not null; i += stride)
        {
            ref var quote = ref fresh[run[i]];
            Place(ref quote);
            if (expiries[quote.Expiry].ReadingOf(quote, needsPredecessor) is not { } reading)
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
