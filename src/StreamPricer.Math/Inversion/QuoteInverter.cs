using System.Runtime.InteropServices;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Carry;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Inversion;

/// <summary>
/// The first half of a fit: from a chain's quotes to each expiry's forward, discount and vol bands.
/// It redoes only the expiries whose quotes changed, or whose carry has drifted by enough to matter.
/// </summary>
internal sealed class QuoteInverter
{
    private const int MaxRounds = 8;

    private readonly TimeSpan halfLife;
    private readonly bool separateFutures;
    private readonly RateCurve rates;
    private readonly DividendSchedule dividends;
    private readonly ForwardCurve forwards;
    private readonly Lazy<NetPremiums> premiums = new(() => new NetPremiums(), isThreadSafe: false);
    private readonly BandMaker bands;
    private readonly List<ExpiryVols> results = [];
    private List<ExpiryCarry> expiries = [];
    private List<ExpiryCarry> spare = [];
    private SpotFinder? spots;

    public QuoteInverter(CalibrationSettings settings, bool separateFutures)
    {
        (halfLife, this.separateFutures) = (settings.QuoteHalfLife, separateFutures);
        rates = new RateCurve(settings.Rates);
        dividends = new DividendSchedule(settings.Dividends);
        forwards = new ForwardCurve(dividends, separateFutures);
        bands = new BandMaker(premiums);
    }

    /// <summary>One result for each unexpired expiry, in order. The list and its items are reused by the next call.</summary>
    public IReadOnlyList<ExpiryVols> Update(OptionChain chain, DateTimeOffset now)
    {
        bool changed = Follow(chain, now);
        dividends.MoveTo(now);
        var all = CollectionsMarshal.AsSpan(expiries);
        bool american = false;
        foreach (var expiry in all)
        {
            if (rates.IsConfigured)
                expiry.Rate = rates.At(expiry.Years);
            changed |= expiry.Read(halfLife);
            american |= expiry.IsDirty && expiry.Pairs.HasAmerican;
        }

        if (american && !separateFutures)
            FindSpots(all);
        ImplyCarry(all, changed);
        forwards.Fill(all);
        foreach (var expiry in all)
        {
            if (expiry.IsDirty)
                bands.Publish(expiry);
            expiry.IsDirty = false;
        }

        return results;
    }

    private void FindSpots(ReadOnlySpan<ExpiryCarry> all)
    {
        spots ??= new SpotFinder(premiums.Value, rates.IsConfigured);
        spots.Update(all);
        foreach (var expiry in all)
        {
            if (expiry.IsDirty)
                expiry.Spot = spots.For(expiry);
        }
    }

    /// <summary>Each expiry's own rate, then the smoothed curve, then each forward; again while early exercise has not settled.</summary>
    private void ImplyCarry(ReadOnlySpan<ExpiryCarry> all, bool changed)
    {
        bool settled = false;
        for (int round = 0; round < MaxRounds && !settled; round++)
        {
            var earlier = Belief.Of(0, RateCurve.PriorError);
            ExpiryCarry? first = null;
            foreach (var expiry in all)
            {
                if (round == 0 ? expiry.IsDirty : !expiry.IsSettled)
                {
                    if (expiry.IsNew && !rates.IsConfigured)
                        expiry.Rate = double.Clamp(earlier.Mean, -RateCurve.MaxRate, RateCurve.MaxRate);
                    expiry.ImplyRate(rates.IsConfigured, premiums, first);
                    changed = true;
                }

                earlier += expiry.OwnRate;
                first ??= expiry.RoughForward > 0 ? expiry : null;
            }

            if (changed && !rates.IsConfigured)
                rates.Smooth(all);
            settled = true;
            foreach (var expiry in all)
            {
                if (!expiry.IsDirty && !expiry.DiscountHasDrifted)
                    continue;
                expiry.ImplyForward();
                settled &= expiry.IsSettled;
            }
        }
    }

    /// <summary>Lines the kept expiries up with the chain's, and says whether any came or went.</summary>
    private bool Follow(OptionChain chain, DateTimeOffset now)
    {
        (expiries, spare) = (spare, expiries);
        expiries.Clear();
        results.Clear();
        int kept = 0;
        for (int i = 0, old = 0; i < chain.Expiries.Count; i++)
        {
            var source = chain.Expiries[i];
            if (source.Expiry <= now)
                continue;
            while (old < spare.Count && spare[old].Source != source && spare[old].Source.Expiry <= source.Expiry)
                old++;
            bool known = old < spare.Count && spare[old].Source == source;
            var expiry = known ? spare[old++] : new ExpiryCarry(source, dividends, separateFutures);
            kept += known ? 1 : 0;
            expiry.Years = DayCount.Years(now, source.Expiry);
            expiries.Add(expiry);
            results.Add(expiry.Vols);
        }

        bool changed = kept != spare.Count || kept != expiries.Count;
        spare.Clear();
        return changed;
    }
}
