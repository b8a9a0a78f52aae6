using System.Buffers;
using System.Text.Json;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Tapes;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Actors.Messages;

/// <summary>A message of the Greeks topic: the vols, prices and Greeks of one expiry's listed strikes, as they are quoted.</summary>
internal static class GreeksMessage
{
    private const int Schema = 1;

    /// <summary>The arrays that follow the strikes, in the order of <see cref="Fill"/>.</summary>
    private static readonly string[] Columns =
    [
        "iv", "callDelta", "putDelta", "callSmileDelta", "putSmileDelta", "callHedgeDelta", "putHedgeDelta",
        "callPrice", "putPrice", "callGamma", "putGamma", "callVega", "putVega", "callTheta", "putTheta",
    ];

    /// <summary>The slices of <paramref name="update"/> whose Greeks differ from those sent for <paramref name="sent"/>.</summary>
    public static IEnumerable<Slice> Changed(SurfaceUpdate update, SurfaceUpdate? sent)
    {
        if (sent is null || sent.Surface.Status != update.Surface.Status || sent.Surface.Response != update.Surface.Response)
            return update.Surface.Slices;

        var before = sent.Surface.Slices.ToDictionary(slice => slice.Expiry);
        return update.Surface.Slices.Where(slice =>
            !before.TryGetValue(slice.Expiry, out var earlier)
            || slice.Status != earlier.Status
            || !slice.HasValuesOf(earlier)
            || !ReferenceEquals(Listed(update, slice), Listed(sent, slice)));
    }

    public static byte[] ToBytes(SurfaceUpdate update, Slice slice) =>
        MessageBuffer.Collect(slice, (output, one) => Write(output, update, one));

    public static void Write(IBufferWriter<byte> output, SurfaceUpdate update, Slice slice)
    {
        var surface = update.Surface;
        var listed = Listed(update, slice) ?? new ListedStrikes(slice.Expiry, [], ExerciseStyle.European, PremiumUnit.Cash);
        var (status, reason) = surface.Status == SurfaceStatus.Stale || slice.Status == SurfaceStatus.Ok
            ? (surface.Status, surface.Reason)
            : (slice.Status, slice.Reason);

        using var writer = new Utf8JsonWriter(output, new JsonWriterOptions { SkipValidation = true });
        writer.WriteStartObject();
        writer.WriteNumber("schema"u8, Schema);
        writer.WriteString("underlying"u8, surface.Underlying);
        SurfaceMessage.WritePlace(writer, update);
        writer.WriteString("time"u8, IsoInstant.Format(surface.Time));
        writer.WriteString("expiry"u8, IsoInstant.Format(slice.Expiry));
        writer.WriteString("status"u8, JsonNamingPolicy.CamelCase.ConvertName(status.ToString()));
        if (reason is not null)
            writer.WriteString("reason"u8, reason);
        writer.WriteNumber("forward"u8, slice.Forward);
        writer.WriteNumber("discount"u8, slice.Discount);
        writer.WriteString("exercise"u8, listed.Exercise == ExerciseStyle.American ? "american"u8 : "european"u8);
        writer.WriteString("premium"u8, listed.Premium == PremiumUnit.Cash ? "cash"u8 : "underlying"u8);
        writer.WriteStartArray("strikes"u8);
        foreach (double strike in listed.Strikes)
        {
            // The same text, but an integer prints much faster.
            if (strike == (int)strike)
                writer.WriteNumberValue((int)strike);
            else
                writer.WriteNumberValue(strike);
        }

        writer.WriteEndArray();
        WriteValues(writer, surface.At(slice.Expiry), listed);
        writer.WriteEndObject();
    }

    private static ListedStrikes? Listed(SurfaceUpdate update, Slice slice) =>
        update.Listed.FirstOrDefault(listed => listed.Expiry == slice.Expiry);

    private static void WriteValues(Utf8JsonWriter writer, Section section, ListedStrikes listed)
    {
        int count = listed.Strikes.Length;
        double unit = listed.Premium == PremiumUnit.Cash ? 1 : section.Forward;
        double[] columns = ArrayPool<double>.Shared.Rent(Columns.Length * count);
        columns.AsSpan(0, Columns.Length * count).Fill(double.NaN);
        var chain = ArrayPool<StrikeGreeks?>.Shared.Rent(count);
        section.ChainGreeks(listed.Strikes, chain.AsSpan(0, count), listed.Exercise, listed.Premium);
        for (int place = 0; place < count; place++)
        {
            if (chain[place] is { } greeks)
                Fill(greeks, unit, columns.AsSpan(place), count);
        }

        for (int column = 0; column < Columns.Length; column++)
            writer.WriteTenDecimals(Columns[column], columns.AsSpan(column * count, count));
        ArrayPool<StrikeGreeks?>.Shared.Return(chain);
        ArrayPool<double>.Shared.Return(columns);
    }

    /// <summary>Fills one strike's place in each column.</summary>
    private static void Fill(in StrikeGreeks greeks, double priceUnit, Span<double> places, int stride)
    {
        var (vol, call, put, smile, hedge) = greeks;
        ReadOnlySpan<double> values =
        [
            vol, call.Delta, put.Delta, call.DeltaWith(smile), put.DeltaWith(smile), call.DeltaWith(hedge), put.DeltaWith(hedge),
            call.Price / priceUnit, put.Price / priceUnit, call.Gamma, put.Gamma, call.Vega, put.Vega, call.Theta, put.Theta,
        ];
        for (int column = 0; column < values.Length; column++)
            places[column * stride] = values[column];
    }
}
