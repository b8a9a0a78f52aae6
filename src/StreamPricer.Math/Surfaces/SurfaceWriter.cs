using System.Buffers;
using System.Text.Json;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Terms;
using static StreamPricer.Math.Surfaces.SurfaceJson;

namespace StreamPricer.Math.Surfaces;

/// <summary>Writes the surface message, with every digit of whatever pricing rests on.</summary>
internal static class SurfaceWriter
{
    private const int ParametersBytes = 1024;

    /// <summary>The small grid's strikes, in at-the-money deviations.</summary>
    private static readonly double[] GridDeviations = [-4, -3, -2, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 3];

    public static void Write(Utf8JsonWriter writer, Surface surface)
    {
        writer.WriteNumber("schema"u8, Schema);
        writer.WriteString("underlying"u8, surface.Underlying);
        writer.WriteString("model"u8, surface.Model);
        writer.WriteString("time"u8, surface.Time.UtcDateTime);
        WriteStatus(writer, surface.Status, surface.Reason);
        WriteOptional(writer, "spot"u8, surface.Spot);
        WriteTerms(writer, surface.Terms);
        ResponseJson.Write(writer, surface.Response);
        WriteFit(writer, surface.Fit);
        writer.WriteStartArray("slices"u8);
        foreach (var slice in surface.Slices)
            WriteSlice(writer, slice, surface.At(slice.Expiry), surface.Response);
        writer.WriteEndArray();
        WriteObjects(writer, "omitted"u8, surface.Omitted, static (writer, omitted) =>
        {
            writer.WriteString("expiry"u8, omitted.Expiry.UtcDateTime);
            writer.WriteString("reason"u8, omitted.Reason);
        });
    }

    private static void WriteTerms(Utf8JsonWriter writer, MarketTerms terms)
    {
        writer.WriteString("clock"u8, NameOf(terms.ClockKind));
        writer.WriteBoolean("separateFutures"u8, terms.SeparateFutures);
        WriteObjects(writer, "events"u8, terms.Events, static (writer, lump) =>
        {
            writer.WriteString("time"u8, lump.Time.UtcDateTime);
            writer.WriteNumber("days"u8, lump.Days);
            WriteOptional(writer, "move"u8, lump.Move);
            WriteEstimate(writer, lump.Implied, lump.Earliest, lump.Latest, lump.Error);
        });
        WriteObjects(writer, "dividends"u8, terms.Dividends, static (writer, dividend) =>
        {
            writer.WriteString("time"u8, dividend.Time.UtcDateTime);
            writer.WriteNumber("amount"u8, dividend.Amount);
            WriteEstimate(writer, dividend.Implied, dividend.Earliest, dividend.Latest, dividend.Error);
        });
    }

    private static void WriteEstimate(Utf8JsonWriter writer, bool implied, DateTimeOffset earliest, DateTimeOffset latest, double? error)
    {
        WriteOptional(writer, "error"u8, error);
        writer.WriteBoolean("implied"u8, implied);
        writer.WriteString("earliest"u8, earliest.UtcDateTime);
        writer.WriteString("latest"u8, latest.UtcDateTime);
    }

    private static void WriteSlice(Utf8JsonWriter writer, Slice slice, Section section, VolResponse response)
    {
        writer.WriteStartObject();
        writer.WriteString("expiry"u8, slice.Expiry.UtcDateTime);
        writer.WriteShortest("years"u8, slice.Years);
        writer.WriteShortest("forward"u8, slice.Forward);
        writer.WriteShortest("discount"u8, slice.Discount);
        WriteOptional(writer, "borrow"u8, slice.Borrow);
        writer.WriteShortest("atmVol"u8, slice.AtmVol);
        ResponseJson.WriteStickiness(writer, response, slice);
        WriteStatus(writer, slice.Status, slice.Reason);
        writer.WriteString("quoteTime"u8, slice.QuoteTime.UtcDateTime);
        WriteOptional(writer, "exerciseSpot"u8, slice.ExerciseSpot);
        WriteOptional(writer, "order"u8, slice.Order);
        WriteOptional(writer, "truncationError"u8, slice.TruncationError is { } error ? double.Round(error, 7) : null);
        WriteParameters(writer, slice.Fitted.Smile);
        ResponseJson.WriteMove(writer, slice.Move);
        WriteFit(writer, slice.Fit);
        writer.WriteShortest("lowestStrike"u8, slice.LowestStrike);
        writer.WriteShortest("highestStrike"u8, slice.HighestStrike);
        WriteNumbers(writer, "relativeErrors", slice.Fitted.Errors);
        WriteObjects(writer, "outliers"u8, slice.Outliers, static (writer, outlier) =>
        {
            writer.WriteNumber("strike"u8, outlier.Strike);
            writer.WriteString("type"u8, NameOf(outlier.Type));
            writer.WriteString("reason"u8, outlier.Reason);
        });
        WriteGrid(writer, section);
        writer.WriteEndObject();
    }

