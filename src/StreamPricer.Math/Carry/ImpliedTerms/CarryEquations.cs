using System.Numerics.Tensors;
using StreamPricer.Math.Carry.Lumps;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>A step from one <see cref="CarryModel"/> to a better one.</summary>
/// <param name="Model">The better one, with the errors of its dividends.</param>
/// <param name="Misses">Each expiry's misses there, to first order.</param>
/// <param name="Gain">By how much the step lowers the log likelihood, to first order.</param>
internal sealed record CarryMove(CarryModel Model, PairMisses[] Misses, double Gain);

/// <summary>
/// One Gauss-Newton step for a whole chain's carry, with its dividends in given windows. Rates are smooth, borrow is persistent,
/// and dividends on a schedule are alike; the pairs decide the rest.
/// </summary>
internal sealed class CarryEquations
{
    /// <summary>A quoted spot is usually in step with the options to this share, and now and then far out.</summary>
    public const double QuoteError = 5e-4;

    /// <summary>Premiums are near enough linear over this much rate, and this share of a dividend's window or amount.</summary>
    private const double LongestRateStep = 0.03;
    private const double LongestShare = 0.4;

    /// <summary>Most dividends are the same as the one before, and a few are a tenth more.</summary>
    private const double NextSizeError = 0.04;

    /// <summary>Most stocks cost less than this a year to borrow, and a few a hundred times more.</summary>
    private const double UsualBorrow = 0.003;

    private const double Known = 1e-7;

    private readonly CarryModel model;
    private readonly SymmetricMatrix precision;
    private readonly double[] pull;
    private readonly int expiries;

    private CarryEquations(CarryModel model)
    {
        (this.model, expiries) = (model, model.Rates.Length);
        pull = new double[1 + 2 * expiries + 2 * model.Dividends.Length];
        precision = new SymmetricMatrix(pull.Length);
    }

    private static int LogSpot => 0;

    /// <param name="model">Where the step starts.</param>
    /// <param name="misses">Each expiry's, there.</param>
    /// <param name="accrual">The yield, as it was searched for lumps.</param>
    /// <param name="lumps">What that search found.</param>
    /// <param name="quotedSpot">The quoted spot, if there is one.</param>
    /// <param name="ratesAreKnown">Whether the model's rates are to stay.</param>
    public static CarryMove? Step(
        CarryModel model, PairMisses[] misses, Accrual accrual, FoundLumps lumps, double? quotedSpot, bool ratesAreKnown)
    {
        var equations = new CarryEquations(model);
        for (int i = 0; i < misses.Length; i++)
            equations.AddPairs(i, misses[i]);
        double gap = double.Log((quotedSpot ?? model.Spot) / model.Spot);
        equations.Add([LogSpot], [1], gap, quotedSpot is null ? 1 : double.Hypot(QuoteError, gap));
        equations.AddRates(accrual, ratesAreKnown);
        equations.AddBorrows(accrual, lumps);
        equations.AddDividends(accrual.Habit);
        return equations.Solve(misses);
    }

    private static int Rate(int expiry) => 1 + expiry;

    private int Borrow(int expiry) => 1 + expiries + expiry;

    private int Amount(int dividend) => 1 + 2 * expiries + 2 * dividend;

    private int Time(int dividend) => Amount(dividend) + 1;

    private int LastDividend(int expiry) => Array.FindLastIndex(model.Dividends, dividend => dividend.Gap <= expiry);

    /// <summary>Adds the reading that a sum of the unknowns' changes is <paramref name="value"/>.</summary>
    private void Add(ReadOnlySpan<int> unknowns, ReadOnlySpan<double> slopes, double value, double error)
    {
        precision.AddOuter(unknowns, slopes, 1 / (error * error));
        for (int i = 0; i < unknowns.Length; i++)
            pull[unknowns[i]] += slopes[i] * value / (error * error);
    }

    /// <summary>The unknowns that an expiry depends on, each with its lever and its share of that.</summary>
    private List<(int Unknown, Lever Lever, double Share)> Levers(int expiry)
    {
        List<(int, Lever, double)> levers = [(LogSpot, Lever.LogSpot, 1), (Rate(expiry), Lever.Rate, 1), (Borrow(expiry), Lever.Borrow, 1)];
        for (int j = 0, last = LastDividend(expiry); j <= last; j++)
        {
            levers.Add(j == last ? (Amount(j), Lever.LastAmount, 1) : (Amount(j), Lever.EarlierAmounts, 1.0 / last));
            levers.Add(j == last ? (Time(j), Lever.LastTime, 1) : (Time(j), Lever.EarlierTimes, 1.0 / last));
        }

        return levers;
    }

    private void AddPairs(int expiry, PairMisses misses)
    {
        var levers = Levers(expiry);
        int[] unknowns = [.. levers.Select(lever => lever.Unknown)];
        double[] precisions = misses.Precisions(), slopes = new double[unknowns.Length];
        for (int i = 0; i < precisions.Length; i++)
        {
            for (int j = 0; j < slopes.Length; j++)
                slopes[j] = levers[j].Share * misses.Slopes[(int)levers[j].Lever][i];
            Add(unknowns, slopes, misses.Misses[i], 1 / double.Sqrt(precisions[i]));
        }
    }

