using System.Globalization;
using System.Text.Json;
using StreamPricer.Host.Dates;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Layouts;

/// <summary>What Cboe's delayed-quotes JSON says around its list of options.</summary>
internal static class CboeJson
{
    /// <summary>Null if the document is not Cboe's.</summary>
    public static Snapshot? Read(ReadOnlySpan<byte> document, TextSource source)
    {
        var reader = new Utf8JsonReader(document, JsonMessages.Forgiving);
        if (!reader.Read() || !TryFind(reader, "data", out var data) || !TryFind(data, "options", out var options)
            || options.TokenType != JsonTokenType.StartArray)
        {
            return null;
        }

        var root = new JsonFields();
        root.Read(ref reader);
        int downloads = 1;
        for (; reader.Read(); reader.Skip())
            downloads++;
        if (downloads > 1)
            throw source.Refusal($"it holds {downloads} of Cboe's downloads, each with its own time; give each as a file");

        // The stamp is in UTC and trades are in New York time. A stamp from before the last trade must be in New York time too.
        var lastTrade = Time(root["data.last_trade_time"])?.In(TimeZones.NewYork);
        var stamp = Time(root["timestamp"]);
        var downloaded = stamp?.In(TimeZones.Utc) < lastTrade ? stamp?.In(TimeZones.NewYork) : stamp?.In(TimeZones.Utc);
        string? underlying = root["data.symbol"] is { Length: > 0 } symbol ? symbol : null;
        return new Snapshot(downloaded ?? lastTrade, underlying, Price(root["data.current_price"]), Price(root["data.close"]));
    }

    private static bool TryFind(Utf8JsonReader parent, string name, out Utf8JsonReader value)
    {
        value = parent;
        for (; parent.TokenType == JsonTokenType.StartObject && value.Read() && value.TokenType == JsonTokenType.PropertyName; value.Skip())
        {
            if (value.ValueTextEquals(name))
                return value.Read();
        }

        return false;
    }

    private static Moment? Time(string? text) =>
        DateText.Read(text ?? "", dayFirst: false) is { Date: not null, Time: not null } time ? time : null;

    private static double? Price(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double price) && price is > 0 and < double.MaxValue ? price : null;
}
