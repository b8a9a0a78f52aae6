using StreamPricer.Host.Tables;
using StreamPricer.Host.Valuation;
using StreamPricer.Math.Risk;

namespace StreamPricer.Host.Portfolios;

/// <summary>A row of a risk report. All levels share one set of columns, and leave empty those that do not apply.</summary>
internal sealed record RiskRow(RiskLevel Level, string? Underlying, DateTimeOffset? Expiry, string Status, IReadOnlyList<Holding> Holdings)
{
    private static readonly (string Name, Func<Exposure, double> Of)[] Numbers =
    [
        ("value", e => e.Value), ("delta", e => e.Delta), ("spotDelta", e => e.SpotDelta), ("smileDelta", e => e.SmileDelta),
        ("hedgeDelta", e => e.HedgeDelta), ("gamma", e => e.Gamma), ("spotGamma", e => e.SpotGamma), ("cashDelta", e => e.CashDelta),
        ("cashGamma", e => e.CashGamma), ("vega", e => e.Vega), ("theta", e => e.Theta), ("rho", e => e.Rho), ("vanna", e => e.Vanna),
        ("volga", e => e.Volga), ("charm", e => e.Charm),
    ];

    /// <summary>In the order of <see cref="Write"/>.</summary>
    public static string[] Names { get; } =
    [
        "level", "underlying", "expiry", "strike", "type", "exercise", "quantity", "multiplier", "status", "spotShift", "volShift", "days",
        "profit", "iv", "price", .. Numbers.Select(number => number.Name), "surfaceTime", "surfaceSequence",
    ];

    public Exposure? Exposure { get; init; }

    public Scenario? Scenario { get; init; }

    public double Profit { get; init; } = double.NaN;

    /// <summary>The oldest of its holdings' surfaces.</summary>
    public OptionRow? Oldest { get; } = Holdings.Select(holding => holding.Row).MinBy(row => row.SurfaceTime);

    /// <summary>Writes the row, and after it so many cells of the user's own.</summary>
    public void Write(IRowWriter output, int ownCells)
    {
        var one = Level == RiskLevel.Position ? Holdings[0] : null;
        output.Cell(RiskRequest.Word(Level));
        output.Cell(Underlying ?? "");
        output.Cell(Expiry);
        output.Cell(one?.Row.Option?.Strike ?? double.NaN);
        output.Cell(one is null ? "" : TypeOf(one.Row));
        output.Cell(ValueColumns.Word(one?.Row.Option?.Exercise));
        output.Cells(one?.Quantity ?? double.NaN, one?.Multiplier ?? double.NaN);
        output.Cell(Status);
        output.Cells(Scenario?.SpotShift ?? double.NaN, Scenario?.VolShift ?? double.NaN, Scenario?.Elapsed.TotalDays ?? double.NaN);
        output.Cells(Profit, one?.Value.Iv ?? double.NaN, one?.Value.Price ?? double.NaN);
        output.Cells([.. Numbers.Select(number => Exposure is { } exposure ? number.Of(exposure) : double.NaN)]);
        output.Cell(Oldest?.SurfaceTime);
        output.Whole(Underlying is null ? null : Oldest?.Sequence);
        for (int place = 0; place < ownCells; place++)
            output.Cell(one?.Own[place] ?? "");
        output.EndRow();
    }

    private static string TypeOf(OptionRow row) => row.Request.Instrument switch
    {
        Instrument.Spot => "spot",
        Instrument.Future => "future",
        _ => row.Request.Strike == default ? "" : ValueColumns.Word(row.Request.Type),
    };
}
