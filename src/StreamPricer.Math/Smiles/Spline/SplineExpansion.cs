using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamPricer.Math.Expansions;
using StreamPricer.Math.Numerics.Simd;
using static StreamPricer.Math.Smiles.SmileGrid;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>
/// The heat-kernel expansion of one spline curve at every node, and its exact derivatives. It is scratch space:
/// each <see cref="Evaluate"/> replaces the last.
/// </summary>
/// <remarks>
/// The curve is ℓ(k) = ln ν, with ν = local vol × √years at log-moneyness k, so that years drop out. For dS = S σ dW,
/// Gatheral et al.'s (3.17)-(3.19) need only the distance δ = ∫ dk/ν, the amplitude (ℓ(0) + ℓ(k))/2, and
/// δ u1/u0 = ∫ Q/a = [ν ℓ′/4] - ∫ ν (ℓ′² + 1)/8 dk, with each integral from the money to k.
/// </remarks>
internal sealed partial class SplineExpansion
{
    /// <summary>From a node's first B-spline to its last, in a [B-spline, node] table.</summary>
    private const int WindowSpan = (Window - 1) * Nodes;

    [ThreadStatic]
    private static SplineExpansion? ofThread;

    private readonly double[] windows = new double[Window * Nodes];
    private readonly double[] deviations = new double[Points * Nodes], slopes = new double[Points * Nodes], nodeLogs = new double[Nodes];
    private readonly double[] distances = new double[Nodes], drifts = new double[Nodes];
    private readonly double[] values = new double[Nodes], firsts = new double[Nodes], seconds = new double[Nodes];
    private readonly double[] onMoneyness = new double[Nodes], onDistance = new double[Nodes];
    private readonly double[] onAmplitude = new double[Nodes], onTransport = new double[Nodes];
    private double scale, moneyLog, moneyDeviation, moneySlope, moneyCurvature;
    private double firstWeight, secondWeight;

    public static SplineExpansion OfThread => ofThread ??= new();

    /// <summary>ln(vol × √years) at each node; NaN where the expansion is not positive.</summary>
    public ReadOnlySpan<double> LogDeviations => values;

    /// <summary>σ1 T/σ0 at each node.</summary>
    public ReadOnlySpan<double> FirstTerms => firsts;

    /// <summary>σ2 T²/σ0 at each node, after an evaluation at order 2. Lower orders save the work of the curve's slopes.</summary>
    public ReadOnlySpan<double> SecondTerms => seconds;

    private bool HasSecondTerm => secondWeight > 0;

    /// <param name="coefficients">The curve.</param>
    /// <param name="scale">Its unit of log-moneyness.</param>
    /// <param name="order">How many terms follow the leading one.</param>
    /// <param name="width">The vector width, if not the widest.</param>
    /// <param name="reach">How many nodes on either side of the money are wanted. The others' results are then not to be read.</param>
    public SplineExpansion Evaluate(ReadOnlySpan<double> coefficients, double scale, int order, LaneWidth? width = null, int reach = Nodes)
    {
        int first = int.Max(0, FirstCallNode - reach), end = int.Min(Nodes, FirstCallNode + reach);
        (this.scale, firstWeight, secondWeight) = (scale, order >= 1 ? 1 : 0, order >= 2 ? 1 : 0);
        moneyLog = TensorPrimitives.Dot(coefficients, AtMoney);
        moneyDeviation = double.Exp(moneyLog);
        moneySlope = TensorPrimitives.Dot(coefficients, SlopeAtMoney) / scale;
        moneyCurvature = TensorPrimitives.Dot(coefficients, CurvatureAtMoney) / (scale * scale);

        // The curve is taken relative to the money, where the terms cancel, so that its level adds no rounding.
        Span<double> relative = stackalloc double[Size];
        for (int i = 0; i < relative.Length; i++)
            relative[i] = coefficients[i] - moneyLog;
        for (int node = first; node < end; node++)
        {
            ReadOnlySpan<double> own = relative.Slice(WindowStarts[node], Window);
            var column = windows.AsSpan(node, WindowSpan + 1);
            (column[0], column[Nodes], column[2 * Nodes], column[3 * Nodes]) = (own[0], own[1], own[2], own[3]);
            (column[4 * Nodes], column[5 * Nodes], column[6 * Nodes]) = (own[4], own[5], own[6]);
        }

        Lanes.Run(new StretchKernel(this), first, end, width ?? Lanes.Widest);
        SumFromTheMoney(distances.AsSpan(0, end), first);
        if (HasSecondTerm)
            SumFromTheMoney(drifts.AsSpan(0, end), first);
        Lanes.Run(new TermsKernel(this), first, end, width ?? Lanes.Widest);
        return this;
    }

