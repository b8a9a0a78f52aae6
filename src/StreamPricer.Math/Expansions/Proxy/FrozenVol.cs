using StreamPricer.Math.Differentiation;
using StreamPricer.Math.Models;
using StreamPricer.Math.Numerics.Integration;

namespace StreamPricer.Math.Expansions.Proxy;

/// <summary>A local vol frozen at one level of the forward: a(t, ln F) for a log-normal proxy, Σ(t, F) for a normal one.</summary>
internal struct FrozenVol(LocalVolModel model, ForwardFrame frame, ProxyKind proxy, double level) : IPanelIntegrand
{
    private OmegaIntegrals integrals;

    public readonly int Count => 3;

    public readonly int GroupSize => 3;

    /// <summary>What makes a derivative as large as the vol itself, so that the three integrands share a scale.</summary>
    private readonly double Unit => proxy == ProxyKind.Normal ? level : 1;

    public OmegaIntegrals Integrate()
    {
        double[] knots = frame.Knots;
        if (frame.IsPiecewiseConstant)
        {
            for (int i = 1; i < knots.Length; i++)
                integrals = integrals.Then(knots[i] - knots[i - 1], At((knots[i - 1] + knots[i]) / 2));
        }
        else
        {
            Panels.Walk(ref this, knots);
        }

        return integrals.Variance > 0 && double.IsFinite(integrals.C3)
            ? integrals
            : throw new ArithmeticException(FormattableString.Invariant($"The local vol at {level} is zero or not finite."));
    }

    public readonly void Sample(double at, Span<double> values)
    {
        var (v, p, q) = OmegaIntegrals.Integrands(At(at));
        (values[0], values[1], values[2]) = (v, p * Unit, q * Unit * Unit);
    }

    public void Advance(double width, ReadOnlySpan<NodeValues> values) =>
        integrals = integrals.Then(width, values[0], values[1] * (1 / Unit), values[2] * (1 / (Unit * Unit)));

    private readonly Dual At(double time)
    {
        Dual forward = proxy == ProxyKind.Normal ? Dual.Variable(level) : Dual.LogVariable(level);
        Dual vol = model.Vol<Dual>(time, frame.Spot<Dual>(time, forward));
        return proxy == ProxyKind.Normal ? vol * forward : vol;
    }
}
