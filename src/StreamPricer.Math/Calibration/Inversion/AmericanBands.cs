using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>Turns quotes into bands, with the early-exercise premium taken out of the American ones.</summary>
internal static class AmericanBands
{
    /// <summary>A price this near the value of exercise, on a forward of 1, is that value.</summary>
    private const double Rounding = 1e-12;

    /// <param name="quotes">Some of an expiry's quotes.</param>
    /// <param name="places">Their rising places among all of them; empty if they are all.</param>
    /// <param name="path">Its carry.</param>
    /// <param name="anchors">Two slots for each of the expiry's quotes, bid first.</param>
    /// <param name="allQuotes">How many quotes the expiry has.</param>
    /// <returns>The bands, valid until the thread's next call.</returns>
    public static Span<VolBand> Of(
        ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<int> places, in CarryPath path, PremiumAnchors anchors, int allQuotes)
    {
        var solver = AnchoredPrices.Shared;
        var exercise = solver.Exercise;
        solver.Begin(path, anchors, 2 * allQuotes);
        var early = (!solver.NeverPays(OptionType.Call), !solver.NeverPays(OptionType.Put));
        var bands = EuropeanBands.Shared.Of(quotes, path.Forward, path.Discount, skipped: early);
        foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
        {
            if (solver.NeverPays(type))
                continue;
            var sides = solver.Take(2 * quotes.Length);
            int count = 0;
            for (int i = 0; i < quotes.Length; i++)
            {
                if (quotes[i].Contract.Type == type && quotes[i].Contract.Exercise == ExerciseStyle.American)
                    count += Gather(quotes[i], 2 * (places.IsEmpty ? i : places[i]), ref bands[i], path, exercise, sides[count..]);
            }

            solver.Invert(type, sides[..count]);
            foreach (ref readonly var side in sides[..count])
            {
                ref var band = ref bands[places.IsEmpty ? side.Slot / 2 : places.BinarySearch(side.Slot / 2)];
                band = Bounded(band, side.Deviation, isAsk: side.Slot % 2 == 1);
            }
        }

        return bands;
    }

    /// <summary>
    /// Lists the sides that bound something, bid first, says how many, and leaves the band without them. A bid that the option is sure to
    /// be worth bounds nothing.
    /// </summary>
    private static int Gather(
        in OptionQuote quote, int slot, ref VolBand band, in CarryPath path, EarlyExercise exercise, Span<SlotPrice> sides)
    {
        // An American option can be worth more than any European one.
        var (k, _, _, fault) = band;
        if (fault is not (BandFault.None or BandFault.BidAboveMaximum))
            return 0;

        var (strike, count) = (quote.Contract.Strike, 0);
        double moneyness = EuropeanBands.Moneyness(quote, 1 / path.Forward), rounding = Rounding * (1 + moneyness);
        var (bid, ask) = EuropeanBands.TimeValues(quote, moneyness, 1 / (path.Discount * path.Forward));
        bool isTooCheap = ask < exercise.ExerciseValue(moneyness) - rounding;
        band = new VolBand(k, 0, double.PositiveInfinity, isTooCheap ? BandFault.AskBelowIntrinsic : BandFault.None);
        if (band.Fault == BandFault.None && bid > 0 && bid > exercise.SureValue(moneyness) + rounding)
            sides[count++] = new SlotPrice(slot, strike, k, bid);
        if (band.Fault == BandFault.None && double.IsFinite(ask))
            sides[count++] = new SlotPrice(slot + 1, strike, k, ask);
        return count;
    }

    private static VolBand Bounded(in VolBand band, double deviation, bool isAsk) =>
        band.Fault != BandFault.None ? band
        : isAsk ? band with { Low = double.Min(band.Low, deviation), High = deviation }
        : double.IsFinite(deviation) ? band with { Low = deviation }
        : band with { Fault = BandFault.BidAboveMaximum };
}
