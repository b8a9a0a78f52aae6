using System.Text.Json;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Options;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Surfaces;

/// <summary>Reads the surface message, and refuses one that could give a wrong number.</summary>
internal static class SurfaceReader
{
    public static Surface Read(JsonElement root)
    {
        var message = new Field(root, "");
        if (message["schema"].Number is var schema and not SurfaceJson.Schema)
            throw message["schema"].Fault(FormattableString.Invariant($"is {schema}, but this release reads only {SurfaceJson.Schema}"));

        var model = SmileModels.Find(message["model"].Text)
            ?? throw message["model"].Fault($"must be one of {string.Join(", ", SmileModels.Names)}");
        var time = message["time"].Instant;
        var terms = new MarketTerms(
            message["clock"].Choice<ClockKind>(),
            message["separateFutures"].Flag,
            message.Optional("events")?.Items(ReadEvent) ?? [],
            message.Optional("dividends")?.Items(ReadDividend) ?? []);

        var previous = time;
        var slices = message["slices"].Items(item =>
        {
            if (item["expiry"].Instant <= previous)
                throw item["expiry"].Fault("must be after the surface's time and the expiry before it");
            previous = item["expiry"].Instant;
            return ReadSlice(item, model, time);
        });

        return new Surface(message["underlying"].Text, model.Name, time, terms, slices)
        {
            Status = message["status"].Choice<SurfaceStatus>(),
            Reason = message.Optional("reason")?.Text,
            Spot = message.Optional("spot")?.Positive,
            Response = message.Optional("response") is { } response ? ReadResponse(response) : VolResponse.Unknown,
            Omitted = message.Optional("omitted")?.Items(item => new OmittedExpiry(item["expiry"].Instant, item["reason"].Text)) ?? [],
        };
    }

    private static SurfaceEvent ReadEvent(Field lump) => new(lump["time"].Instant, lump["days"].NotNegative)
    {
        Implied = lump.Optional("implied")?.Flag ?? false,
        Earliest = (lump.Optional("earliest") ?? lump["time"]).Instant,
        Latest = (lump.Optional("latest") ?? lump["time"]).Instant,
        Move = lump.Optional("move")?.NotNegative,
        Error = lump.Optional("error")?.NotNegative,
    };

    private static SurfaceDividend ReadDividend(Field dividend) => new(dividend["time"].Instant, dividend["amount"].NotNegative)
    {
        Implied = dividend.Optional("implied")?.Flag ?? false,
        Earliest = (dividend.Optional("earliest") ?? dividend["time"]).Instant,
        Latest = (dividend.Optional("latest") ?? dividend["time"]).Instant,
        Error = dividend.Optional("error")?.NotNegative,
    };

    private static VolResponse ReadResponse(Field response)
    {
        double previous = 0;
        var tenors = response["tenors"].Items(item => new TenorResponse(
            previous = item["days"].Number > previous ? item["days"].Number : throw item["days"].Fault("must be positive and rise"),
            item["slide"].Number,
            item["level"].Number,
            item["tilt"].Number,
            item["bend"].Number,
            item["error"].NotNegative));
        return new(tenors, response["moves"].NotNegative, response.Optional("time")?.Instant);
    }

    private static SpotMove ReadMove(Field slice)
    {
        if (slice.Optional("spotMove") is not { Number: var move })
            return default;
        var rule = slice["spotRule"].Choice<SpotRule>();
        if (rule == SpotRule.Learnt)
            throw slice["spotRule"].Fault("must say what stayed fixed");
        return rule == SpotRule.StickyStrike && slice.Optional("forwardMove") is { } own ? new(own.Number, rule, move) : new(move, rule);
    }

