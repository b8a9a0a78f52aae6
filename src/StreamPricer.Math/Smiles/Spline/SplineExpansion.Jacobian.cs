using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using StreamPricer.Math.Numerics.Simd;
using static StreamPricer.Math.Smiles.SmileGrid;
using static StreamPricer.Math.Smiles.Spline.SplineBasis;

namespace StreamPricer.Math.Smiles.Spline;

// The chain rule from each node's partial derivatives, through the integrals, to the coefficients.
internal sealed partial class SplineExpansion
{
    private readonly double[] steps = new double[Window * Nodes], ownParts = new double[Window * Nodes];

    /// <summary>[node, coefficient]: the steps, with zeros outside each node's window.</summary>
    private readonly double[] stretches = new double[Nodes * Size];

    /// <summary>Writes [node, coefficient]: the derivatives of <see cref="LogDeviations"/>.</summary>
    public void WriteJacobian(Span<double> jacobian)
    {
        jacobian.Clear();
        Lanes.Run(new DistanceKernel(this), Nodes);
        Span<double> atMoney = stackalloc double[Size];
        TensorPrimitives.Multiply(AtMoney, 0.5, atMoney);
        AddChain(jacobian, onDistance, onAmplitude, atMoney);
        if (!HasSecondTerm)
            return;

        Lanes.Run(new TransportKernel(this), Nodes);
        for (int i = 0; i < Size; i++)
            atMoney[i] = -moneyDeviation / 4 * (AtMoney[i] * moneySlope + SlopeAtMoney[i] / scale);
        AddChain(jacobian, onTransport, onTransport, atMoney);
    }

    /// <summary>Adds to each node's row a running integral's share, the money's, and the node's own.</summary>
    private void AddChain(
        Span<double> jacobian, ReadOnlySpan<double> onIntegral, ReadOnlySpan<double> onMoney, ReadOnlySpan<double> atMoney)
    {
        // All single numbers are put in place first. A vector read just after them would have to wait for each.
        for (int node = 0; node < Nodes; node++)
        {
            int start = node * Size + WindowStarts[node];
            Span<double> own = jacobian.Slice(start, Window), stretch = stretches.AsSpan(start, Window);
            ReadOnlySpan<double> step = steps.AsSpan(node, WindowSpan + 1), part = ownParts.AsSpan(node, WindowSpan + 1);
            (stretch[0], stretch[1], stretch[2], stretch[3]) = (step[0], step[Nodes], step[2 * Nodes], step[3 * Nodes]);
            (stretch[4], stretch[5], stretch[6]) = (step[4 * Nodes], step[5 * Nodes], step[6 * Nodes]);
            (own[0], own[1], own[2], own[3]) = (own[0] + part[0], own[1] + part[Nodes], own[2] + part[2 * Nodes], own[3] + part[3 * Nodes]);
            (own[4], own[5], own[6]) = (own[4] + part[4 * Nodes], own[5] + part[5 * Nodes], own[6] + part[6 * Nodes]);
        }

        for (int column = 0; column < Size; column += Vector256<double>.Count)
        {
            var money = Vector256.Create(atMoney[column..]);
            for (int direction = -1; direction <= 1; direction += 2)
            {
                var integral = Vector256<double>.Zero;
                for (int node = direction < 0 ? FirstCallNode - 1 : FirstCallNode; node is >= 0 and < Nodes; node += direction)
                {
                    var cells = jacobian.Slice(node * Size + column, Vector256<double>.Count);
                    integral += Vector256.Create<double>(stretches.AsSpan(node * Size + column, Vector256<double>.Count));
                    (Vector256.Create<double>(cells) + money * onMoney[node] + integral * onIntegral[node]).CopyTo(cells);
                }
            }
        }
    }

    /// <summary>What each B-spline of a node's window adds to the distance over its stretch, and to the amplitude at the node.</summary>
    private readonly struct DistanceKernel(SplineExpansion e) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T first = OnValue<T>(index), second = OnValue<T>(Nodes + index), third = OnValue<T>(2 * Nodes + index);
            T own = T.Load(e.onAmplitude, index) * 0.5;
            for (int at = index; at < Window * Nodes; at += Nodes)
            {
                const int next = Window * Nodes;
                var b = new ReadOnlySpan<double>(Values, at, GaussPoints * next + T.Count);
                (first * T.Load(b, 0) + second * T.Load(b, next) + third * T.Load(b, 2 * next)).Store(e.steps, at);
                (own * T.Load(b, 3 * next)).Store(e.ownParts, at);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private T OnValue<T>(int at)
            where T : struct, ILanes<T> => T.Load(Weights, at) * -e.scale / T.Load(e.deviations, at);
    }

    /// <summary>The same for the transport integral, and for its end term at the node.</summary>
    private readonly struct TransportKernel(SplineExpansion e) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            for (int at = index; at < Window * Nodes; at += Nodes)
            {
                T step = 0;
                for (int point = 0; point <= GaussPoints; point++)
                {
                    T deviation = T.Load(e.deviations, point * Nodes + index), slope = T.Load(e.slopes, point * Nodes + index);
                    T value = T.Load(Values, point * Window * Nodes + at), tilt = T.Load(Slopes, point * Window * Nodes + at) / e.scale;
                    T integrand = deviation * ((slope * slope + 1) * value + 2 * slope * tilt) * 0.125;
                    if (point < GaussPoints)
                        step -= T.Load(Weights, point * Nodes + index) * e.scale * integrand;
                    else
                        (T.Load(e.onTransport, index) * deviation * (slope * value + tilt) * 0.25).Store(e.ownParts, at);
                }

                step.Store(e.steps, at);
            }
        }
    }
}
