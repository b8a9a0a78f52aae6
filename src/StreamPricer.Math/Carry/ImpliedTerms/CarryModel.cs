using StreamPricer.Math.American;
using StreamPricer.Math.Carry.Lumps;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>The carry of a whole chain.</summary>
/// <param name="Spot">The spot that the options were quoted at.</param>
/// <param name="Rates">Each expiry's zero rate.</param>
/// <param name="Borrows">Each expiry's even yield, times its years.</param>
/// <param name="Dividends">In order, with sizes in cash.</param>
internal sealed record CarryModel(double Spot, double[] Rates, double[] Borrows, Lump[] Dividends)
{
    /// <summary>Whether the stock is taken to be hard to borrow, or to yield much, so that no borrow is a surprise.</summary>
    public bool IsDear { get; init; }

    /// <summary>One standard deviation of the log spot.</summary>
    public double SpotError { get; init; }

    public ExpiryTerms TermsOf(int expiry, PairSample sample) => new(
        sample.Years,
        Spot * sample.SpotShare,
        Rates[expiry],
        Borrows[expiry],
        [.. Dividends.Where(dividend => dividend.Gap <= expiry).Select(dividend => (dividend.Time, dividend.Size))]);
}

/// <summary>One expiry's part of a <see cref="CarryModel"/>.</summary>
internal readonly record struct ExpiryTerms(
    double Years, double Spot, double Rate, double Borrow, (double Years, double Amount)[] Dividends)
{
    /// <summary>Prices' slopes change little over this much rate or yield, log spot, and share of a dividend.</summary>
    private const double NearRate = 0.003, NearSpot = 0.001, NearShare = 0.08;

    /// <summary>A date's slopes change on the scale of its distance from now or from expiry, or else of these years.</summary>
    private const double DateScale = 0.1;

    /// <summary>Whether the slopes of prices at other terms of the same expiry serve for these.</summary>
    public bool IsNear(ExpiryTerms other)
    {
        double years = Years;
        return double.Abs(Rate - other.Rate) < NearRate && double.Abs(Borrow - other.Borrow) < NearRate * Years
            && double.Abs(Spot / other.Spot - 1) < NearSpot && Dividends.Length == other.Dividends.Length
            && Dividends.Zip(other.Dividends).All(pair => pair is var (own, was)
                && double.Abs(own.Amount - was.Amount) <= NearShare * own.Amount
                && double.Abs(own.Years - was.Years) <= NearShare * double.Min(double.Min(own.Years, years - own.Years), DateScale));
    }

    public CarryPath Path(EventLumps events) =>
        CarryPath.FromSpot(Years, Spot, double.Exp(-Rate * Years), Rate * Years - Borrow, Dividends) with { Events = events };

    /// <summary>The logarithm of the spot over the prepaid forward: all that a holder of the forward goes without.</summary>
    public double Forgone => double.Log(Spot / Path(default).Forward) + Rate * Years;
}