    private void AddRates(Accrual accrual, bool areKnown)
    {
        double[] rates = model.Rates;
        for (int i = 0; i < expiries; i++)
        {
            double step = double.Sqrt(accrual.Gaps[i].End) - double.Sqrt(accrual.Start(i));
            if (areKnown)
                Add([Rate(i)], [1], 0, Known);
            else if (i == 0)
                Add([Rate(i)], [1], -rates[i], RateCurve.PriorError);
            else
                Add([Rate(i - 1), Rate(i)], [-1, 1], rates[i - 1] - rates[i], double.Sqrt(RateCurve.Roughness * step));
        }
    }

    private void AddBorrows(Accrual accrual, FoundLumps lumps)
    {
        // The covariance is that of each gap's own borrow, and the unknowns are their running sums.
        var inverse = accrual.Covariance(lumps.Roughness, i => lumps.Strays[i] * lumps.Strays[i]);
        inverse.Invert();
        double At(int i, int j) => i < expiries && j < expiries ? inverse[i, j] : 0;
        for (int i = 0; i < expiries; i++)
        {
            for (int j = 0; j < expiries; j++)
            {
                double weight = At(i, j) - At(i + 1, j) - At(i, j + 1) + At(i + 1, j + 1);
                precision[Borrow(i), Borrow(j)] += weight;
                pull[Borrow(i)] -= weight * model.Borrows[j];
            }
        }

        // Cauchy's law, as the normal one that pulls as hard at the borrow in hand.
        var (years, borrow) = (accrual.Gaps[expiries / 2].End, model.Borrows[expiries / 2]);
        if (!model.IsDear)
            Add([Borrow(expiries / 2)], [1], -borrow, double.Hypot(UsualBorrow * years, borrow) / double.Sqrt(2));
    }

    private void AddDividends(Habit habit)
    {
        var all = model.Dividends;
        for (int j = 0, before = -1; j < all.Length; j++)
        {
            var dividend = all[j];
            double width = dividend.Latest - dividend.Earliest;
            Add([Amount(j)], [1], 0, dividend.IsGiven ? 0.1 * dividend.Size + Known : 0.1 * model.Spot);

            // A schedule is placed once, by its first window.
            bool follows = dividend.Due is not null && before >= 0;
            Add([Time(j)], [1], follows ? 0 : dividend.Earliest + width / 2 - dividend.Time, width / 2 + Known);
            if (dividend.Due is not { } due)
                continue;
            if (before >= 0 && all[before] is { Due: { } dueBefore } earlier)
            {
                double size = (earlier.Size + dividend.Size) / 2;
                Add([Amount(before), Amount(j)], [-1, 1], earlier.Size - dividend.Size, NextSizeError * size + Known);
                Add([Time(before), Time(j)], [-1, 1], due - dueBefore - (dividend.Time - earlier.Time), habit.DateError);
            }

            before = j;
        }
    }

    private CarryMove? Solve(PairMisses[] misses)
    {
        if (!double.IsFinite(precision.Invert()))
            return null;

        double[] move = precision.Times(pull);
        for (int j = 0; j < model.Dividends.Length; j++)
        {
            var dividend = model.Dividends[j];
            double reach = LongestShare * (dividend.Latest - dividend.Earliest);
            Hold(move, Time(j), dividend.Within(dividend.Time + double.Clamp(move[Time(j)], -reach, reach)) - dividend.Time);
            Hold(move, Amount(j), double.Max(move[Amount(j)], -(1 - LongestShare) * dividend.Size));
        }

        double longest = Enumerable.Range(0, expiries)
            .Max(i => double.Abs(move[Rate(i)]) / (LongestRateStep + double.Abs(model.Rates[i]) / 2));
        TensorPrimitives.Multiply(move, 1 / double.Max(longest, 1), move);
        var next = new CarryModel(
            model.Spot * double.Exp(move[LogSpot]),
            [.. model.Rates.Select((rate, i) => rate + move[Rate(i)])],
            [.. model.Borrows.Select((borrow, i) => borrow + move[Borrow(i)])],
            [
                .. model.Dividends.Select((dividend, j) => dividend with
                {
                    Time = dividend.Within(dividend.Time + move[Time(j)]),
                    Size = double.Max(dividend.Size + move[Amount(j)], LongestShare * dividend.Size),
                    TimeError = double.Sqrt(precision[Time(j), Time(j)]),
                    Error = double.Sqrt(precision[Amount(j), Amount(j)]),
                }),
            ])
        { IsDear = model.IsDear, SpotError = double.Sqrt(precision[LogSpot, LogSpot]) };
        return new CarryMove(next, [.. misses.Select(Left)], TensorPrimitives.Dot(move, pull) / 2);

        PairMisses Left(PairMisses before, int expiry)
        {
            var levers = Levers(expiry);
            return before.After(which => levers.Sum(lever => lever.Lever == which ? lever.Share * move[lever.Unknown] : 0));
        }
    }

    /// <summary>Sets one unknown's change, and the others' to the best that go with it.</summary>
    private void Hold(double[] move, int unknown, double change)
    {
        double shortfall = (change - move[unknown]) / precision[unknown, unknown];
        TensorPrimitives.MultiplyAdd(precision.Row(unknown), shortfall, move, move);
    }
}
