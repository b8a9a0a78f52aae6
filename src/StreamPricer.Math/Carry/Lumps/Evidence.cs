using System.Numerics.Tensors;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Carry.Lumps;

/// <summary>A way for an accrual to depart from its background: a lump in a gap, or an expiry whose total is astray.</summary>
/// <param name="Gap">The gap, or the expiry that ends it; −1 for the total now.</param>
/// <param name="IsStray">Whether the next gap takes it back.</param>
internal readonly record struct Departure(int Gap, bool IsStray);

/// <summary>
/// How well an accrual is explained at one roughness, as a log likelihood with all sizes integrated out. With Q the precision of the
/// gaps' gains y, a term u of prior variance v has precision s = uᵀQu + 1/v and pull h = uᵀQy. It adds h²/2s − ln(sv)/2, and leaves
/// Q − Qu uᵀQ / s. A term whose size is log-uniform adds z²/2 − ln z instead, with z² = h²/s, less the cost of its being there at all.
/// </summary>
internal sealed class Evidence
{
    /// <summary>A lone lump must stand over four errors clear, so that forty gaps of a thousand stocks show about one by chance.</summary>
    public const double LumpCost = 7;

    /// <summary>A stray expiry is commoner, but its size has a Cauchy tail, so a large last step is rather a lump.</summary>
    private const double StrayCost = 4;

    private readonly Accrual accrual;
    private readonly SymmetricMatrix precision;
    private readonly double[] pulls, open, diagonal, beside, term;
    private readonly List<double[]> taken = [];
    private readonly double plainScore;
    private double[] overlaps = [];
    private int count;

    public Evidence(Accrual accrual, double roughness)
    {
        var gaps = accrual.Gaps;
        (this.accrual, Roughness) = (accrual, roughness);
        precision = accrual.Covariance(roughness, i => gaps[i].Error * gaps[i].Error);
        precision[0, 0] += accrual.StartError * accrual.StartError;
        double logDeterminant = precision.Invert();
        double[] gains = [.. gaps.Select((gap, i) => gap.Total - (i == 0 ? 0 : gaps[i - 1].Total))];
        pulls = precision.Times(gains);
        plainScore = -(TensorPrimitives.Dot(gains, pulls) + logDeterminant) / 2
            - double.Pow(double.Max(double.Log(roughness / accrual.Habit.UsualRoughness), 0), 2);
        (open, diagonal, beside, term) =
            (new double[gaps.Length], new double[gaps.Length], new double[gaps.Length], new double[gaps.Length]);
    }

    public double Roughness { get; }

    /// <summary>Scores a pattern, and adds to its departures those that raise the score.</summary>
    public Explanation Explain(Pattern pattern, bool extend)
    {
        Reset();
        double score = plainScore - pattern.Cost;
        foreach (var (column, variance) in pattern.Terms(accrual))
        {
            var (z, information) = Take(column, variance);
            score += z * z / 2
                - (double.IsFinite(variance) ? double.Log(information * variance) / 2 : double.Log(double.Max(double.Abs(z), 1)));
        }

        List<Departure> departures = [];
        foreach (var departure in pattern.Departures)
            Add(departure);
        while (extend && BestDeparture(pattern, departures) is { } next)
            Add(next);
        return new Explanation(this, pattern with { Departures = departures }, double.IsNaN(score) ? double.NegativeInfinity : score);

        void Add(Departure departure)
        {
            score += Gain(Take(Column(departure, term), double.PositiveInfinity).Z, departure.IsStray);
            departures.Add(departure);
        }
    }

    /// <summary>The sizes of a pattern's terms, then of its departures, with their covariance.</summary>
    public (double[] Sizes, SymmetricMatrix Covariance, double[][] Columns) Sizes(Pattern pattern)
    {
        (double[] Column, double Variance)[] terms =
        [
            .. pattern.Terms(accrual),
            .. pattern.Departures.Select(departure => (Column(departure, new double[pulls.Length]), double.PositiveInfinity)),
        ];
        var covariance = new SymmetricMatrix(terms.Length);
        for (int i = 0; i < terms.Length; i++)
        {
            double[] weighted = precision.Times(terms[i].Column);
            for (int j = 0; j < terms.Length; j++)
                covariance[i, j] = TensorPrimitives.Dot(weighted, terms[j].Column);
            covariance[i, i] = covariance[i, i] * (1 + 1e-10) + 1 / terms[i].Variance;
        }

        covariance.Invert();
        double[] sizes = covariance.Times([.. terms.Select(each => TensorPrimitives.Dot(each.Column, pulls))]);
        return (sizes, covariance, [.. terms.Select(each => each.Column)]);
    }

