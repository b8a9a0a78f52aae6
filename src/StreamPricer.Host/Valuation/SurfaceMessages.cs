using System.Text.Json;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>Reads the messages of a file of surfaces, and refuses by its line any that is something else.</summary>
internal static class SurfaceMessages
{
    /// <summary>Whose it is and of when, for much less than parsing it costs.</summary>
    public static (string Underlying, DateTimeOffset Time) KeyOf(TextSource source, ReadOnlySpan<byte> message, long line)
    {
        try
        {
            return Field(message, "underlying"u8, out var name) && Field(message, "time"u8, out var time) && name.GetString() is { } text
                ? (text, time.GetDateTimeOffset())
                : throw NotASurface(source, line, "it has no underlying or no time");
        }
        catch (Exception bad) when (bad is JsonException or InvalidOperationException or FormatException)
        {
            throw NotASurface(source, line, $"it starts {Fault.Show(message)}");
        }
    }

    public static NumberedSurface Parse(TextSource source, ReadOnlySpan<byte> message, long line)
    {
        try
        {
            var surface = SurfaceJson.Parse(message);
            bool hasNumber = Field(message, "sequence"u8, out var value) && value.TokenType == JsonTokenType.Number;
            return new(surface, hasNumber && value.TryGetInt64(out long sequence) ? sequence : null);
        }
        catch (FormatException bad)
        {
            throw NotASurface(source, line, bad.Message.TrimEnd('.'));
        }
    }

    private static bool Field(ReadOnlySpan<byte> message, scoped ReadOnlySpan<byte> name, out Utf8JsonReader value)
    {
        value = new Utf8JsonReader(message);
        for (value.Read(); value.Read() && value.TokenType == JsonTokenType.PropertyName; value.Skip())
        {
            if (value.ValueTextEquals(name))
                return value.Read();
        }

        return false;
    }

    private static BadInputException NotASurface(TextSource source, long line, string cause) =>
        source.Refusal($"line {line} is not a surface, as 'replay' and 'fit --json' write them: {cause}");
}
