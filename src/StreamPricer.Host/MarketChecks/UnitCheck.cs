using StreamPricer.Host.Layouts;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;

using static StreamPricer.Host.MarketChecks.Verdict;

namespace StreamPricer.Host.MarketChecks;

/// <summary>Finds the units of one underlying's strikes and prices, from put-call parity and the spot.</summary>
/// <param name="sample">Its quotes, after what the flags say.</param>
/// <param name="vendor">Whose usual units settle what the quotes leave open.</param>
/// <param name="options">What the user said, which is never overruled.</param>
internal sealed class UnitCheck(ChainSample sample, Vendor vendor, ReadOptions options)
{
    /// <summary>Parity's slope in cash is a discount factor: from ten years at 7% to the noise of wide spreads.</summary>
    private const double LeastSlope = 0.5, GreatestSlope = 1.4;

    /// <summary>To change a scale takes a closer fit than to leave it, or strikes in eighths would pass for tenths.</summary>
    private const double Noise = 1.1, HighestRate = 0.12;

    /// <summary>No forward lies this far from its spot, and no power of ten is missed by less.</summary>
    private const double FarFromSpot = 3.2;

    /// <summary>A power of ten explains a forward only if it brings it this near to the spot.</summary>
    private const double SameUnits = 2;

    /// <summary>Parity in the right unit holds to about 1% in a liquid chain.</summary>
    private const double CloseFit = 1.01, LooseFit = 1.05;

    /// <summary>A call struck at zero is worth one coin, to within discounting and the error of a line drawn out that far.</summary>
    private const double LeastCoin = 0.8, GreatestCoin = 1.25;

    /// <summary>OCC's symbols, and the vendors that follow them, give strikes in thousandths.</summary>
    private const double Thousandths = 1000;

    /// <summary>Fewer quotes, without parity, prove nothing.</summary>
    private const int FewestQuotes = 5;

    private readonly double? spot = sample.Spot is > 0 and var price ? price : null;
    private readonly PremiumUnit stated = sample.Options[0].Contract.Premium;

    /// <summary>Null if the quotes show nothing either way.</summary>
    public Verdict? Judge(List<Parity> parities) => parities.Count > 0 ? ByParity(parities) : ByBounds();

    private static double PowerOfTen(double ratio) => double.Exp10(double.Round(double.Log10(ratio)));

    private static double Ratio(double one, double other) => ParityLevels.Ratio(one, other);

    private static bool IsDiscount(double slope) => slope is >= LeastSlope and <= GreatestSlope;

    private static Verdict Corrected(string seen, Reading reading) =>
        new(reading, $"{seen}, so {reading.Changes}; --as-written turns this off");

    private static Verdict Refused(string seen, List<Reading> likely)
    {
        string flags = likely.Count == 0
            ? "the right --premium, --strike-scale or --price-scale"
            : string.Join(" or ", likely.Select(reading => reading.Flags));
        return Absurd($"{seen}. Give {flags}, or --as-written if the numbers are meant");
    }

    private Verdict ByParity(List<Parity> parities)
    {
        var bySlope = parities[..];
        bySlope.Sort(static (one, other) => double.Abs(one.Slope).CompareTo(double.Abs(other.Slope)));
        var usual = bySlope[bySlope.Count / 2];
        var (slope, forward) = (double.Abs(usual.Slope), parities[0].Forward);
        string seen = $"parity puts {sample.Underlying}'s forward at {Show(forward)} in strikes and {Show(slope * forward)} in prices"
            + (spot is null ? "" : $", beside a spot of {Show(spot.Value)}");

        // Any one series will do, as the others may be from before a split.
        double offSpot = double.PositiveInfinity;
        foreach (var parity in parities)
            offSpot = double.Min(offSpot, spot is { } price ? parity.LeastRatioTo(price) : 1);
        double strikeScale = offSpot < FarFromSpot ? 1 : PowerOfTen(forward / spot!.Value);
        if (strikeScale != 1 && Ratio(forward / strikeScale, spot!.Value) > SameUnits)
            return Refused($"{seen}, as if one were from before a split", []);

        var sound = Readings(usual, strikeScale).Where(IsAllowed).ToList();
        var chosen = sound.Find(reading => reading == Reading.AsWritten) ?? sound.Find(IsVendors)
            ?? (sound.FindAll(IsClear) is [var only] ? only : null);
        if (chosen is null)
            return Refused(seen, sound);

        chosen = chosen with { SwapsTypes = parities.TrueForAll(parity => parity.Slope < 0) };
        return chosen != Reading.AsWritten ? Corrected(seen, chosen)
            : offSpot < ParityLevels.SmallestSplit ? Sound
            : new Verdict(Reading.AsWritten, $"warning: {seen}; unless they are futures, one of the two is stale");
    }

