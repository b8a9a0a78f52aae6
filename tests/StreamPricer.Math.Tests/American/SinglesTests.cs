using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Tests.Pricing;

namespace StreamPricer.Math.Tests.American;

public class SinglesTests
{
    [Fact]
    public void Exp_OverSinglePrecisionsRange_IsRightToItsLastDigit()
    {
        double[] powers = [.. Enumerable.Range(-2560, 5120).Select(i => i / 32.0)], values = new double[powers.Length];

        for (int start = 0; start < powers.Length; start += Singles.Count)
            Singles.Exp(Singles.Load(powers, start)).Store(values, start);

        Assert.All(powers.Zip(values), pair => Closeness.Relative(double.Exp(pair.First), pair.Second, 1.2e-7));
    }
}
