using System.Runtime.CompilerServices;

namespace StreamPricer.Math.Carry;

/// <summary>
/// Fits the parity line to an expiry's pairs. A pair pulls the line gently towards the middle of its bounds, hard as the line
/// nears one of them, and less and less once it is clearly missed. The pull is continuous in the quotes, so the fit is steady.
/// </summary>
/// <param name="Line">The fitted line.</param>
/// <param name="ForwardError">One standard deviation of the forward at a known discount, relative.</param>
/// <param name="DiscountPrecision">The inverse variance of the discount that the pairs alone give.</param>
/// <param name="DiscountPull">That precision, times the distance from the line's discount to the pairs' own.</param>
/// <param name="Agreeing">How many pairs' bounds the line meets.</param>
/// <param name="Pivot">How the best prepaid forward moves with the discount.</param>
internal readonly record struct ParityFit(
    ParityLine Line, double ForwardError, double DiscountPrecision, double DiscountPull, int Agreeing, double Pivot)
{
    // In half widths: where the pull stiffens, and where it peaks.
    private const double Shoulder = 0.6;
    private const double Edge = 1.1;
    private const double Stiffness = 8;
    private const double PeakPull = Edge + Stiffness * (Edge - Shoulder);

    /// <summary>A true price lies anywhere within its bounds: the variance of a uniform law, in half widths.</summary>
    private const double Variance = 1.0 / 3;

    private const double IndependentPairs = 20;
    private const int MaxSteps = 30;
    private const double SettledErrors = 0.02;

    public bool IsUsable => Line.IsSound && ForwardError < 1;

    /// <summary>The fit at a given discount. Within an error of the fitted one, it needs no pass over the pairs.</summary>
    public ParityFit Refit(ReadOnlySpan<ParityPair> pairs, double discount)
    {
        double turn = discount - Line.Discount;
        var line = new ParityLine(Line.Prepaid + Pivot * turn, discount);
        return DiscountPrecision * turn * turn < 1 ? this with { Line = line } : Solve(pairs, line, 0);
    }

    /// <param name="pairs">The pairs, whose half widths are positive.</param>
    /// <param name="start">A line that most of them agree with.</param>
    /// <param name="discountError">How far the discount is expected to lie from the start's; 0 holds it.</param>
    public static ParityFit Solve(ReadOnlySpan<ParityPair> pairs, ParityLine start, double discountError)
    {
        double pivot = start.Forward, prior = Variance / (discountError * discountError);
        var line = start;
        for (int step = 1; ; step++)
        {
            // The unknowns are the line's height at the pivot, and its discount.
            var sums = Sums.Of(pairs, line, pivot);
            double lean = sums.Cross / sums.Height;
            double precision = double.Max(sums.Turn - lean * sums.Cross, 0), pull = sums.TurnPull - lean * sums.HeightPull;
            double turn = discountError > 0 ? (pull + prior * (start.Discount - line.Discount)) / (precision + prior) : 0;
            double rise = sums.HeightPull / sums.Height - lean * turn;
            line = new ParityLine(line.Prepaid + rise + pivot * turn, line.Discount + turn);

            double moved = sums.HeightPull * sums.HeightPull / sums.Height + precision * turn * turn;
            if (moved > SettledErrors * SettledErrors && step < MaxSteps)
                continue;

            // Neighbouring quotes come from the same few makers, so their errors do not average away without limit.
            double variance = Variance * (1 + sums.Agreeing / IndependentPairs);
            double error = double.Sqrt(variance / sums.Information) / line.Prepaid;
            return new ParityFit(line, error, precision / variance, (pull - precision * turn) / variance, sums.Agreeing, pivot - lean);
        }
    }

    /// <summary>The pull of a pair that the line misses by <paramref name="miss"/> half widths, and a bound on its slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Pull, double Stiffness) Influence(double miss)
    {
        double size = double.Abs(miss);
        if (size <= Shoulder)
            return (miss, 1);
        if (size <= Edge)
            return (double.CopySign(size + Stiffness * (size - Shoulder), miss), 1 + Stiffness);

        double fade = Edge / size;
        fade *= fade;
        double stiffness = PeakPull / Edge * fade * fade * fade;
        return stiffness > 0 ? (stiffness * miss, stiffness) : (0, 0);
    }

    private readonly record struct Sums(
        double Height, double Cross, double Turn, double HeightPull, double TurnPull, double Information, int Agreeing)
    {
        public static Sums Of(ReadOnlySpan<ParityPair> pairs, ParityLine line, double pivot)
        {
            double heights = 0, crosses = 0, turns = 0, heightPull = 0, turnPull = 0, information = 0;
            int agreeing = 0;
            foreach (ref readonly var pair in pairs)
            {
                double scale = 1 / pair.HalfWidth, miss = pair.Residual(line) * scale;
                double height = pair.Shares * scale, turn = (pair.Shares * pivot - pair.Bonds) * scale;
                var (pull, stiffness) = Influence(miss);
                information += double.MinNative(stiffness, 1) * height * height;
                heights += stiffness * height * height;
                crosses += stiffness * height * turn;
                turns += stiffness * turn * turn;
                heightPull += pull * height;
                turnPull += pull * turn;
                agreeing += double.Abs(miss) <= Edge ? 1 : 0;
            }

            return new Sums(heights, crosses, turns, heightPull, turnPull, information, agreeing);
        }
    }
}
