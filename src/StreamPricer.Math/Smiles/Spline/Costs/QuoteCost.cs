using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Numerics.Simd;

namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>
/// How a miss is charged. A curve far from its quotes goes through these in turn, because the last would take every one
/// of them for an outlier.
/// </summary>
internal enum QuoteLoss
{
    /// <summary>About the absolute miss, with every spread widened, so that no tight bad quote can lead.</summary>
    Coarse,

    /// <summary>About the absolute miss in each quote's own spread, five times as steep outside it.</summary>
    Close,

    /// <summary>A pull to the mid, a wall just inside the bid and the ask, and nothing at all for an outlier.</summary>
    Final,
}

/// <summary>What an expiry's quotes charge for its curve, in χ². It is scratch space, shared by all that a thread fits.</summary>
internal sealed class QuoteCost
{
    private const double MidWeight = QuoteTargets.MidPrecision;

    private const double WallWeight = 200, CloseWallWeight = 80, WallInset = 0.2;

    /// <summary>A curve that is less far into a wall than this share of the half spread may only have been left there by a step.</summary>
    private const double Pressing = 0.03;

    /// <summary>The most that any one quote can charge in the final loss.</summary>
    private const double Ceiling = 250;

    private const double CoarseWidening = 0.01;

    private const double OutlierCharge = WallWeight * QuoteTargets.OutlierDistance * QuoteTargets.OutlierDistance;

    [ThreadStatic]
    private static QuoteCost? ofThread;

    private double[] drifts = [], costs = [], pulls = [], holds = [], midStiffness = [], wallStiffness = [];

    /// <summary>A model that anticipates takes the cost to be the slice's last <see cref="SplineSlice.QuoteCharge"/>.</summary>
    public static double Of(SplineSlice slice, ExpiryModel? model)
    {
        var scratch = ofThread ??= new();
        return model is null ? slice.QuoteCharge = scratch.Charge<Plain>(slice) : scratch.Linearise(slice, model);
    }

    private double Linearise(SplineSlice slice, ExpiryModel model)
    {
        int count = slice.Quotes.Count;
        if (model.Anticipates)
            QuoteDrift.Write(slice, Buffers.Take(ref drifts, count));
        else
            Buffers.Take(ref drifts, count).Clear();
        double modelled = Charge<Modelled>(slice);
        QuoteRows.Add(slice, pulls.AsSpan(0, count), midStiffness, model.Evidence);
        QuoteRows.AddEach(slice, wallStiffness.AsSpan(0, count), model.Walls);
        model.Excess = model.Anticipates ? modelled - slice.QuoteCharge : 0;
        return modelled - model.Excess;
    }

    private double Charge<TWanted>(SplineSlice slice)
        where TWanted : struct
    {
        int count = slice.Quotes.Count;
        if (costs.Length < count)
            (costs, pulls, holds, midStiffness, wallStiffness) = (Column(), Column(), Column(), Column(), Column());
        Lanes.Run(new ChargeKernel<TWanted>(this, slice), count);
        slice.ChargeAtWalls = slice.Charging.Loss == QuoteLoss.Final ? MidWeight * TensorPrimitives.Sum<double>(holds.AsSpan(0, count)) : 0;
        return TensorPrimitives.Sum<double>(costs.AsSpan(0, count));

        double[] Column() => new double[2 * count];
    }

    /// <summary>Geman-McClure, cut off at the outliers' distance. Each loss gives its value and its slope in the charge.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Redescending<T>(T charge, out T slope)
        where T : struct, ILanes<T>
    {
        T share = Ceiling / (Ceiling + T.Min(OutlierCharge, charge));
        slope = T.Select(T.LessThan(charge, OutlierCharge), share * share, 0);
        return Ceiling * (1 - share);
    }

    /// <summary>Pseudo-Huber.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T NearlyAbsolute<T>(T charge, out T slope)
        where T : struct, ILanes<T>
    {
        T root = T.Sqrt(1 + charge * (1 / MidWeight));
        slope = 1 / root;
        return 2 * MidWeight * (root - 1);
    }

    private struct Plain;

    private struct Modelled;

    private readonly ref struct ChargeKernel<TWanted>(QuoteCost output, SplineSlice slice) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> values = slice.Values, lows = slice.Quotes.Lows, highs = slice.Quotes.Highs;
        private readonly ReadOnlySpan<double> halves = slice.Quotes.Halves, weights = slice.Quotes.Weights;
        private readonly ReadOnlySpan<double> hasMids = slice.Quotes.HasMids;
        private readonly bool isFinal = slice.Charging.Loss == QuoteLoss.Final;
        private readonly double slack = slice.Charging.Slack, widening = slice.Charging.Loss == QuoteLoss.Coarse ? CoarseWidening : 0;
        private readonly double wallInset = WallInset / double.Sqrt(slice.Charging.WallStiffening);
        private readonly double wallOfMid = slice.Charging.Loss switch
        {
            QuoteLoss.Final => WallWeight * slice.Charging.WallStiffening,
            QuoteLoss.Close => CloseWallWeight,
            _ => 0,
        };

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            bool isModelled = typeof(TWanted) == typeof(Modelled);
            T drift = isModelled ? T.Load(output.drifts, index) : 0, value = T.Load(values, index) + drift;
            T low = T.Load(lows, index), high = T.Load(highs, index), half = T.Load(halves, index), weight = T.Load(weights, index);
            T hasMid = T.LessThan(0, T.Load(hasMids, index)), inset = isFinal ? T.Min(wallInset * half, (high - low) * 0.5) : 0;
            T fromMid = T.Select(hasMid, value - (low + high) * 0.5, 0), outside = value - T.Max(low + inset, T.Min(value, high - inset));

            T unit = half * slack + widening, precision = 1 / (unit * unit), mid = T.Select(hasMid, precision * MidWeight, 0);
            T wall = precision * T.Select(hasMid, wallOfMid, double.MaxNative(wallOfMid, MidWeight));
            T charge = mid * fromMid * fromMid + wall * outside * outside, slope;
            T cost = weight * (isFinal ? Redescending(charge, out slope) : NearlyAbsolute(charge, out slope));
            T isAtWall = T.LessThan(0, T.Abs(outside));
            T presses = isModelled ? isAtWall : T.LessThan(Pressing * half, T.Abs(outside));
            T.Select(presses & hasMid, weight * slope, 0).Store(output.holds, index);
            if (isModelled)
            {
                // The model is laid where the curve will be, and read back where it is.
                (mid, wall) = (weight * slope * mid, T.Select(isAtWall, weight * slope * wall, 0));
                T pull = mid * fromMid + wall * outside, undone = (mid + wall) * drift;
                cost += drift * (undone - 2 * pull);
                (pull - undone).Store(output.pulls, index);
                mid.Store(output.midStiffness, index);
                wall.Store(output.wallStiffness, index);
            }

            cost.Store(output.costs, index);
        }
    }
}
