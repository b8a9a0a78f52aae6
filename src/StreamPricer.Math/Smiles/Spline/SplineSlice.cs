using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Smiles.Spline.Costs;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>
/// One expiry's share of the problem: its targets, the terms on which they are charged, and the curve that is the unknown.
/// What is read from the curve is worked out once for each change of it.
/// </summary>
internal sealed class SplineSlice(ExpiryTargets targets)
{
    private readonly double[] coefficients = new double[SplineBasis.Size], ratios = new double[2 * SmileGrid.Cells];
    private double[] positions = [], values = [];
    private long locatedLayout = -1;
    private bool hasValues, hasRatios;

    public ExpiryTargets Targets { get; set; } = targets;

    public Charging Charging { get; set; } = new(QuoteLoss.Coarse, Slack: 1);

    /// <summary>What its quotes charged when <see cref="QuoteCost"/> was last asked.</summary>
    public double QuoteCharge { get; set; }

    /// <summary>What the mids charged then, roughly, of the quotes whose walls the curve was in.</summary>
    public double ChargeAtWalls { get; set; }

    public QuoteTargets Quotes => Targets.Quotes;

    public ReadOnlySpan<double> Coefficients => coefficients;

    public double Scale { get; private set; }

    public int Order { get; private set; }

    /// <summary>The expansion of the curve.</summary>
    public SmileTable Table { get; } = new();

    /// <summary>Where each target lies on the table's grid.</summary>
    public ReadOnlySpan<double> Positions
    {
        get
        {
            if (locatedLayout != Quotes.Layout)
                Locate();
            return positions.AsSpan(0, Quotes.Count);
        }
    }

    /// <summary>The table's log deviation at each target.</summary>
    public ReadOnlySpan<double> Values
    {
        get
        {
            var located = Positions;
            if (!hasValues)
                Table.LogDeviations(Quotes.LogMoneyness, located, Buffers.Take(ref values, located.Length));
            hasValues = true;
            return values.AsSpan(0, located.Length);
        }
    }

    /// <summary>The table's density ratio at the start of each cell, and then at the middle of each.</summary>
    public ReadOnlySpan<double> DensityRatios
    {
        get
        {
            for (int half = 0; half < 2 && !hasRatios; half++)
                ButterflyScan.DensityRatios(Table, half * ButterflyScan.Quarters / 2, ratios.AsSpan(half * SmileGrid.Cells));
            hasRatios = true;
            return ratios;
        }
    }

    /// <summary>Against the expiry before.</summary>
    public CalendarGaps CalendarGaps { get; } = new(perCell: 1);

    public void SetCurve(ReadOnlySpan<double> curve) => SetCurve(curve, Scale, Order);

    public void SetCurve(ReadOnlySpan<double> curve, double scale, int order)
    {
        curve.CopyTo(coefficients);
        (locatedLayout, Scale, Order) = (scale == Scale ? locatedLayout : -1, scale, order);
        Table.Load(scale, SplineExpansion.OfThread.Evaluate(coefficients, scale, order).LogDeviations);
        hasValues = hasRatios = false;
    }

    private void Locate()
    {
        Table.Locate(Quotes.LogMoneyness, Buffers.Take(ref positions, Quotes.Count));
        (locatedLayout, hasValues) = (Quotes.Layout, false);
    }
}
