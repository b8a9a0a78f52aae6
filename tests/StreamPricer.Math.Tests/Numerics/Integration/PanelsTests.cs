using StreamPricer.Math.Numerics.Integration;

namespace StreamPricer.Math.Tests.Numerics.Integration;

public class PanelsTests
{
    [Fact]
    public void Walk_OverASharpPeak_ResolvesIt() => AssertIntegral(2 * double.Atan(1e3), x => 1e-3 / (1e-6 + x * x), -1, 1);

    [Fact]
    public void Walk_Downwards_ChangesSign() => AssertIntegral(1 - double.Exp(5), double.Exp, 5, 0);

    [Fact]
    public void Walk_OverAnUndeclaredJumpNearAnEnd_FindsIt() => AssertIntegral(1.9999, x => x < 1e-4 ? 1 : 2, 0, 1);

    [Fact]
    public void Walk_OverNoise_GivesUp() =>
        Assert.Contains("too rough", Assert.Throws<ArithmeticException>(() => Integrate(x => double.Sin(1e9 * x), 0, 1)).Message);

    [Fact]
    public void Walk_OverNaN_SaysSo() =>
        Assert.Contains("not finite", Assert.Throws<ArithmeticException>(() => Integrate(double.Sqrt, -1, 1)).Message);

    private static void AssertIntegral(double expected, Func<double, double> function, double from, double to)
    {
        var result = Integrate(function, from, to);
        Assert.Equal(1, result.Once / expected, 1e-12);

        // The integral of f times its own running integral is half the square of the whole.
        Assert.Equal(1, result.Twice / (expected * expected / 2), 1e-12);
    }

    private static Iterated Integrate(Func<double, double> function, double from, double to)
    {
        var integrand = new Iterated(function);
        Panels.Walk(ref integrand, [from, to]);
        return integrand;
    }

    private sealed class Iterated(Func<double, double> function) : IPanelIntegrand
    {
        private double once;

        public double Once => once;

        public double Twice { get; private set; }

        public int Count => 1;

        public int GroupSize => 1;

        public void Sample(double at, Span<double> values) => values[0] = function(at);

        public void Advance(double width, ReadOnlySpan<NodeValues> values) =>
            Twice += width * Lobatto.Mean(values[0] * Lobatto.Accumulate(values[0], width, ref once));
    }
}
