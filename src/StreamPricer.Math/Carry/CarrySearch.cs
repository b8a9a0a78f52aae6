using StreamPricer.Math.American;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>A carry that fits an expiry's American pairs.</summary>
/// <param name="Line">Its forward and discount.</param>
/// <param name="Spot">Its spot.</param>
/// <param name="SpotVariance">The variance of the log spot, if that was sought.</param>
/// <param name="TypicalMiss">The median miss of the pairs, in half widths.</param>
/// <param name="Loss">How badly it fits the pairs and what was expected; infinite if the search failed.</param>
internal readonly record struct FoundCarry(ParityLine Line, double Spot, double SpotVariance, double TypicalMiss, double Loss)
{
    public static FoundCarry None => new(default, 0, 0, double.PositiveInfinity, double.PositiveInfinity);

    public bool Exists => double.IsFinite(Loss);

    public FoundCarry OrBetter(in FoundCarry other) => other.Loss < Loss ? other : this;
}

/// <summary>
/// Finds an American expiry's carry from afar, where most pairs miss and premiums are far from linear: damped Gauss-Newton steps
/// in the logarithms of the prepaid forward, the discount and the spot, on a Cauchy loss whose scale shrinks with the misses.
/// </summary>
internal readonly ref struct CarrySearch(ExpiryMarket expiry, AmericanParity parity, SpotRole role, bool rateIsKnown)
{
    private const int MaxSteps = 20;
    private const int Reweightings = 4;
    private const double LongestStep = 0.1;

    // What is expected before the pairs are seen: of the quoted spot, the rate, the yield, and a yield's worth of noise.
    private const double QuoteError = 0.01;
    private const double RateError = 0.05;
    private const double YieldError = 0.02;
    private const double YieldNoise = 1e-4;
    private const double Known = 1e-9;
    private const double Unknown = 10;

    private readonly double owed = expiry.DividendsOwed;

    /// <summary>
    /// Starts from the pairs as quoted; if that fails, from the expected yield; and then from an allowance for the premiums.
    /// </summary>
    public FoundCarry FromScratch(double spot)
    {
        double discount = double.Exp(expiry.LogDiscount);
        var plain = new ParityLine(expiry.Pairs.PrepaidNearTheMoney(discount), discount);
        var found = From(plain, spot);
        if (found.TypicalMiss < 1 || role == SpotRole.Future)
            return found;

        found = found.OrBetter(From(new ParityLine(spot * double.Exp(-expiry.Borrow * expiry.Years) - owed, discount), spot));
        if (found.TypicalMiss < 1)
            return found;

        // Premiums pull the forward towards the spot, and a forward well above the spot means a high rate.
        double growth = 1.5 * double.Log(plain.Forward / (spot - owed));
        discount = rateIsKnown ? discount : double.Min(discount, double.Exp(-growth));
        return found.OrBetter(From(new ParityLine((spot - owed) * double.Exp(growth) * discount, discount), spot));
    }

    public FoundCarry From(ParityLine line, double spot)
    {
        var best = FoundCarry.None;
        double scale = 0, loss = double.PositiveInfinity;
        Move move = default;
        for (int step = 0, halvings = 0; step < MaxSteps && halvings < 4 && line.IsSound && spot > 0; step++)
        {
            var path = expiry.PathTo(line.Forward, line.Discount, spot);
            parity.Linearize(expiry.Source.Quotes, expiry.Pairs, path, role);
            if (step > 0 && !(Loss(path, scale) < loss))
            {
                (halvings, move) = (halvings + 1, move.Times(0.5));
            }
            else
            {
                double typical = parity.TypicalMiss();
                (scale, halvings) = (double.Max(1, 3 * typical), 0);
                loss = Loss(path, scale);
                (move, double spotVariance) = Step(path, scale);
                best = new FoundCarry(line, path.Spot, spotVariance, typical, Loss(path, 1));
            }

            line = new ParityLine(best.Line.Prepaid * double.Exp(move.Prepaid), best.Line.Discount * double.Exp(move.Discount));
            spot = best.Spot * double.Exp(move.Spot);
            if (halvings == 0 && line.IsSound && parity.Covers(line, move.Spot) && move.Spot * move.Spot <= best.SpotVariance)
                return best with { Line = line, Spot = spot };
        }

        return best;
    }

    private static double Square(double value) => value * value;

    private double Loss(in CarryPath path, double scale)
    {
        double loss = 0;
        foreach (ref readonly var pair in parity.Pairs)
            loss += double.Log(1 + Square(pair.Residual(parity.Trial) / (scale * pair.HalfWidth)));
        var (rate, yield, quote) = Expectations(path);
        return loss + (double.Log(1 + Square(rate.Gap / rate.Error)) + double.Log(1 + Square(yield.Gap / yield.Error))
            + double.Log(1 + Square(quote.Gap / quote.Error))) / 3;
    }

    /// <summary>How far the log discount, the log of prepaid over spot, and the log spot fall short of what is expected.</summary>
    private (Expected Rate, Expected Yield, Expected Quote) Expectations(in CarryPath path)
    {
        double yieldError = role == SpotRole.Future ? Unknown : (YieldError + double.Abs(expiry.Borrow) / 4) * path.Years + YieldNoise;
        return (
            new Expected(expiry.LogDiscount - double.Log(path.Discount), (rateIsKnown ? Known : RateError) * path.Years),
            new Expected(double.Log(path.Spot / (parity.Trial.Prepaid + owed)) - expiry.Borrow * path.Years, yieldError),
            role != SpotRole.Sought ? new Expected(0, Known)
            : expiry.Source.Spot is { } quoted ? new Expected(double.Log(quoted / path.Spot), QuoteError)
            : new Expected(0, Unknown));
    }

    private (Move Move, double SpotVariance) Step(in CarryPath path, double scale)
    {
        var pairs = parity.Pairs;
        var (rate, yield, quote) = Expectations(path);
        Span<double> cells = stackalloc double[3 * 4], solved = [0, 0, 0];
        double variance = 0;
        Move move = default;
        for (int pass = 0; pass < Reweightings; pass++)
        {
            cells.Clear();
            var equations = new NormalEquations(cells, 3);
            equations.Add([0, 1, 0], rate.Gap, rate.Precision(move.Discount));
            equations.Add([1, 0, -1], yield.Gap, yield.Precision(move.Prepaid - move.Spot));
            equations.Add([0, 0, 1], quote.Gap, quote.Precision(move.Spot));
            for (int i = 0; i < pairs.Length; i++)
            {
                double perPrepaid = pairs[i].Shares * parity.Trial.Prepaid, perDiscount = -pairs[i].Bonds * path.Discount;
                var miss = new Expected(pairs[i].Residual(parity.Trial), scale * pairs[i].HalfWidth);
                double precision =
                    miss.Precision(perPrepaid * move.Prepaid + perDiscount * move.Discount + parity.SpotSlope(i) * move.Spot);
                equations.Add([perPrepaid, perDiscount, parity.SpotSlope(i)], miss.Gap, 3 * precision);
            }

            variance = equations.Solve(solved);
            move = new Move(solved[0], solved[1], solved[2]);
        }

        double length = double.Max(double.Abs(move.Prepaid), double.Max(double.Abs(move.Discount), double.Abs(move.Spot)));
        return (move.Times(double.Min(1, LongestStep / length)), variance);
    }

    /// <summary>Changes of the logarithms of the prepaid forward, the discount and the spot.</summary>
    private readonly record struct Move(double Prepaid, double Discount, double Spot)
    {
        public Move Times(double share) => new(share * Prepaid, share * Discount, share * Spot);
    }

    private readonly record struct Expected(double Gap, double Error)
    {
        /// <summary>Its weight once a move has closed some of the gap.</summary>
        public double Precision(double closed) => 1 / (Error * Error + Square(Gap - closed));
    }
}
