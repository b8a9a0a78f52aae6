using System.Text.Json;

namespace StreamPricer.Math.Surfaces;

/// <summary>The surface message's account of how vols move with the forward. With no history or move there is nothing to write.</summary>
internal static class ResponseJson
{
    public static void Write(Utf8JsonWriter writer, VolResponse response)
    {
        if (response.Tenors.Length == 0)
            return;

        writer.WriteStartObject("response"u8);
        writer.WriteShortest("moves"u8, response.Moves);
        if (response.Time is { } time)
            writer.WriteString("time"u8, time.UtcDateTime);
        writer.WriteStartArray("tenors"u8);
        foreach (var tenor in response.Tenors)
        {
            writer.WriteStartObject();
            writer.WriteShortest("days"u8, tenor.Days);
            writer.WriteShortest("slide"u8, tenor.Slide);
            writer.WriteShortest("level"u8, tenor.Level);
            writer.WriteShortest("tilt"u8, tenor.Tilt);
            writer.WriteShortest("bend"u8, tenor.Bend);
            writer.WriteShortest("error"u8, tenor.Error);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    public static void WriteStickiness(Utf8JsonWriter writer, VolResponse response, Slice slice)
    {
        if (response.StickinessOf(slice) is not { } stickiness)
            return;
        writer.WriteShortest("skewStickiness"u8, double.Round(stickiness.Ratio, 4));
        writer.WriteShortest("skewStickinessError"u8, double.Round(stickiness.Error, 4));
    }

    /// <summary>A released reader refuses a rule that it does not know, so a learnt move goes as a sticky strike.</summary>
    public static void WriteMove(Utf8JsonWriter writer, SpotMove move)
    {
        if (move.LogMove == 0)
            return;
        writer.WriteShortest("spotMove"u8, move.Shift ?? move.LogMove);
        writer.WriteString("spotRule"u8, SurfaceJson.NameOf(move.Rule));
        if (move.Shift is not null)
            writer.WriteShortest("forwardMove"u8, move.LogMove);
    }
}
