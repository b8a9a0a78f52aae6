using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Steadiness;

/// <summary>The last smile of an expiry, and the forward on which it was fitted.</summary>
internal readonly record struct LastSmile(SmileTable? Table, double Forward);

/// <summary>
/// Watches one expiry for a quote that leaps clear of its own last band, and away from the last smile, while its neighbours stand.
/// Such a quote is a suspect: its last band stands in for it, moving as the neighbours do, until they or it come round.
/// </summary>
internal sealed class LeapWatch
{
    /// <summary>The least gap between the two bands, as a share of the vol. Following a smaller leap does little harm.</summary>
    private const double LeastLeap = 0.02;

    /// <summary>The gap must also be this many times the usual drift since the band and its neighbours were quoted.</summary>
    private const double Drifts = 4;

    /// <summary>A neighbour confirms a leap by moving this share of the way.</summary>
    private const double ConfirmingShare = 1.0 / 3;

    /// <summary>How many neighbours are asked on either side, and how many must answer in all.</summary>
    private const int Neighbours = 2;

    /// <summary>So many leaps the same way, anywhere in the expiry, are a market that is moving one quote at a time.</summary>
    private const int Crowd = 3;

    [ThreadStatic]
    private static List<Leap>? leaps;

    [ThreadStatic]
    private static Trusted[]? spare;

    [ThreadStatic]
    private static VolBand[]? screened;

    private readonly List<int> suspects = [];
    private Trusted[] trusted = [];
    private int count;

    /// <summary>The places of the quotes that are held, as of the last <see cref="Screen"/>.</summary>
    public ReadOnlySpan<int> Suspects => CollectionsMarshal.AsSpan(suspects);

    /// <summary>Takes in a few new prices at the same strikes, unless any quote may be a suspect.</summary>
    /// <returns>False if all must be screened instead.</returns>
    public bool TryTrust(ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, ReadOnlySpan<int> places)
    {
        if (suspects.Count > 0)
            return false;
        foreach (int place in places)
        {
            if (trusted[place].Key != KeyOf(quotes[place]) || trusted[place].IsClearOf(bands[place]))
                return false;
        }

        foreach (int place in places)
            trusted[place] = new(trusted[place].Key, quotes[place].Time, bands[place]);
        return true;
    }

    /// <returns>The bands to fit, which hold until the thread's next call.</returns>
    public ReadOnlySpan<VolBand> Screen(ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, LastSmile last, DateTimeOffset now)
    {
        var found = leaps ??= [];
        if (!TryFindLeaps(quotes, bands, last, now, found))
        {
            Align(quotes);
            TryFindLeaps(quotes, bands, last, now, found);
        }

        var kept = trusted.AsSpan(0, bands.Length);
        for (int i = 0; i < kept.Length; i++)
            kept[i] = new(kept[i].Key, quotes[i].Time, bands[i]);
        int rises = 0;
        foreach (var leap in found)
            rises += leap.Gap > 0 ? 1 : 0;
        suspects.Clear();
        Span<VolBand> held = default;
        foreach (var (place, gap, standIn) in found)
        {
            if ((gap > 0 ? rises : found.Count - rises) >= Crowd)
                continue;
            if (held.IsEmpty)
                bands.CopyTo(held = Buffers.Take(ref screened, bands.Length));
            suspects.Add(place);
            (trusted[place], held[place]) = (standIn, bands[place] with { Low = standIn.Low, High = standIn.High });
        }

        return held.IsEmpty ? bands : held;
    }

    private static double KeyOf(in OptionQuote quote) =>
        quote.Contract.Type == OptionType.Call ? quote.Contract.Strike : -quote.Contract.Strike;

    /// <summary>Whether a quote is out of the money, or alone at its strike. The vol of any other is mostly the forward's noise.</summary>
    private static bool Leads(ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, int place)
    {
        bool isCall = quotes[place].Contract.Type == OptionType.Call;
        int twin = isCall ? place + 1 : place - 1;
        return isCall == bands[place].LogMoneyness >= 0
            || (uint)twin >= (uint)quotes.Length || quotes[twin].Contract.Strike != quotes[place].Contract.Strike;
    }

    /// <summary>The log distance from a range of deviations up to a band, negative if the band is below, and 0 if they meet.</summary>
    private static double GapTo(in VolBand band, double low, double high) =>
        band.Low > high ? double.Log(band.Low / high) : band.High < low ? double.Log(band.High / low) : 0;

