using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>Turns quotes into bands as if none could be exercised early.</summary>
internal sealed class EuropeanBands
{
    private const double MaxMoneyness = 1e100;

    [ThreadStatic]
    private static EuropeanBands? own;

    private VolBand[] bands = [];
    private double[] numbers = [];

    /// <summary>The thread's own working space.</summary>
    public static EuropeanBands Shared => own ??= new();

    /// <summary>The band of one quote.</summary>
    public static VolBand Of(in OptionQuote quote, double forward, double discount)
    {
        double moneyness = Moneyness(quote, 1 / forward), k = double.Log(moneyness);
        var (bid, ask) = TimeValues(quote, moneyness, 1 / (discount * forward));
        var fault = FaultOf(quote, moneyness, bid, ask);
        if (fault != BandFault.None)
            return new VolBand(k, 0, double.PositiveInfinity, fault);
        double high = HasCeiling(ask, moneyness) ? UnitBlack.Deviation(k, ask) : double.PositiveInfinity;
        return new VolBand(k, UnitBlack.Deviation(k, bid), high);
    }

    /// <summary>
    /// The bid and the ask less the intrinsic value, undiscounted and on a forward of 1: by parity, prices of the out-of-the-money option.
    /// A missing ask is infinite.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Bid, double Ask) TimeValues(in OptionQuote quote, double moneyness, double perPrepaid)
    {
        double scale = quote.Contract.Premium == PremiumUnit.Cash ? perPrepaid : 1;
        double intrinsic = double.MaxNative(quote.Contract.Type == OptionType.Call ? 1 - moneyness : moneyness - 1, 0);
        return (quote.Bid * scale - intrinsic, quote.Ask > 0 ? quote.Ask * scale - intrinsic : double.PositiveInfinity);
    }

    /// <summary>The bands of all quotes, valid until the next call.</summary>
    /// <param name="quotes">The quotes.</param>
    /// <param name="forward">Their forward.</param>
    /// <param name="discount">Their discount factor.</param>
    /// <param name="skipped">The American options that are to be inverted otherwise. Their bands get only a place and a fault.</param>
    public Span<VolBand> Of(ReadOnlySpan<OptionQuote> quotes, double forward, double discount, (bool Calls, bool Puts) skipped = default)
    {
        int count = quotes.Length, sides = 0;
        var result = Buffers.Take(ref bands, count);
        var scratch = Buffers.Take(ref numbers, 8 * count);
        Span<double> moneyness = scratch[..count], logs = scratch.Slice(count, count), ks = scratch.Slice(2 * count, 2 * count);
        Span<double> prices = scratch.Slice(4 * count, 2 * count), deviations = scratch[(6 * count)..];
        double perForward = 1 / forward, perPrepaid = 1 / (discount * forward);
        for (int i = 0; i < count; i++)
            moneyness[i] = Moneyness(quotes[i], perForward);
        TensorPrimitives.Log(moneyness, logs);

        // Only the sides that bound something are inverted; a NaN marks where each result goes.
        for (int i = 0; i < count; i++)
        {
            var (bid, ask) = TimeValues(quotes[i], moneyness[i], perPrepaid);
            var fault = FaultOf(quotes[i], moneyness[i], bid, ask);
            double low = 0, high = double.PositiveInfinity;
            bool isWanted = fault == BandFault.None && !(quotes[i].Contract.Exercise == ExerciseStyle.American
                && (quotes[i].Contract.Type == OptionType.Call ? skipped.Calls : skipped.Puts));
            if (isWanted && bid > 0)
                (ks[sides], prices[sides++], low) = (logs[i], bid, double.NaN);
            if (isWanted && HasCeiling(ask, moneyness[i]))
                (ks[sides], prices[sides++], high) = (logs[i], ask, double.NaN);
            result[i] = new VolBand(logs[i], low, high, fault);
        }

        UnitBlack.Deviations(ks[..sides], prices[..sides], deviations[..sides]);
        sides = 0;
        foreach (ref var band in result)
        {
            double low = double.IsNaN(band.Low) ? deviations[sides++] : band.Low;
            double high = double.IsNaN(band.High) ? deviations[sides++] : band.High;
            band = new VolBand(band.LogMoneyness, double.MinNative(low, high), high, band.Fault);
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Moneyness(in OptionQuote quote, double perForward) =>
        double.MinNative(double.MaxNative(quote.Contract.Strike * perForward, 1 / MaxMoneyness), MaxMoneyness);

    /// <summary>Whether some vol gives more than this price, by a margin that rounding leaves intact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool HasCeiling(double timeValue, double moneyness) => timeValue < (1 - 1e-12) * double.MinNative(moneyness, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static BandFault FaultOf(in OptionQuote quote, double moneyness, double bid, double ask) =>
        quote.IsWithdrawal ? BandFault.Withdrawn
        : quote.Ask > 0 && quote.Bid > quote.Ask ? BandFault.Crossed
        : !(ask > 0) ? BandFault.AskBelowIntrinsic
        : !HasCeiling(bid, moneyness) ? BandFault.BidAboveMaximum
        : BandFault.None;
}
