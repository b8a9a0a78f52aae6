using System.Numerics.Tensors;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Calibration.Learning;

/// <summary>What is believed of the response at one tenor. Each part's coefficient is Slide × the smile's slope + Own.</summary>
/// <param name="Slide">See <see cref="TenorResponse.Slide"/>.</param>
/// <param name="Own">What sliding leaves over.</param>
/// <param name="Variance">Of the whole, at the money.</param>
internal readonly record struct ResponseEstimate(double Slide, Shape Own, double Variance)
{
    /// <summary>Ratios from 0 to 2 are all known, so a slide of ±1 is within two deviations.</summary>
    private const double SlidePrior = 0.6;

    /// <summary>How much narrower a narrow prior is: enough that it stands for next to no response.</summary>
    private const double Narrow = 0.2;

    /// <summary>The level's is about what local vol gives an index. On a smile with no skew it is all the response there can be.</summary>
    private static readonly Shape OwnPrior = new(0.2, 0.12, 0.05);

    /// <summary>
    /// The posterior mean. Each of the four unknowns is normal about zero, with even odds on its wide prior and its narrow one.
    /// So what might be noise is shrunk nearly away, and what stands clear of it is kept nearly whole.
    /// </summary>
    /// <param name="seen">Each part's least-squares coefficient.</param>
    /// <param name="noise">Its variance.</param>
    /// <param name="slope">The smile's mean slope.</param>
    public static ResponseEstimate Of(Shape seen, Shape noise, Shape slope)
    {
        // What the slide may do to the level comes out of the level's own prior, down to half of it.
        double level = OwnPrior.Level * OwnPrior.Level, bySlide = SlidePrior * slope.Level;
        var ownPrior = OwnPrior with { Level = double.Sqrt(double.Max(level - bySlide * bySlide, level / 4)) };

        const int Cases = 1 << 4;
        Span<ResponseEstimate> estimates = stackalloc ResponseEstimate[Cases];
        Span<double> odds = stackalloc double[Cases];
        for (int i = 0; i < Cases; i++)
        {
            double Width(int unknown) => (i >> unknown & 1) == 0 ? 1 : Narrow;
            (estimates[i], odds[i]) = Given(SlidePrior * Width(0), ownPrior * new Shape(Width(1), Width(2), Width(3)), seen, noise, slope);
        }

        TensorPrimitives.Subtract(odds, TensorPrimitives.Max<double>(odds), odds);
        TensorPrimitives.SoftMax<double>(odds, odds);
        var (slide, own, squares) = (0.0, default(Shape), 0.0);
        for (int i = 0; i < Cases; i++)
        {
            double money = estimates[i].For(slope).AtTheMoney;
            slide += odds[i] * estimates[i].Slide;
            own += odds[i] * estimates[i].Own;
            squares += odds[i] * (estimates[i].Variance + money * money);
        }

        double mean = (slide * slope + own).AtTheMoney;
        return new(slide, own, double.Max(0, squares - mean * mean));
    }

    /// <summary>The coefficients on a smile with this slope.</summary>
    public Shape For(Shape slope) => Slide * slope + Own;

    /// <summary>As it is published, to as many digits as could matter.</summary>
    public TenorResponse At(double days)
    {
        var (level, tilt, bend) = Own.Powers;
        return new(days, Short(Slide), Short(level), Short(tilt), Short(bend), Short(double.Sqrt(Variance)));

        // Adding zero drops the sign of a negative one.
        static double Short(double value) => double.Round(value, 5) + 0.0;
    }

    /// <summary>The exact posterior under normal priors: the slide with the own parts integrated out, and then those given it.</summary>
    private static (ResponseEstimate, double LogLikelihood) Given(double slidePrior, Shape ownPrior, Shape seen, Shape noise, Shape slope)
    {
        Shape prior = ownPrior * ownPrior, spread = prior + noise, shrinkage = noise / spread;
        double precision = 1 / (slidePrior * slidePrior) + (slope * slope / spread).Sum, slide = (slope * seen / spread).Sum / precision;

        Shape ownVariance = shrinkage * prior;
        double throughSlide = (shrinkage * slope).AtTheMoney;
        double variance = ownVariance.Level + ownVariance.Bend + throughSlide * throughSlide / precision;

        double distance = (seen * seen / spread).Sum - slide * slide * precision;
        double determinant = spread.Level * spread.Tilt * spread.Bend * precision * slidePrior * slidePrior;
        return (new(slide, prior / spread * (seen - slide * slope), variance), -(distance + double.Log(determinant)) / 2);
    }
}
