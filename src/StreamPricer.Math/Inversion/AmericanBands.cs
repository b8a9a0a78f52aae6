using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Inversion;

/// <summary>Takes the early-exercise premium out of the bands of American quotes.</summary>
internal static class AmericanBands
{
    /// <summary>A price this near the value of exercise, on a forward of 1, is that value.</summary>
    private const double Rounding = 1e-12;

    /// <summary>Ten years of monthly ones.</summary>
    private const int MostDividends = 120;

    /// <param name="quotes">Some of an expiry's quotes.</param>
    /// <param name="places">Their rising places among all of them; empty if they are all.</param>
    /// <param name="path">Its carry.</param>
    /// <param name="bands">Holds the quotes' bands as European options, and gets their own.</param>
    /// <param name="anchors">Two slots for each of the expiry's quotes, bid first, already moved to the carry.</param>
    public static void Correct(
        ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<int> places, in CarryPath path, Span<VolBand> bands, PremiumAnchors anchors)
    {
        var solver = AnchoredPrices.Shared;
        Span<(double Spot, double Strike)> room = stackalloc (double, double)[int.Min(path.Dividends.Count, MostDividends)];
        foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
        {
            if (solver.NeverPays(type, path))
                continue;
            var dates = SureExercises(type, path, room);
            var sides = solver.Take(2 * quotes.Length);
            int count = 0;
            for (int i = 0; i < quotes.Length; i++)
            {
                if (quotes[i].Contract.Type == type && quotes[i].Contract.Exercise == ExerciseStyle.American)
                    count += Gather(quotes[i], 2 * (places.IsEmpty ? i : places[i]), ref bands[i], path, dates, sides[count..]);
            }

            solver.Invert(type, path, sides[..count], anchors);
            foreach (ref readonly var side in sides[..count])
            {
                ref var band = ref bands[places.IsEmpty ? side.Slot / 2 : places.BinarySearch(side.Slot / 2)];
                band = Bounded(band, side.Deviation, isAsk: side.Slot % 2 == 1);
            }
        }
    }

    /// <summary>
    /// What a call gets on each dividend's eve, or a put just after it, carried to expiry on a forward of 1. An option is worth that much
    /// at any vol, so a bid below it bounds nothing.
    /// </summary>
    private static Span<(double Spot, double Strike)> SureExercises(
        OptionType type, in CarryPath path, Span<(double Spot, double Strike)> room)
    {
        double growth = room.IsEmpty ? 0 : path.Growth() / path.Years, left = path.Spot;
        int count = 0;
        for (int i = 0; i < room.Length && path.Pays(path.Dividends[i]); i++)
        {
            var (years, amount) = path.Dividends[i];
            double grown = double.Exp(growth * years), accrual = double.Pow(path.Discount, years / path.Years - 1);
            room[count++] = ((left * grown - (type == OptionType.Put ? amount : 0)) * accrual / path.Forward, accrual);
            left -= amount / grown;
        }

        return room[..count];
    }

    /// <summary>Lists the sides that bound something, bid first, says how many, and leaves the band without them.</summary>
    private static int Gather(
        in OptionQuote quote, int slot, ref VolBand band, in CarryPath path, ReadOnlySpan<(double Spot, double Strike)> dates,
        Span<SlotPrice> sides)
    {
        // An American option can be worth more than any European one.
        var (k, low, high, fault) = band;
        if (fault is not (BandFault.None or BandFault.BidAboveMaximum))
            return 0;

        var (type, strike, count) = (quote.Contract.Type, quote.Contract.Strike, 0);
        double moneyness = EuropeanBands.Moneyness(quote, 1 / path.Forward), rounding = Rounding * (1 + moneyness);
        var (bid, ask) = EuropeanBands.TimeValues(quote, moneyness, 1 / (path.Discount * path.Forward));
        double exercise = Payoff.Sign(type) * (path.Spot / path.Forward - moneyness) / path.Discount - Payoff.Intrinsic(type, 1, moneyness);
        band = new VolBand(k, 0, double.PositiveInfinity, ask < exercise - rounding ? BandFault.AskBelowIntrinsic : BandFault.None);
        foreach (var (spot, perStrike) in dates)
            exercise =
                double.MaxNative(exercise, Payoff.Sign(type) * (spot - perStrike * moneyness) - Payoff.Intrinsic(type, 1, moneyness));
        if (band.Fault == BandFault.None && bid > 0 && bid > exercise + rounding)
            sides[count++] = new SlotPrice(slot, strike, k, bid, fault == BandFault.None ? low : double.PositiveInfinity);
        if (band.Fault == BandFault.None && double.IsFinite(ask))
            sides[count++] = new SlotPrice(slot + 1, strike, k, ask, high);
        return count;
    }

    private static VolBand Bounded(in VolBand band, double deviation, bool isAsk) =>
        band.Fault != BandFault.None ? band
        : isAsk ? band with { Low = double.Min(band.Low, deviation), High = deviation }
        : double.IsFinite(deviation) ? band with { Low = deviation }
        : band with { Fault = BandFault.BidAboveMaximum };
}
