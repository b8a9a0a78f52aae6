using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Calibration.Targets;

/// <summary>
/// What one expiry's quotes ask of its smile, in ln(vol × √years) and by rising strike. A quote that its twin leads
/// (<see cref="QuoteRoles"/>) adds its mid only if it is about as tight.
/// </summary>
internal sealed class QuoteTargets
{
    /// <summary>A quote is an outlier when the smile passes this many half spreads outside it.</summary>
    public const double OutlierDistance = 4;

    /// <summary>A true price anywhere in the spread has a variance of a third of the half spread squared.</summary>
    public const double MidPrecision = 3;

    /// <summary>The least half spread, relative to the vol.</summary>
    private const double LeastHalf = 3e-4;

    /// <summary>A locked quote pulls as one with this half spread would.</summary>
    private const double LockedPull = 1e-3;

    /// <summary>Where most quotes are locked, they are mids or vols and not a market: a miss this large is no fault.</summary>
    private const double MidsOnlyHalf = 0.005;

    /// <summary>The half spread that a lone bound is taken to have.</summary>
    private const double BoundHalf = 0.02;

    private const double InTheMoneyWeight = 0.7;
    private const double Unled = -1;

    private double[] logMoneyness = [], lows = [], highs = [], halves = [], weights = [], hasMids = [];
    private QuoteRole[] roles = [];
    private int quoteCount;

    /// <summary>How many more quotes are locked than have a spread.</summary>
    private int lockedLead;

    /// <summary>Rises whenever <see cref="LogMoneyness"/> may have changed.</summary>
    public long Layout { get; private set; }

    public int Count { get; private set; }

    public int MidCount { get; private set; }

    public ReadOnlySpan<double> LogMoneyness => logMoneyness.AsSpan(0, Count);

    /// <summary>The bids, or minus infinity.</summary>
    public ReadOnlySpan<double> Lows => lows.AsSpan(0, Count);

    /// <summary>The asks, or infinity.</summary>
    public ReadOnlySpan<double> Highs => highs.AsSpan(0, Count);

    /// <summary>The units in which misses are measured: half the spread, floored.</summary>
    public ReadOnlySpan<double> Halves => halves.AsSpan(0, Count);

    /// <summary>Less for a quote that its twin leads.</summary>
    public ReadOnlySpan<double> Weights => weights.AsSpan(0, Count);

    /// <summary>1 for a target that draws the smile to its middle, and 0 for one that is only a bound.</summary>
    public ReadOnlySpan<double> HasMids => hasMids.AsSpan(0, Count);

    /// <summary>For every quote that was loaded, whether it became a target or not.</summary>
    public ReadOnlySpan<QuoteRole> Roles => roles.AsSpan(0, quoteCount);

    /// <summary>Whether most quotes are locked, and so are mids or vols and not a market.</summary>
    public bool AreMidsOnly => lockedLead > 0;

    /// <summary>The half spread that a locked quote is given.</summary>
    public double LockedHalf => AreMidsOnly ? MidsOnlyHalf : LockedPull;

    public bool HasMid(int index) => HasMids[index] > 0;

    public double Mid(int index) => (Lows[index] + Highs[index]) / 2;

    /// <summary>The unit of a miss of a band this wide in logs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T HalfOf<T>(T width)
        where T : struct, ILanes<T> => T.Select(
        T.LessThan(width, double.PositiveInfinity), T.Select(T.LessThan(0, width), T.Max(LeastHalf, width * 0.5), LockedHalf), BoundHalf);

    public void Load(ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands)
    {
        Layout++;
        Count = Choose(quotes, bands, Buffers.Take(ref roles, quoteCount = bands.Length), 0);
        lockedLead = LockedLead(Roles);
        Lanes.Run(new TargetKernel(this), Count);
        MidCount = (int)TensorPrimitives.Sum(HasMids);
    }

