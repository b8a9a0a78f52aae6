using System.Globalization;
using StreamPricer.Host.Valuation;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Grids;

/// <summary>A row for each tenor: vols by delta, what a desk quotes of them, and quantiles of the implied distribution.</summary>
/// <param name="tenors">Null for the listed expiries.</param>
/// <param name="deltas">In per cent.</param>
/// <param name="quantiles">In per cent.</param>
internal sealed class DeltaGrid(Tenor[]? tenors, decimal[] deltas, decimal[] quantiles) : GridTable(tenors)
{
    protected override string[] Columns { get; } =
    [
        "atmVol",
        .. from delta in deltas from name in (string[])["put", "call", "riskReversal", "butterfly"] select name + Label(delta),
        "varianceVol",
        "exEventVol",
        .. quantiles.Select(quantile => "quantile" + Label(quantile)),
    ];

    protected override IEnumerable<(Section, GridRow)> Rows(Surface surface, DateTimeOffset[] expiries) =>
        expiries.Select(surface.At).Select(section => (section, RowOf(section)));

    private static string Label(decimal percent) => percent.ToString("0.############", CultureInfo.InvariantCulture);

    private GridRow RowOf(Section section)
    {
        DeltaVols[] pairs = [.. deltas.Select(delta => section.AtDelta((double)(delta / 100)))];
        double[] levels = [.. quantiles.Select(quantile => section.Quantile((double)(quantile / 100)))];
        double[] strikes = [section.Forward, .. pairs.SelectMany(pair => (double[])[pair.PutStrike, pair.CallStrike]), .. levels];
        return Row(section, strikes, () =>
        [
            section.AtmVol,
            .. pairs.SelectMany(pair => (double[])[pair.Put, pair.Call, pair.RiskReversal, pair.Butterfly]),
            section.VarianceVol(),
            section.ExEventVol(),
            .. levels,
        ]);
    }
}