    /// <summary>Moving the forward moves only the integrals' lower ends, the amplitude's first half and the moneyness.</summary>
    public double[] ForwardResponse()
    {
        double transportRate = moneyDeviation * (moneyCurvature / 4 + (moneySlope * moneySlope - 1) / 8);
        var response = new double[Nodes];
        for (int node = 0; node < Nodes; node++)
        {
            response[node] = onAmplitude[node] * moneySlope / 2 - onMoneyness[node] - onDistance[node] / moneyDeviation
                - onTransport[node] * transportRate;
        }

        return response;
    }

    private static void SumFromTheMoney(Span<double> stretches, int first)
    {
        double above = 0, below = 0;
        for (int node = FirstCallNode; node < stretches.Length; node++)
            stretches[node] = above += stretches[node];
        for (int node = FirstCallNode - 1; node >= first; node--)
            stretches[node] = below += stretches[node];
    }

    /// <summary>The curve at a node's points, and the two integrals over its stretch.</summary>
    private readonly struct StretchKernel(SplineExpansion e) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T distance = 0, drift = 0;
            var windows = e.windows.AsSpan(index, WindowSpan + T.Count);
            for (int point = 0; point < GaussPoints; point++)
            {
                T deviation = T.Exp(Combine<T>(windows, Values, point, index)) * e.moneyDeviation;
                T weight = T.Load(Weights, point * Nodes + index) * e.scale;
                deviation.Store(e.deviations, point * Nodes + index);
                distance += weight / deviation;
                if (e.HasSecondTerm)
                {
                    T slope = Combine<T>(windows, Slopes, point, index) / e.scale;
                    slope.Store(e.slopes, point * Nodes + index);
                    drift -= weight * deviation * (slope * slope + 1) * 0.125;
                }
            }

            T nodeLog = Combine<T>(windows, Values, GaussPoints, index);
            nodeLog.Store(e.nodeLogs, index);
            distance.Store(e.distances, index);
            drift.Store(e.drifts, index);
            if (e.HasSecondTerm)
            {
                (T.Exp(nodeLog) * e.moneyDeviation).Store(e.deviations, GaussPoints * Nodes + index);
                (Combine<T>(windows, Slopes, GaussPoints, index) / e.scale).Store(e.slopes, GaussPoints * Nodes + index);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T Combine<T>(ReadOnlySpan<double> windows, double[] table, int point, int index)
            where T : struct, ILanes<T>
        {
            var c = windows[..(WindowSpan + T.Count)];
            var b = new ReadOnlySpan<double>(table, point * Window * Nodes + index, WindowSpan + T.Count);
            T even = T.Load(c, 0) * T.Load(b, 0) + T.Load(c, 2 * Nodes) * T.Load(b, 2 * Nodes);
            T odd = T.Load(c, Nodes) * T.Load(b, Nodes) + T.Load(c, 3 * Nodes) * T.Load(b, 3 * Nodes);
            even += T.Load(c, 4 * Nodes) * T.Load(b, 4 * Nodes) + T.Load(c, 6 * Nodes) * T.Load(b, 6 * Nodes);
            return even + odd + T.Load(c, 5 * Nodes) * T.Load(b, 5 * Nodes);
        }
    }

    /// <summary>y = ln σ0 + ln(1 + first + second), and its partial derivatives in k, δ, the amplitude and δ u1/u0.</summary>
    private readonly struct TermsKernel(SplineExpansion e) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            const int atNode = GaussPoints * Nodes;
            T k = T.Load(NodeOffsets, index) * e.scale, distance = T.Load(e.distances, index), inverse = 1 / distance;
            T ends = (T.Load(e.deviations, atNode + index) * T.Load(e.slopes, atNode + index) - e.moneyDeviation * e.moneySlope) * 0.25;
            T transport = e.HasSecondTerm ? (ends + T.Load(e.drifts, index)) * inverse : 0;
            var (leading, first, second) = HeatKernelTerms<T>.From(k, distance, T.Load(e.nodeLogs, index) * 0.5 + e.moneyLog, transport);
            T sum = 1 + e.firstWeight * first + e.secondWeight * second;
            T.Log(leading * sum).Store(e.values, index);
            first.Store(e.firsts, index);
            second.Store(e.seconds, index);

            T q = inverse * inverse, share = 1 / sum, onSecond = e.secondWeight * share;
            T onFirst = e.firstWeight * share + onSecond * 3 * (first - q);
            T onLogLeading = 1 - onFirst * q + onSecond * q * leading * leading * 0.25;
            (onLogLeading / k).Store(e.onMoneyness, index);
            (onFirst * q).Store(e.onAmplitude, index);
            (onSecond * q * inverse).Store(e.onTransport, index);
            (-(onLogLeading + 2 * onFirst * first + onSecond * (q * transport + 2 * second - 3 * first * first)) * inverse)
                .Store(e.onDistance, index);
        }
    }
}
