using StreamPricer.Math.Numerics;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Spline.Costs;
using StreamPricer.Math.Targets;

namespace StreamPricer.Math.Spline;

/// <summary>One expiry's curve while it is being fitted, and between fits.</summary>
internal sealed class SplineSlice(ExpiryFit expiry, int order)
{
    private const double LeastTolerance = 0.3, TolerancePerMid = 0.05, CaptureTolerance = 10, PolishTolerance = 0.01;

    private readonly double[] ratios = new double[2 * SmileGrid.Cells];
    private double[] positions = [], values = [];
    private long locatedLayout = -1;
    private bool hasValues, hasRatios;

    public ExpiryFit Expiry { get; } = expiry;

    /// <summary>The order asked for.</summary>
    public int HighestOrder { get; } = order;

    public int Order { get; set; }

    public double[] Coefficients { get; } = new double[SplineBasis.Size];

    public double Scale { get; private set; }

    /// <summary>The expansion of <see cref="Coefficients"/>, as of the last <see cref="Expand"/>.</summary>
    public SmileTable Table { get; } = new();

    /// <summary>Where each target lies on the table's grid.</summary>
    public ReadOnlySpan<double> Positions => positions.AsSpan(0, Expiry.Targets.Count);

    /// <summary>The table's log deviation at each target.</summary>
    public ReadOnlySpan<double> Values
    {
        get
        {
            if (!hasValues)
                Table.LogDeviations(Expiry.Targets.LogMoneyness, Positions, Buffers.Take(ref values, Positions.Length));
            hasValues = true;
            return values.AsSpan(0, Positions.Length);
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

    public QuoteLoss Loss { get; set; }

    /// <summary>See <see cref="SmileResult.Slack"/>.</summary>
    public double Slack { get; set; } = 1;

    /// <summary>How many times the butterfly penalty, and the calendar penalty against the expiry before, were tightened.</summary>
    public int ButterflyStrictness { get; set; }

    /// <inheritdoc cref="ButterflyStrictness"/>
    public int CalendarStrictness { get; set; }

    /// <summary>How many times it was started afresh with wider spreads, because no penalty could hold it to its quotes soundly.</summary>
    public int Retreats { get; set; }

    /// <summary>Levenberg's damping: the cost charged for a squared step in each coefficient.</summary>
    public double Damping { get; set; }

    /// <summary>Whether the curve follows its quotes, so that neighbours may lean on it.</summary>
    public bool IsCaptured { get; set; }

    /// <summary>Whether its next capture must not start from where it is.</summary>
    public bool NeedsRestart { get; set; } = true;

    /// <summary>How many targets were outliers when it was last captured.</summary>
    public int KnownOutliers { get; set; }

    /// <summary>The expiry before it at the last fit.</summary>
    public SplineSlice? Earlier { get; set; }

    /// <summary>The error in the cost, in χ², that is not worth another step: a small share of the quotes' own noise.</summary>
    public double Tolerance =>
        IsPolishing ? PolishTolerance : (IsCaptured ? 0 : CaptureTolerance) + LeastTolerance + TolerancePerMid * Expiry.Targets.MidCount;

    /// <summary>Whether it is being taken all the way to the minimum, so that where it started from leaves no trace.</summary>
    public bool IsPolishing { get; set; }

    /// <summary>Whether its next step is to weigh each quote where the curve is about to be: see <see cref="QuoteDrift"/>.</summary>
    public bool Anticipates { get; set; }

    /// <summary>What its quotes charged when last asked.</summary>
    public double QuoteCharge { get; set; }

    /// <summary>Whether the solver has more to do here.</summary>
    public bool IsUnsettled { get; set; }

    /// <summary>Whether it has changed since it was last checked for arbitrage.</summary>
    public bool IsUnchecked { get; set; }

    /// <summary>Whether it has changed since it was last published.</summary>
    public bool IsUnpublished { get; set; }

    public double? Butterfly { get; set; }

    public double? Calendar { get; set; }

    public Posterior Posterior { get; } = new();

    public void Rescale(double scale)
    {
        (Scale, IsUnchecked, locatedLayout) = (scale, true, -1);
        Expand();
        LocateTargets();
    }

    public void LocateTargets()
    {
        if (locatedLayout == Expiry.Targets.Layout)
            return;
        Table.Locate(Expiry.Targets.LogMoneyness, Buffers.Take(ref positions, Expiry.Targets.Count));
        (locatedLayout, hasValues) = (Expiry.Targets.Layout, false);
    }

    public void Expand()
    {
        Table.Load(Scale, SplineExpansion.OfThread.Evaluate(Coefficients, Scale, Order).LogDeviations);
        hasValues = hasRatios = false;
    }
}
