using System.Numerics.Tensors;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>What an expiry's pairs depend on. Its dividends before the last move together, as a schedule's do.</summary>
internal enum Lever
{
    LogSpot,
    Rate,
    Borrow,
    LastAmount,
    LastTime,
    EarlierAmounts,
    EarlierTimes,
}

/// <summary>By how much one expiry's pairs miss a carry, and how that changes with it.</summary>
/// <param name="Pairs">The pairs.</param>
/// <param name="Misses">Quoted call less put, less the model's at the vol that the out-of-the-money one gives.</param>
/// <param name="Slopes">For each <see cref="Lever"/>, the change of the model's call less put.</param>
/// <param name="Variance">The variance at the money that those vols give.</param>
internal sealed record PairMisses(QuotedPair[] Pairs, double[] Misses, double[][] Slopes, ExpiryVariance? Variance)
{
    /// <summary>Mids scatter by at least this share of their half widths: half of what a price anywhere in the spread would.</summary>
    private const double LeastScatter = 0.3;

    /// <summary>A pair that misses by so many scatters has half its weight.</summary>
    private const double Tail = 3;

    /// <summary>Neighbouring quotes come from the same few makers, so their errors do not average away without limit.</summary>
    private const double IndependentPairs = 10;

    /// <summary>A Cauchy loss, in half widths.</summary>
    public double Loss => Pairs.Select((pair, i) => double.Log(1 + double.Pow(Misses[i] / (0.6 * pair.HalfWidth), 2))).Sum();

    /// <summary>Whether the pairs are typically missed by over half their half widths.</summary>
    public bool IsPoor => Loss > Pairs.Length / 2.0;

    /// <summary>Each pair's precision, from how they scatter about the miss that they share.</summary>
    public double[] Precisions()
    {
        double shared = Robust.Median([.. Misses]);
        double[] scatters = [.. Pairs.Select((pair, i) => double.Abs(Misses[i] - shared) / pair.HalfWidth)];
        double scatter = double.Max(LeastScatter, Pairs.Length < 3 ? 1 : 1.5 * Robust.Median([.. scatters]));
        return
        [
            .. Pairs.Select((pair, i) => 1 / (1 + Pairs.Length / IndependentPairs)
                / (double.Pow(scatter * pair.HalfWidth, 2) * double.Pow(1 + double.Pow(scatters[i] / (Tail * scatter), 2), 2))),
        ];
    }

    /// <summary>The change of the borrow that these pairs alone ask for.</summary>
    public Belief BorrowChange()
    {
        double[] precisions = Precisions(), slopes = Slopes[(int)Lever.Borrow];
        Belief change = default;
        for (int i = 0; i < Misses.Length; i++)
            change += new Belief(precisions[i] * slopes[i] * slopes[i], precisions[i] * slopes[i] * Misses[i]);
        return change;
    }

    public PairMisses AtOwnBorrow() =>
        BorrowChange() is { IsKnown: true } change ? After(lever => lever == Lever.Borrow ? change.Mean : 0) : this;

    /// <summary>The misses that are left, to first order, once each lever has moved.</summary>
    public PairMisses After(Func<Lever, double> move)
    {
        double[] left = [.. Misses];
        foreach (var lever in Enum.GetValues<Lever>())
            TensorPrimitives.MultiplyAdd(Slopes[(int)lever], -move(lever), left, left);
        return this with { Misses = left };
    }
}
