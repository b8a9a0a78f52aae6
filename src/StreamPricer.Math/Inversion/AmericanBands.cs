using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Inversion;

/// <summary>Takes the early-exercise premium out of the bands of American quotes.</summary>
internal static class AmericanBands
{
    /// <summary>A price this near the value of exercise, on a forward of 1, is that value.</summary>
    private const double Rounding = 1e-12;

    /// <param name="quotes">An expiry's quotes.</param>
    /// <param name="path">Its carry.</param>
    /// <param name="bands">Holds the quotes' bands as European options, and gets their own.</param>
    /// <param name="batch">Working space.</param>
    public static void Correct(ReadOnlySpan<OptionQuote> quotes, in CarryPath path, Span<VolBand> bands, AmericanBatch batch)
    {
        foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
        {
            batch.Begin(type, path, 2 * quotes.Length);
            if (batch.Exercise.NeverPays)
                continue;
            for (int i = 0; i < quotes.Length; i++)
            {
                if (quotes[i].Contract.Type == type && quotes[i].Contract.Exercise == ExerciseStyle.American)
                    bands[i] = Gather(quotes[i], i, bands[i], path, batch);
            }

            if (batch.Count == 0)
                continue;
            batch.Solve();
            for (int side = 0; side < batch.Count; side++)
            {
                ref var band = ref bands[batch.Tags[side] / 2];
                band = Bounded(band, batch.Deviations[side], isAsk: batch.Tags[side] % 2 == 1);
            }
        }
    }

    /// <summary>Adds the sides that bound something to the batch, bid first, and gives the band without them.</summary>
    private static VolBand Gather(in OptionQuote quote, int index, in VolBand european, in CarryPath path, AmericanBatch batch)
    {
        // An American option can be worth more than any European one.
        bool aboveEuropean = european.Fault == BandFault.BidAboveMaximum;
        if (european.Fault != BandFault.None && !aboveEuropean)
            return european;

        double k = european.LogMoneyness, moneyness = EuropeanBands.Moneyness(quote, 1 / path.Forward);
        var (bid, ask) = EuropeanBands.TimeValues(quote, moneyness, 1 / (path.Discount * path.Forward));
        double exercise = batch.Exercise.ExerciseValue(moneyness), rounding = Rounding * (1 + moneyness);
        if (ask < exercise - rounding)
            return new VolBand(k, 0, double.PositiveInfinity, BandFault.AskBelowIntrinsic);
        if (bid > 0 && bid > exercise + rounding)
            batch.Add(2 * index, k, bid, aboveEuropean ? double.PositiveInfinity : european.Low);
        if (double.IsFinite(ask))
            batch.Add(2 * index + 1, k, ask, european.High);
        return new VolBand(k, 0, double.PositiveInfinity);
    }

    private static VolBand Bounded(in VolBand band, double deviation, bool isAsk) =>
        band.Fault != BandFault.None ? band
        : isAsk ? band with { Low = double.Min(band.Low, deviation), High = deviation }
        : double.IsFinite(deviation) ? band with { Low = deviation }
        : band with { Fault = BandFault.BidAboveMaximum };
}