    private static Slice ReadSlice(Field slice, ISmileModel model, DateTimeOffset time)
    {
        var smile = ReadSmile(slice["parameters"], model);
        double[] errors = slice["relativeErrors"].Items(item => item.NotNegative);
        if (errors.Length != SmileErrors.Count)
            throw slice["relativeErrors"].Fault($"must have {SmileErrors.Count} numbers");

        var outliers = slice.Optional("outliers")
            ?.Items(item => new Outlier(item["strike"].Number, item["type"].Choice<OptionType>(), item["reason"].Text));
        var fitted = new FittedSmile(smile, errors, slice["lowestStrike"].Number, slice["highestStrike"].Number, outliers ?? []);
        var move = ReadMove(slice);
        return new Slice(time, slice["expiry"].Instant, fitted, move, move.Apply(smile))
        {
            Forward = slice["forward"].Positive,
            Discount = slice["discount"].Positive,
            Borrow = slice.Optional("borrow")?.Number,
            Reason = slice.Optional("reason")?.Text,
            Fit = new((int)slice["fit"]["quotes"].NotNegative, (int)slice["fit"]["inside"].NotNegative, slice["fit"]["rmse"].NotNegative),
            QuoteTime = slice["quoteTime"].Instant,
            ExerciseSpot = slice.Optional("exerciseSpot")?.Positive,
        };
    }

    private static Smile ReadSmile(Field field, ISmileModel model)
    {
        var parameters = new SmileParameters();
        foreach (var property in field.Object.EnumerateObject())
        {
            if (property.Value.ValueKind == JsonValueKind.Array)
                parameters.Add(property.Name, field[property.Name].Items(item => item.Number));
            else if (property.Value.ValueKind == JsonValueKind.Number)
                parameters.Add(property.Name, field[property.Name].Number);
        }

        try
        {
            var smile = model.Read(parameters);
            return smile.Table.IsFinite ? smile : throw new FormatException("the model has no vols for them");
        }
        catch (Exception failure) when (failure is FormatException or ArgumentException)
        {
            throw field.Fault($"are not those of a {model.Name} smile: {failure.Message}");
        }
    }

    /// <summary>A JSON value that knows its place in the message.</summary>
    private sealed class Field(JsonElement value, string name, Field? parent = null, int index = -1)
    {
        public JsonElement Object => value.ValueKind == JsonValueKind.Object ? value : throw Fault("must be an object");

        public string Text => value.ValueKind == JsonValueKind.String ? value.GetString()! : throw Fault("must be text");

        public bool Flag =>
            value.ValueKind is JsonValueKind.True or JsonValueKind.False ? value.GetBoolean() : throw Fault("must be true or false");

        public double Number => value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Fault("must be a number");

        public double Positive => Number is > 0 and var number ? number : throw Fault("must be positive");

        public double NotNegative => Number is >= 0 and var number ? number : throw Fault("must not be negative");

        public DateTimeOffset Instant =>
            value.ValueKind == JsonValueKind.String && value.TryGetDateTime(out var time) && time.Kind != DateTimeKind.Unspecified
                ? value.GetDateTimeOffset().ToUniversalTime()
                : throw Fault("must be an ISO 8601 instant");

        private string Path => index >= 0 ? $"{parent!.Path}[{index}]" : parent?.Path is { Length: > 0 } outer ? $"{outer}.{name}" : name;

        public Field this[string property] => Optional(property) ?? throw new Field(default, property, this).Fault("is missing");

        public Field? Optional(string property) =>
            Object.TryGetProperty(property, out var child) && child.ValueKind != JsonValueKind.Null ? new(child, property, this) : null;

        public T[] Items<T>(Func<Field, T> read) => value.ValueKind == JsonValueKind.Array
            ? [.. value.EnumerateArray().Select((item, i) => read(new Field(item, "", this, i)))]
            : throw Fault("must be an array");

        public T Choice<T>()
            where T : struct, Enum
        {
            foreach (var choice in Enum.GetValues<T>())
            {
                if (SurfaceJson.NameOf(choice) == Text)
                    return choice;
            }

            throw Fault($"must be one of {string.Join(", ", Enum.GetValues<T>().Select(SurfaceJson.NameOf))}");
        }

        public FormatException Fault(string cause) => new(Path.Length == 0 ? $"a surface {cause}" : $"the surface's '{Path}' {cause}");
    }
}