    /// <returns>False if the options are not those of last time.</returns>
    private bool TryFindLeaps(
        ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, LastSmile last, DateTimeOffset now, List<Leap> found)
    {
        found.Clear();
        if (count != quotes.Length)
            return false;
        var kept = trusted.AsSpan(0, count);
        for (int i = 0; i < kept.Length; i++)
        {
            if (kept[i].Key != KeyOf(quotes[i]))
                return false;
            if (kept[i].IsClearOf(bands[i]) && Leads(quotes, bands, i) && LeapAt(i, quotes, bands, last, now) is { } leap)
                found.Add(leap);
        }

        return true;
    }

    private Leap? LeapAt(int place, ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, LastSmile last, DateTimeOffset now)
    {
        if (last.Table is null)
            return null;
        var (was, contract) = (trusted[place], quotes[place].Contract);
        double gap = GapTo(bands[place], was.Low, was.High), moves = 0;
        int asked = 0;
        long newest = 0;
        for (int step = -1; step <= 1; step += 2)
        {
            for (int i = place + step, enough = asked + Neighbours; (uint)i < (uint)bands.Length && asked < enough; i += step)
            {
                if (!Leads(quotes, bands, i) || trusted[i].MoveTo(bands[i]) is not { } move)
                    continue;
                if (move / gap > ConfirmingShare)
                    return null;
                (asked, moves, newest) = (asked + 1, moves + move, long.Max(newest, quotes[i].Time.UtcTicks));
            }
        }

        double age = DayCount.Years(new DateTimeOffset(long.Min(newest, was.Ticks), TimeSpan.Zero), now);
        double least = double.Max(LeastLeap, Drifts * VolDrift.Over(age, DayCount.Years(now, contract.Expiry)));
        double smile = double.Exp(last.Table.At(double.Log(contract.Strike / last.Forward)).LogDeviation);
        if (asked < Neighbours || double.Abs(gap) < least || double.Sign(gap) * GapTo(bands[place], smile, smile) < least)
            return null;

        float growth = (float)double.Exp(moves / asked);
        return new(place, gap, was with { Low = was.Low * growth, High = was.High * growth });
    }

    /// <summary>Puts each trusted band at its option's place. A new option has one that no quote is clear of.</summary>
    private void Align(ReadOnlySpan<OptionQuote> quotes)
    {
        var old = Buffers.Take(ref spare, count);
        trusted.AsSpan(0, count).CopyTo(old);
        var aligned = Buffers.Take(ref trusted, quotes.Length);
        for (int i = 0, from = 0; i < quotes.Length; i++)
        {
            double key = KeyOf(quotes[i]);
            while (from < old.Length && (double.Abs(old[from].Key) < double.Abs(key) || (key < 0 && old[from].Key == -key)))
                from++;
            aligned[i] = from < old.Length && old[from].Key == key ? old[from] : new(key, 0, float.PositiveInfinity, 0);
        }

        count = quotes.Length;
    }

    private readonly record struct Leap(int Place, double Gap, Trusted StandIn);

    /// <summary>The last band of an option that was believed.</summary>
    /// <param name="Key">The strike, negated for a put.</param>
    /// <param name="Low">See <see cref="VolBand"/>.</param>
    /// <param name="High">See <see cref="VolBand"/>.</param>
    /// <param name="Ticks">When it was quoted.</param>
    private readonly record struct Trusted(double Key, float Low, float High, long Ticks)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Trusted(double key, DateTimeOffset time, in VolBand band)
            : this(
                key,
                band.Fault == BandFault.None ? (float)band.Low : 0,
                band.Fault == BandFault.None ? (float)band.High : float.PositiveInfinity,
                time.UtcTicks)
        {
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool IsClearOf(in VolBand band) =>
            (band.Low > High * (1 + LeastLeap) || band.High * (1 + LeastLeap) < Low) && band.IsBounded && High > 0;

        /// <summary>The log move of the mid, or of the one side that both bands have. Null if they have none.</summary>
        public double? MoveTo(in VolBand band)
        {
            bool hasBids = Low > 0 && band.Low > 0, hasAsks = float.IsFinite(High) && High > 0 && double.IsFinite(band.High);
            return !band.IsBounded || !(hasBids || hasAsks)
                ? null
                : double.Log(((hasBids ? band.Low : 0) + (hasAsks ? band.High : 0)) / ((hasBids ? Low : 0) + (hasAsks ? High : 0)));
        }
    }
}