    /// <summary>Takes in a few new prices at the same strikes.</summary>
    /// <param name="quotes">All of them.</param>
    /// <param name="bands">Parallel to them.</param>
    /// <param name="places">Those that have changed.</param>
    /// <returns>False if other targets would have to change too. All must then be loaded again.</returns>
    public bool TryAmend(ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, ReadOnlySpan<int> places)
    {
        double lockedHalf = LockedHalf;
        foreach (int place in places)
        {
            double strike = quotes[place].Contract.Strike;
            int from = place > 0 && quotes[place - 1].Contract.Strike == strike ? place - 1 : place;
            int to = place + 1 < quotes.Length && quotes[place + 1].Contract.Strike == strike ? place + 2 : place + 1;
            var own = roles.AsSpan(from..to);
            int first = QuoteRoles.Count(Roles[..from], QuoteRole.Target), count = QuoteRoles.Count(own, QuoteRole.Target);
            lockedLead -= LockedLead(own);
            int end = Choose(quotes[from..to], bands[from..to], own, first);
            lockedLead += LockedLead(own);
            if (end != first + count || LockedHalf != lockedHalf)
                return false;
            Lanes.Run(new TargetKernel(this), first, end, LaneWidth.Scalar);
        }

        MidCount = (int)TensorPrimitives.Sum(HasMids);
        return true;
    }

    /// <summary>A robust first reading of the log deviation at the money: the median of the five nearest mids.</summary>
    public double NearMoneyLevel()
    {
        Span<double> distances = stackalloc double[6], mids = stackalloc double[6];
        int count = 0;
        for (int i = 0; i < Count; i++)
        {
            if (!HasMid(i))
                continue;
            int place = count;
            for (; place > 0 && distances[place - 1] > double.Abs(logMoneyness[i]); place--)
                (distances[place], mids[place]) = (distances[place - 1], mids[place - 1]);
            (distances[place], mids[place], count) = (double.Abs(logMoneyness[i]), Mid(i), int.Min(count + 1, mids.Length - 1));
        }

        mids[..count].Sort();
        return mids[(count - 1) / 2];
    }

    /// <summary>Gives whole strikes their roles, and lists their targets as <see cref="TargetKernel"/> takes them.</summary>
    /// <returns>Where the list, which starts at <paramref name="next"/>, ends.</returns>
    private int Choose(ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, Span<QuoteRole> chosen, int next)
    {
        for (int i = 0; i < bands.Length; i++)
        {
            var role = chosen[i] = QuoteRoles.Of(i, quotes, bands, out int leader);
            if (!role.Has(QuoteRole.Target))
                continue;
            if (next == lows.Length)
                Grow();
            logMoneyness[next] = bands[i].LogMoneyness;
            lows[next] = bands[i].Low;
            highs[next] = bands[i].High;
            halves[next++] = leader < 0 ? Unled : 2 * (bands[leader].High - bands[leader].Low) / (bands[leader].High + bands[leader].Low);
        }

        return next;
    }

    private static int LockedLead(ReadOnlySpan<QuoteRole> roles) =>
        QuoteRoles.Count(roles, QuoteRole.Locked) - QuoteRoles.Count(roles, QuoteRole.Open);

    private void Grow()
    {
        int length = int.Max(lows.Length + lows.Length / 4, quoteCount * 3 / 4) + 4;
        Array.Resize(ref logMoneyness, length);
        Array.Resize(ref lows, length);
        Array.Resize(ref highs, length);
        Array.Resize(ref halves, length);
        Array.Resize(ref weights, length);
        Array.Resize(ref hasMids, length);
    }

    /// <summary>In place, from deviations and the leader's relative width to the columns' own meanings.</summary>
    private readonly struct TargetKernel(QuoteTargets targets) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T low = T.Log(T.Load(targets.lows, index)), high = T.Log(T.Load(targets.highs, index));
            double locked = targets.LockedHalf;
            T isOpen = T.LessThan(low, high), width = T.Select(isOpen, high - low, 0), half = targets.HalfOf(width);
            T.Select(isOpen, low, high - locked).Store(targets.lows, index);
            T.Select(isOpen, high, high + locked).Store(targets.highs, index);

            // A much wider twin is only a bound, but as firm a one as its leader, so that both can hold in a narrow overlap.
            T leaderWidth = T.Load(targets.halves, index), isLed = T.LessThan(Unled, leaderWidth), leaderHalf = targets.HalfOf(leaderWidth);
            T isLone = T.LessThan(double.MaxValue, width), yields = isLed & (isLone | T.LessThan(2 * leaderHalf, half));
            T.Select(yields, leaderHalf, half).Store(targets.halves, index);
            T.Select(yields | isLone, 0, 1).Store(targets.hasMids, index);
            T weight = T.Select(isOpen, 1, locked * locked * (1 / (LockedPull * LockedPull))) * T.Select(isLed, InTheMoneyWeight, 1);
            weight.Store(targets.weights, index);
        }
    }
}
