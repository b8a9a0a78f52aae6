using System.Globalization;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Tables;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>The columns that a valued row gains, and how every table spells what they share.</summary>
internal static class ValueColumns
{
    /// <summary>In the order of <see cref="Write"/>. Programs count on the places of those that are there: add at the end.</summary>
    public static readonly string[] Names =
    [
        "years", "forward", "discount", "iv", "price", "delta", "gamma", "vega", "theta", "spotDelta", "smileDelta", "localVol", "ivError",
        "status", "hedgeDelta", "vanna", "volga", "charm", "rho", "spotGamma",
        "pricedExpiry", "pricedStrike", "pricedExercise", "surfaceTime", "surfaceSequence",
    ];

    /// <summary>Ends a row with these columns.</summary>
    public static void Write(IRowWriter output, OptionRow row, in OptionValue v)
    {
        output.Cells(v.Years, v.Forward, v.Discount, v.Iv, v.Price, v.Delta, v.Gamma, v.Vega, v.Theta);
        output.Cells(v.SpotDelta, v.SmileDelta, v.LocalVol, v.IvError);
        output.Cell(row.Fault?.ToString() ?? Status(v.Status, v.Reason));
        output.Cells(v.HedgeDelta, v.Vanna, v.Volga, v.Charm, v.Rho, v.SpotGamma);
        output.Cell(row.Expiry);
        output.Cell(row.Option?.Strike ?? double.NaN);
        output.Cell(Word(row.Option?.Exercise));
        output.Cell(row.SurfaceTime);
        output.Whole(row.Sequence);
        output.EndRow();
    }

    public static string Status(ValueStatus status, string? reason) => status switch
    {
        ValueStatus.Ok => "ok",
        ValueStatus.Extrapolated => "extrapolated",
        ValueStatus.Degraded => "degraded",
        ValueStatus.Stale => "stale",
        _ => reason ?? "unavailable",
    };

    public static string Word(OptionType type) => type == OptionType.Call ? "call" : "put";

    public static string Word(ExerciseStyle? style) => style is null ? "" : style == ExerciseStyle.American ? "american" : "european";

    /// <summary>Counts a row as used, or as rejected with its reason.</summary>
    public static void Count(RowTally tally, long line, Fault? fault, ValueStatus status, string? reason)
    {
        if (fault is not null)
            tally.Reject(fault, line);
        else if (status == ValueStatus.Unavailable)
            tally.Reject(Status(status, reason), line);
        else
            tally.Used();
    }

    public static void Cells(this IRowWriter output, params ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
            output.Cell(number);
    }

    /// <summary>A whole number below 2^53. In a CSV it is spelled out, where a double so large might take an exponent.</summary>
    public static void Whole(this IRowWriter output, long? number)
    {
        if (output is TableWriter)
            output.Cell(number?.ToString(CultureInfo.InvariantCulture) ?? "");
        else
            output.Cell(number ?? double.NaN);
    }
}
