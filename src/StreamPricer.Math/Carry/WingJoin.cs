using StreamPricer.Math.American;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Carry;

/// <summary>
/// The forward of an expiry whose calls and puts share no strike. A wrong forward lifts one wing's vols and lowers the other's,
/// so the right one is that at which the quotes nearest the money lie on one parabola.
/// </summary>
internal static class WingJoin
{
    private const int QuotesPerWing = 4;
    private const int MaxSteps = 20;

    // As shares of the vol, with the log-strike in deviations: the usual sizes of a smile's terms, and of what a parabola misses.
    private const double SkewError = 0.3;
    private const double CurvatureError = 0.1;
    private const double ShapeError = 0.003;
    private const double WingError = 0.01;

    /// <returns>The forward's logarithm; unknown unless both wings have a two-sided quote.</returns>
    public static Belief LogForward(in ExpiryMarket expiry, double discount)
    {
        var quotes = expiry.Source.Quotes;
        double forward = FirstGuess(quotes, discount);
        if (forward is not (> 1e-140 and < 1e140))
            return default;

        Span<int> chosen = stackalloc int[2 * QuotesPerWing];
        int calls = Nearest(quotes, OptionType.Call, forward, chosen);
        chosen = chosen[..(calls + Nearest(quotes, OptionType.Put, forward, chosen[calls..]))];
        Span<double> smile = [0, 0, 0, 0];
        for (int step = 0; step < MaxSteps; step++)
        {
            double variance = Step(quotes, chosen, expiry.PathTo(forward, discount), smile, doubting: step > 1);
            if (!(variance > 0 && double.IsFinite(smile[^1])))
                break;
            forward *= double.Exp(double.Clamp(smile[^1], -0.2, 0.2));
            if (step > 1 && smile[^1] * smile[^1] < 1e-4 * variance)
                return variance < 0.01 && forward is > 1e-150 and < 1e150 ? Belief.Of(double.Log(forward), double.Sqrt(variance)) : default;
        }

        return default;
    }

    /// <summary>A Gauss-Newton step: leaves the parabola's three terms and the log forward's move, and gives its variance.</summary>
    private static double Step(
        ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<int> chosen, in CarryPath path, Span<double> smile, bool doubting)
    {
        Span<VolBand> bands = stackalloc VolBand[chosen.Length];
        double level = double.PositiveInfinity;
        for (int i = 0; i < chosen.Length; i++)
        {
            bands[i] = BandOf(quotes[chosen[i]], path);
            if (bands[i].Low > 0)
                level = double.Min(level, (bands[i].Low + bands[i].High) / 2);
        }

        var equations = new NormalEquations(stackalloc double[4 * 5], 4);
        equations.Add([0, 1, 0, 0], 0, 1 / (SkewError * SkewError));
        equations.Add([0, 0, 1, 0], 0, 1 / (CurvatureError * CurvatureError));
        for (int i = 0; i < chosen.Length; i++)
        {
            var (k, low, high, _) = bands[i];
            if (low == 0 || double.IsInfinity(high))
                continue;

            double deviation = (low + high) / 2, x = k / level, d1 = deviation / 2 - k / deviation;
            double sign = quotes[chosen[i]].Contract.Type == OptionType.Call ? 1 : -1;
            double deltaOverVega = sign * Normal.Cdf(sign * d1) / Normal.Pdf(d1);
            double error = (high - low) / (3 * level) + ShapeError + WingError * double.Abs(x * x * x);
            double miss = doubting ? (deviation / level - smile[0] - x * (smile[1] + x * smile[2])) / (3 * error) : 0;
            if (double.IsFinite(deltaOverVega))
                equations.Add([1, x, x * x, deltaOverVega / level], deviation / level, 1 / (error * error * (1 + miss * miss)));
        }

        return equations.Solve(smile);
    }

    /// <summary>Out of the money a premium is a small share of the price, so two rounds of taking that share out suffice.</summary>
    private static VolBand BandOf(in OptionQuote quote, in CarryPath path)
    {
        var band = EuropeanBands.Of(quote, path.Forward, path.Discount);
        for (int round = 0; round < 2 && quote.Contract.Exercise == ExerciseStyle.American && double.IsFinite(band.High); round++)
        {
            var (type, strike, vol) = (quote.Contract.Type, quote.Contract.Strike, (band.Low + band.High) / (2 * double.Sqrt(path.Years)));
            double european = Black.Price(type, path.Forward, strike, path.Years, vol, path.Discount);
            double share = european > 0 ? european / (european + AmericanValuation.Premium(type, strike, vol, path)) : 1;
            band = EuropeanBands.Of(quote with { Bid = share * quote.Bid, Ask = share * quote.Ask }, path.Forward, path.Discount);
        }

        return band;
    }

    /// <summary>Parity between the neighbouring call and put nearest the money, as if they shared the strike between them.</summary>
    private static double FirstGuess(ReadOnlySpan<OptionQuote> quotes, double discount)
    {
        double forward = 0, least = double.PositiveInfinity;
        for (int i = 0, before = -1; i < quotes.Length; i++)
        {
            if (!quotes[i].IsTwoSided)
                continue;
            if (before >= 0 && quotes[before].Contract.Type != quotes[i].Contract.Type)
            {
                double gap = quotes[i].Contract.Strike - quotes[before].Contract.Strike, strike = quotes[i].Contract.Strike - gap / 2;
                double difference = SignedMid(quotes[i], strike, discount) + SignedMid(quotes[before], strike, discount);
                if (double.Abs(difference) + gap < least)
                    (forward, least) = (strike + difference, double.Abs(difference) + gap);
            }

            before = i;
        }

        return forward;
    }

    private static double SignedMid(in OptionQuote quote, double forward, double discount) =>
        (quote.Bid + quote.Ask) / 2 * (quote.Contract.Type == OptionType.Call ? 1 : -1)
        * (quote.Contract.Premium == PremiumUnit.Cash ? 1 / discount : forward);

    private static int Nearest(ReadOnlySpan<OptionQuote> quotes, OptionType type, double forward, Span<int> chosen)
    {
        int above = 0, count = 0;
        while (above < quotes.Length && quotes[above].Contract.Strike < forward)
            above++;
        for (int below = above - 1; count < QuotesPerWing && (below >= 0 || above < quotes.Length);)
        {
            bool up = below < 0
                || (above < quotes.Length && quotes[above].Contract.Strike - forward < forward - quotes[below].Contract.Strike);
            int next = up ? above++ : below--;
            if (quotes[next].IsTwoSided && quotes[next].Contract.Type == type)
                chosen[count++] = next;
        }

        return count;
    }
}
