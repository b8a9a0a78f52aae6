using StreamPricer.Math.American;
using StreamPricer.Math.Lumps;

namespace StreamPricer.Math.ImpliedTerms;

/// <summary>The carry of a whole chain.</summary>
/// <param name="Spot">The spot that the options were quoted at.</param>
/// <param name="Rates">Each expiry's zero rate.</param>
/// <param name="Borrows">Each expiry's even yield, times its years.</param>
/// <param name="Dividends">In order, with sizes in cash.</param>
internal sealed record CarryModel(double Spot, double[] Rates, double[] Borrows, Lump[] Dividends)
{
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
    public CarryPath Path(EventLumps events) =>
        CarryPath.FromSpot(Years, Spot, double.Exp(-Rate * Years), Rate * Years - Borrow, Dividends) with { Events = events };

    /// <summary>The logarithm of the spot over the prepaid forward: all that a holder of the forward goes without.</summary>
    public double Forgone => double.Log(Spot / Path(default).Forward) + Rate * Years;
}
