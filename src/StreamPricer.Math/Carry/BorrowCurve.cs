using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>
/// The even yield that each forward leaves after the dividends: ln(spot / (prepaid forward + dividends' value)) / years. Over a few days
/// that is mostly the noise of the forward and of a spot out of step, so a line through the near expiries gives the spot's offset, and
/// the yield where an expiry's own says little.
/// </summary>
internal readonly record struct BorrowCurve(double Offset, double OffsetVariance, double ShortYield)
{
    /// <summary>How far one expiry's yield lies from the short one.</summary>
    private const double YieldSpread = 0.005;

    /// <summary>How far any lies from zero.</summary>
    private const double YieldError = 0.5;

    // How far the spot is out of step: the one implied by American quotes, and usually a quoted one.
    private const double ImpliedSpotError = 5e-5;
    private const double QuotedSpotError = 3e-4;

    /// <returns>Null if no expiry has its own forward, or only one has and there is no spot.</returns>
    public static BorrowCurve? Of(ReadOnlySpan<ExpiryCarry> expiries)
    {
        var (count, spotError) = (0, double.PositiveInfinity);
        foreach (var expiry in expiries)
        {
            if (!expiry.Forgone.IsKnown)
                continue;
            count++;
            if (SpotOf(expiry) is not null)
                spotError = double.Min(spotError, expiry.Pairs.HasAmerican ? ImpliedSpotError : QuotedSpotError);
        }

        if (count < (double.IsFinite(spotError) ? 1 : 2))
            return null;

        // A quoted spot that the forwards deny counts for less.
        var curve = Line(expiries, spotError == ImpliedSpotError || count == 1 ? spotError : double.PositiveInfinity);
        curve = count == 1 || spotError != QuotedSpotError ? curve : Line(expiries, double.Hypot(spotError, Denied(curve)));
        return double.IsFinite(curve.Offset + curve.ShortYield) ? curve : null;

        static double Denied(BorrowCurve free) => double.Abs(free.Offset) > 3 * double.Sqrt(free.OffsetVariance) ? 10 * free.Offset : 0;
    }

    /// <summary>
    /// The numerator of an expiry's yield, with a spot of 1 if there is none. It is unknown unless the forward is its own.
    /// </summary>
    public static Belief Forgone(ExpiryCarry expiry)
    {
        var (market, (forward, error, _)) = (expiry.Market, expiry.Forward);
        if (!expiry.OwnForward.LogForward.IsKnown || forward == 0 || market.Terms.SeparateFutures)
            return default;
        double whole = forward * expiry.Discount + market.Terms.DividendValue(market.Years, market.Rate - market.Borrow);
        return Belief.Of(double.Log((SpotOf(expiry) ?? 1) / whole), error + 1e-6);
    }

    public Belief At(ExpiryCarry expiry)
    {
        var own = expiry.Forgone.Shifted(-Offset).Blurred(OffsetVariance);
        double years = expiry.Market.Years;
        return new Belief(own.Precision * years * years, own.Weighted * years) + Belief.Of(ShortYield, YieldSpread);
    }

    private static double? SpotOf(ExpiryCarry expiry) =>
        (expiry.Pairs.HasAmerican ? expiry.Market.Spot : null) ?? expiry.Source.Spot;

    private static BorrowCurve Line(ReadOnlySpan<ExpiryCarry> expiries, double spotError)
    {
        var equations = new NormalEquations(stackalloc double[2 * 3], 2);
        equations.Add([1, 0], 0, 1 / (YieldError * YieldError));
        equations.Add([0, 1], 0, 1 / (spotError * spotError));
        foreach (var expiry in expiries)
        {
            double years = expiry.Market.Years;
            if (expiry.Forgone.IsKnown)
                equations.Add([years, 1], expiry.Forgone.Mean, expiry.Forgone.Blurred(YieldSpread * YieldSpread * years * years).Precision);
        }

        Span<double> line = [0, 0];
        double variance = equations.Solve(line);
        return new BorrowCurve(line[1], variance, line[0]);
    }
}
