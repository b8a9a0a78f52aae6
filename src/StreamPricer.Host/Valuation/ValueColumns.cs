using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>The columns that a valued row gains.</summary>
internal static class ValueColumns
{
    public const string StatusName = "status";

    /// <summary>The numbers' names, in the order of <see cref="Numbers"/>. The status follows them.</summary>
    public static readonly string[] Names =
    [
        "years", "forward", "discount", "iv", "price", "delta", "gamma", "vega", "theta",
        "spotDelta", "smileDelta", "localVol", "ivError",
    ];

    /// <summary>Gives NaN for a number that there is not.</summary>
    public static void Numbers(in OptionValue v, Span<double> to)
    {
        ReadOnlySpan<double> numbers =
        [
            v.Years, v.Forward, v.Discount, v.Iv, v.Price, v.Delta, v.Gamma, v.Vega, v.Theta,
            v.SpotDelta, v.SmileDelta, v.LocalVol, v.IvError,
        ];
        numbers.CopyTo(to);
    }

    public static string Status(in OptionValue value) => value.Status switch
    {
        ValueStatus.Ok => "ok",
        ValueStatus.Extrapolated => "extrapolated",
        ValueStatus.Stale => "stale",
        _ => value.Reason ?? "unavailable",
    };
}