    /// <summary>The readings under which parity holds.</summary>
    /// <param name="parity">Its slope is about 1 in cash, and its value at a strike of zero is about 1 in coins.</param>
    /// <param name="strikeScale">The strikes' scale by the spot, or 1 if there is none.</param>
    private IEnumerable<Reading> Readings(Parity parity, double strikeScale)
    {
        var (slope, atZero) = (double.Abs(parity.Slope), double.Abs(parity.Slope) * parity.Forward);

        // A coin that is worth about a dollar fits both units loosely, and only one of them closely.
        bool Outdone(double one, double other) => strikeScale == 1 && Ratio(one, 1) > LooseFit && Ratio(other, 1) < CloseFit;
        PremiumUnit? Change(PremiumUnit unit) => unit == stated ? null : unit;

        if (atZero is >= LeastCoin and <= GreatestCoin && !Outdone(atZero, slope))
            yield return new Reading(strikeScale, Premium: Change(PremiumUnit.Underlying));

        double ratio = IsDiscount(slope) ? 1 : PowerOfTen(slope);
        bool isClose = slope / ratio < Noise && slope / ratio > double.Exp(-HighestRate * parity.Years) / Noise;
        if (ratio == 1 ? !IsDiscount(slope) || Outdone(slope, atZero) : !isClose)
            yield break;

        // The slope fixes only the ratio of the two scales. Without a spot, the larger numbers are taken to be the scaled ones.
        double scale = spot is null && ratio < 1 ? PowerOfTen(1 / ratio) : strikeScale;
        yield return new Reading(scale, PowerOfTen(ratio * scale), Change(PremiumUnit.Cash));
    }

    private bool IsAllowed(Reading reading) =>
        (options.Premium is null || reading.Premium is null)
        && (options.StrikeScale is null || reading.StrikeScale == 1)
        && (options.PriceScale is null || reading.PriceScale == 1);

    private bool IsVendors(Reading reading) => reading == new Reading(vendor.StrikeScale, vendor.PriceScale);

    /// <summary>
    /// A change of one thing is clear if the spot bears it out, or if it needs no spot. Where strikes and prices are both out, it may
    /// be the spot that is wrong. Prices that fit coins are not also taken for cash at a small power of ten, which no vendor writes.
    /// </summary>
    private bool IsClear(Reading reading) => reading switch
    {
        { StrikeScale: 1, PriceScale: 1 } => true,
        { Premium: not null } or { StrikeScale: not 1, PriceScale: not 1 } => false,
        _ => spot is null ? reading.StrikeScale == Thousandths : reading.PriceScale >= 1,
    };

    /// <summary>Without pairs: no call is worth more than the underlying, and no option much less than its exercise.</summary>
    private Verdict? ByBounds()
    {
        var quotes = sample.Options;
        double strike = SampledOption.Median([.. quotes.Select(quote => quote.Strike)]);
        double price = SampledOption.Median([.. quotes.Select(quote => quote.Mid)]);
        string seen = $"{sample.Underlying}'s strikes are near {Show(strike)} and its prices near {Show(price)}";
        if (stated == PremiumUnit.Underlying)
        {
            // A put can be worth several coins, but only far in the money.
            var cash = new Reading(Premium: PremiumUnit.Cash);
            bool isCash = quotes.Count >= FewestQuotes && price > 2 * GreatestCoin && IsAllowed(cash);
            return isCash ? Corrected($"{seen}, too dear for coins", cash) : null;
        }

        if (spot is not { } level || quotes.Count < FewestQuotes || !sample.IsOrderly())
            return ByVendor(strike, price, seen);

        seen = $"{seen}, beside a spot of {Show(level)}";
        if (quotes.TrueForAll(quote => Ratio(quote.Strike, level) >= FarFromSpot))
        {
            var reading = new Reading(PowerOfTen(strike / level));
            return reading.StrikeScale == Thousandths && IsAllowed(reading)
                ? Corrected(seen, reading)
                : Refused(seen, reading.StrikeScale == 1 ? [] : [reading]);
        }

        var (inTheMoney, tooCheap, tooDear) = (0, 0, 0);
        foreach (var option in quotes)
        {
            double exercise = option.IsCall ? level - option.Strike : option.Strike - level;
            inTheMoney += exercise > 0 ? 1 : 0;
            tooCheap += option.Mid < exercise / 10 ? 1 : 0;
            tooDear += option.Mid > (option.IsCall ? level : option.Strike) ? 1 : 0;
        }

        bool isAbsurd = (inTheMoney >= FewestQuotes && 4 * tooCheap > 3 * inTheMoney) || 2 * tooDear > quotes.Count;
        return isAbsurd ? Refused(seen, []) : null;
    }

    /// <summary>A vendor's usual units hold unless the numbers have the look of having been divided already.</summary>
    private Verdict? ByVendor(double strike, double price, string seen)
    {
        // Strikes lie half a dollar apart at the least, except on dear underlyings, and few of those reach 50,000 dollars.
        double step = strike < 50 * Thousandths ? Thousandths / 2 : 10;
        bool areThousandths = sample.Options.TrueForAll(option => option.Strike % step == 0) && price < strike / Thousandths;
        var reading = new Reading(areThousandths ? vendor.StrikeScale : 1, price > FarFromSpot * strike ? vendor.PriceScale : 1);
        return reading == Reading.AsWritten || !IsAllowed(reading) ? null : Corrected($"{seen}, as is usual for {vendor.Name}", reading);
    }
}