    /// <summary>The background's lasting rate in each gap, once lumps of these sizes are taken out.</summary>
    public double[] Rates(ReadOnlySpan<double> lumps)
    {
        double[] left = precision.Times(lumps), rates = new double[left.Length];
        double later = 0, rate = 0;
        for (int i = 0; i < left.Length; i++)
            later += left[i] = (pulls[i] - left[i]) * accrual.Gaps[i].Span;
        for (int i = 0; i < left.Length; i++)
        {
            double drift = Roughness * accrual.Gaps[i].Noise.Drift;
            rates[i] = rate += (drift * drift + (i == 0 ? accrual.RateError * accrual.RateError : 0)) * later;
            later -= left[i];
        }

        return rates;
    }

    public static double Gain(double z, bool isStray) =>
        z * z / 2 - (isStray ? 2 : 1) * double.Log(double.Max(double.Abs(z), 1)) - (isStray ? StrayCost : LumpCost);

    private static double[] Column(Departure departure, double[] column)
    {
        Array.Clear(column);
        if (departure.Gap >= 0)
            column[departure.Gap] = 1;
        if (departure.IsStray && departure.Gap + 1 < column.Length)
            column[departure.Gap + 1] = -1;
        return column;
    }

    private void Reset()
    {
        count = 0;
        pulls.CopyTo(open, 0);
        for (int i = 0; i < open.Length; i++)
            (diagonal[i], beside[i]) = (precision[i, i], i + 1 < open.Length ? precision[i, i + 1] : 0);
    }

    private (double Z, double Information) Take(double[] column, double variance)
    {
        if (count == taken.Count)
            taken.Add(new double[open.Length]);
        double[] row = taken[count];
        Array.Clear(row);
        double pull = 0, information = 1 / variance;
        var shares = Buffers.Take(ref overlaps, count);
        shares.Clear();
        for (int i = 0; i < column.Length; i++)
        {
            if (column[i] == 0)
                continue;
            pull += column[i] * open[i];
            Rows.Add(row, precision.Row(i), column[i]);
            for (int j = 0; j < shares.Length; j++)
                shares[j] += column[i] * taken[j][i];
        }

        for (int j = 0; j < shares.Length; j++)
            Rows.Add(row, taken[j], -shares[j]);
        information += TensorPrimitives.Dot(row, column);
        double scale = information > 0 ? 1 / double.Sqrt(information) : 0, z = pull * scale;
        Lanes.Run(new TakeKernel(this, row, scale, z), row.Length);
        for (int i = 1; i < row.Length; i++)
            beside[i - 1] -= row[i - 1] * row[i];

        count++;
        return (z, information);
    }

    private Departure? BestDeparture(Pattern pattern, List<Departure> departures)
    {
        // Every departure uses up a gap, and some must be left to show the background.
        if (departures.Count + 1 >= open.Length)
            return null;

        (Departure? Departure, double Gain) best = (null, 0);
        if (accrual.StartError > 0)
            Consider(new Departure(-1, IsStray: true), -open[0], diagonal[0], precision[0, 0]);
        for (int i = 0; i < open.Length; i++)
        {
            bool isLast = i + 1 == open.Length;
            double pull = open[i] - (isLast ? 0 : open[i + 1]), information = diagonal[i] + (isLast ? 0 : diagonal[i + 1] - 2 * beside[i]);
            Consider(new Departure(i, IsStray: true), pull, information, precision[i, i]);
            if (open[i] > accrual.Gaps[i].LeastLump * diagonal[i] && pattern.MayHoldLoneLump(accrual, i))
                Consider(new Departure(i, IsStray: false), open[i], diagonal[i], precision[i, i]);
        }

        return best.Departure;

        // What is left of a precision may be rounding alone.
        void Consider(Departure departure, double pull, double information, double whole)
        {
            if (information > 1e-9 * whole && pull * pull > 2 * (StrayCost + best.Gain) * information
                && Gain(pull / double.Sqrt(information), departure.IsStray) is var gain && gain > best.Gain)
            {
                best = (departure, gain);
            }
        }
    }

    private readonly struct TakeKernel(Evidence evidence, double[] row, double scale, double z) : ILaneKernel
    {
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T scaled = scale * T.Load(row, index);
            scaled.Store(row, index);
            (T.Load(evidence.open, index) - z * scaled).Store(evidence.open, index);
            (T.Load(evidence.diagonal, index) - scaled * scaled).Store(evidence.diagonal, index);
        }
    }
}

/// <summary>A pattern, with its score at one roughness.</summary>
internal sealed record Explanation(Evidence Evidence, Pattern Pattern, double Score)
{
    public Explanation OrBetter(Explanation other) => other.Score > Score ? other : this;
}
