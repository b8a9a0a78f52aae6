using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Tests.Pricing;

public class NormalTests
{
    public static TheoryData<int> Widths => [.. Enum.GetValues<LaneWidth>().Select(width => (int)width)];

    [Theory]
    [MemberData(nameof(Widths))]
    public void CdfAndMillsRatio_KeepTheirDigitsInBothTails(int width)
    {
        var truth = PricingTruth.Normal;
        var kernel = new Kernel([.. truth.Select(row => row.X)], new double[truth.Length], new double[truth.Length]);
        Lanes.Run(kernel, truth.Length, (LaneWidth)width);
        for (int i = 0; i < truth.Length; i++)
        {
            Closeness.Relative(truth[i].Cdf, kernel.Cdf[i], 2e-15, truth[i]);
            Closeness.Relative(truth[i].Mills, kernel.Mills[i], 2e-15, truth[i]);
        }
    }

    [Fact]
    public void Cdf_OfInfinitiesAndNaN()
    {
        Assert.Equal(0, Normal.Cdf(double.NegativeInfinity));
        Assert.Equal(1, Normal.Cdf(double.PositiveInfinity));
        Assert.Equal(double.NaN, Normal.Cdf(double.NaN));
        Assert.Equal(double.NaN, Normal.Pdf(double.NaN));
    }

    private sealed record Kernel(double[] X, double[] Cdf, double[] Mills) : ILaneKernel
    {
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            Normal.Cdf(T.Load(X, index)).Store(Cdf, index);
            Normal.MillsRatio(T.Load(X, index)).Store(Mills, index);
        }
    }
}
