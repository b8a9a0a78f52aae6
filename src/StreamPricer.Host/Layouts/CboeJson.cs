using System.Text.Json;
using StreamPricer.Host.Dates;

namespace StreamPricer.Host.Layouts;

/// <summary>What Cboe's delayed-quotes JSON says around its list of options.</summary>
internal static class CboeJson
{
    /// <summary>Null if the document is not Cboe's.</summary>
    public static Snapshot? Read(JsonElement root)
    {
        if (Field(root, "data", JsonValueKind.Object) is not { } data || Field(data, "options", JsonValueKind.Array) is null)
            return null;

        // The stamp is in UTC and trades are in New York time. A stamp from before the last trade must be in New York time too.
        var lastTrade = Time(data, "last_trade_time")?.In(TimeZones.NewYork);
        var stamp = Time(root, "timestamp");
        var downloaded = stamp?.In(TimeZones.Utc) < lastTrade ? stamp?.In(TimeZones.NewYork) : stamp?.In(TimeZones.Utc);
        string? underlying = Field(data, "symbol", JsonValueKind.String)?.GetString();
        return new Snapshot(downloaded ?? lastTrade, underlying, Price(data, "current_price"), Price(data, "close"));
    }

    private static JsonElement? Field(JsonElement parent, string name, JsonValueKind kind) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var value) && value.ValueKind == kind ? value : null;

    private static Moment? Time(JsonElement parent, string name) =>
        DateText.Read(Field(parent, name, JsonValueKind.String)?.GetString() ?? "", dayFirst: false)
            is { Date: not null, Time: not null } time
            ? time
            : null;

    private static double? Price(JsonElement parent, string name) =>
        Field(parent, name, JsonValueKind.Number)?.GetDouble() is > 0 and < double.MaxValue and var price ? price : null;
}
