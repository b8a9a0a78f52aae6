using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamPricer.Math.Carry;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Simd;

namespace StreamPricer.Math.Calibration;

/// <summary>
/// What one expiry's quotes ask of its smile, in ln(vol × √years) and by rising strike. Of a call and a put at one strike the
/// out-of-the-money one leads: the other adds its mid only if it is about as tight, and is dropped if it says nothing more, or disagrees.
/// </summary>
internal sealed class QuoteTargets
{
    /// <summary>A quote is an outlier when the smile passes this many half spreads outside it.</summary>
    public const double OutlierDistance = 4;

    /// <summary>The least half spread, relative to the vol.</summary>
    private const double LeastHalf = 3e-4;

    /// <summary>A locked quote pulls as one with this half spread would.</summary>
    private const double LockedPull = 1e-3;

    /// <summary>Where most quotes are locked, they are mids or vols and not a market: a miss this large is no fault.</summary>
    private const double MidsOnlyHalf = 0.005;

    /// <summary>The half spread that a lone bound is taken to have.</summary>
    private const double BoundHalf = 0.02;

    private const double LeastAgeWeight = 0.01;
    private const double InTheMoneyWeight = 0.7;
    private const double Unled = -1;

    private double[] logMoneyness = [], lows = [], highs = [], halves = [], weights = [], hasMids = [];
    private QuoteRole[] roles = [];
    private int quoteCount;

    public int Count { get; private set; }

    public int MidCount { get; private set; }

    public ReadOnlySpan<double> LogMoneyness => logMoneyness.AsSpan(0, Count);

    /// <summary>The bids, or minus infinity.</summary>
    public ReadOnlySpan<double> Lows => lows.AsSpan(0, Count);

    /// <summary>The asks, or infinity.</summary>
    public ReadOnlySpan<double> Highs => highs.AsSpan(0, Count);

    /// <summary>The units in which misses are measured: half the spread, floored.</summary>
    public ReadOnlySpan<double> Halves => halves.AsSpan(0, Count);

    /// <summary>They fall with age.</summary>
    public ReadOnlySpan<double> Weights => weights.AsSpan(0, Count);

    /// <summary>1 for a target that draws the smile to its middle, and 0 for one that is only a bound.</summary>
    public ReadOnlySpan<double> HasMids => hasMids.AsSpan(0, Count);

    /// <summary>For every quote that was loaded, whether it became a target or not.</summary>
    public ReadOnlySpan<QuoteRole> Roles => roles.AsSpan(0, quoteCount);

    /// <summary>The half spread that a locked quote is given.</summary>
    public double LockedHalf { get; private set; }

    public bool HasMid(int index) => HasMids[index] > 0;

    public double Mid(int index) => (Lows[index] + Highs[index]) / 2;

    /// <summary>The unit of a miss of a band this wide in logs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T HalfOf<T>(T width)
        where T : struct, ILanes<T> => T.Select(
        T.LessThan(width, double.PositiveInfinity), T.Select(T.LessThan(0, width), T.Max(LeastHalf, width * 0.5), LockedHalf), BoundHalf);

    public void Load(ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, DateTimeOffset now, TimeSpan halfLife)
    {
        Choose(quotes, bands, now.UtcTicks, double.Log(2) / halfLife.Ticks);
        Lanes.Run(new TargetKernel(this), Count);
        MidCount = (int)TensorPrimitives.Sum(HasMids);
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

    /// <summary>The index of the out-of-the-money quote that leads this one at its strike, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LeaderOf(int index, ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands)
    {
        bool isCall = quotes[index].Contract.Type == OptionType.Call;
        int twin = isCall ? index + 1 : index - 1;
        return isCall == bands[index].LogMoneyness < 0 && (uint)twin < (uint)quotes.Length
            && quotes[twin].Contract.Strike == quotes[index].Contract.Strike && bands[twin].Fault == BandFault.None
            ? twin
            : -1;
    }

    /// <summary>Gives every quote its role, and lists those that become targets, as <see cref="TargetKernel"/> takes them.</summary>
    private void Choose(ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, long now, double decayPerTick)
    {
        var allRoles = Buffers.Take(ref roles, quoteCount = bands.Length);
        int count = 0, lockedLead = 0;
        for (int i = 0; i < bands.Length; i++)
        {
            ref readonly var band = ref bands[i];
            int leader = LeaderOf(i, quotes, bands);
            var (role, leaderWidth, isNeeded) = (QuoteRole.None, Unled, band.IsBounded);
            if (leader >= 0 && bands[leader].HasMid)
            {
                ref readonly var lead = ref bands[leader];
                bool disagrees = band.Excludes(lead), isMuchWider = !(band.High - band.Low <= 2 * (lead.High - lead.Low));
                role = disagrees && band.Low < band.High ? QuoteRole.BreaksParity : QuoteRole.None;
                isNeeded &= !disagrees && !(isMuchWider && band.Low <= lead.Low && band.High >= lead.High);
                leaderWidth = isNeeded ? 2 * (lead.High - lead.Low) / (lead.High + lead.Low) : Unled;
            }
            else if (band.HasMid)
            {
                role = leader < 0 ? QuoteRole.Pins | QuoteRole.Leads : QuoteRole.Pins;
            }
            else
            {
                isNeeded &= leader < 0 || !band.Excludes(bands[leader]);
            }

            allRoles[i] = quotes[i].IsTwoSided ? role | QuoteRole.TwoSided : role;
            lockedLead += !band.HasMid ? 0 : band.Low == band.High ? 1 : -1;
            if (!isNeeded)
                continue;
            if (count == lows.Length)
                Grow();
            (logMoneyness[count], lows[count], highs[count], halves[count]) = (band.LogMoneyness, band.Low, band.High, leaderWidth);
            weights[count++] = (quotes[i].Time.UtcTicks - now) * decayPerTick;
        }

        (Count, LockedHalf) = (count, lockedLead > 0 ? MidsOnlyHalf : LockedPull);
    }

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

    /// <summary>In place, from deviations, the leader's relative width and the age's log weight, to the columns' own meanings.</summary>
    private readonly struct TargetKernel(QuoteTargets targets) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T weight = T.Max(T.Exp(T.Min(T.Load(targets.weights, index), 0)), LeastAgeWeight);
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
            weight *= T.Select(isOpen, 1, locked * locked * (1 / (LockedPull * LockedPull))) * T.Select(isLed, InTheMoneyWeight, 1);
            weight.Store(targets.weights, index);
        }
    }
}