    private static void WriteGrid(Utf8JsonWriter writer, Section section)
    {
        int count = GridDeviations.Length;
        Span<double> strikes = stackalloc double[count], vols = stackalloc double[count], deltas = stackalloc double[count];
        double deviation = double.Min(section.Deviation(0), 5);

        // Strikes are rounded, to about a thousandth of a deviation, before they are evaluated.
        for (int i = 0; i < count; i++)
        {
            double strike = section.Forward * double.Exp(GridDeviations[i] * deviation);
            int decimals = 3 - (int)double.Floor(double.Log10(strike * deviation));
            strikes[i] = decimals <= 15 ? double.Round(strike, int.Max(decimals, 0)) : strike;
        }

        section.Evaluate(strikes, vols, deltas);
        WriteNumbers(writer, "strikes", strikes);
        WriteNumbers(writer, "iv", vols);
        WriteNumbers(writer, "delta", deltas);
    }

    /// <summary>A smile that outlives one surface mostly outlives several, so its text is kept from then on.</summary>
    private static void WriteParameters(Utf8JsonWriter writer, Smile smile)
    {
        writer.WritePropertyName("parameters"u8);
        if (smile.ParametersText is not { } text || writer.Options.Indented)
        {
            smile.ParametersText ??= [];
            WriteParameters(writer, smile.Parameters);
            return;
        }

        if (text.Length == 0)
        {
            var buffer = new ArrayBufferWriter<byte>(ParametersBytes);
            using (var own = new Utf8JsonWriter(buffer))
                WriteParameters(own, smile.Parameters);
            smile.ParametersText = text = buffer.WrittenSpan.ToArray();
        }

        writer.WriteRawValue(text, skipInputValidation: true);
    }

    private static void WriteParameters(Utf8JsonWriter writer, SmileParameters parameters)
    {
        writer.WriteStartObject();
        foreach (var (name, values, isList) in parameters.Entries)
        {
            if (isList)
                WriteNumbers(writer, name, values);
            else
                writer.WriteNumber(name, values[0]);
        }

        writer.WriteEndObject();
    }

    private static void WriteFit(Utf8JsonWriter writer, FitQuality fit)
    {
        writer.WriteStartObject("fit"u8);
        writer.WriteNumber("quotes"u8, fit.Quotes);
        writer.WriteNumber("inside"u8, fit.Inside);
        writer.WriteShortest("rmse"u8, fit.Rmse);
        writer.WriteEndObject();
    }

    private static void WriteStatus(Utf8JsonWriter writer, SurfaceStatus status, string? reason)
    {
        writer.WriteString("status"u8, NameOf(status));
        if (reason is not null)
            writer.WriteString("reason"u8, reason);
    }

    private static void WriteOptional(Utf8JsonWriter writer, ReadOnlySpan<byte> name, double? value)
    {
        if (value is { } number && double.IsFinite(number))
            writer.WriteShortest(name, number);
    }

    private static void WriteNumbers(Utf8JsonWriter writer, string name, ReadOnlySpan<double> values)
    {
        writer.WritePropertyName(name);
        writer.WriteShortest(values);
    }

    private static void WriteObjects<T>(
        Utf8JsonWriter writer, ReadOnlySpan<byte> name, IReadOnlyList<T> items, Action<Utf8JsonWriter, T> write)
    {
        if (items.Count == 0)
            return;

        writer.WriteStartArray(name);
        foreach (var item in items)
        {
            writer.WriteStartObject();
            write(writer, item);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
    }
}
