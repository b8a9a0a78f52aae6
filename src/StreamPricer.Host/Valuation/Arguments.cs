using System.Globalization;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Shell;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Valuation;

/// <summary>An input that a command takes as a flag, and a route in its query.</summary>
/// <param name="Name">Its name, without dashes.</param>
/// <param name="Kind">A word for its value, or null for a switch.</param>
/// <param name="Description">Its help.</param>
internal sealed record Parameter(string Name, string? Kind, string Description);

/// <summary>What was given for some <see cref="Parameter"/>s, so that a command and its route follow the same rules.</summary>
/// <param name="given">A parameter's values, by its name.</param>
/// <param name="prefix">What the user writes before a name.</param>
internal sealed class Arguments(Func<string, string[]> given, string prefix)
{
    /// <summary>Room for ten years of daily steps, and a bound on what a slip in a range can cost.</summary>
    public const int MostItems = 4000;

    public static readonly Parameter Zone =
        new("zone", "name", "The zone of times that name none, such as America/New_York.");

    public string[] All(Parameter parameter) => given(parameter.Name);

    public string? Text(Parameter parameter) => All(parameter) switch
    {
        [] => null,
        [var only] => only,
        _ => throw Refusal(parameter, "it is given more than once"),
    };

    public bool IsOn(Parameter parameter) =>
        Text(parameter) is { } text && (text == "" || Meaning(parameter, text, ("true", true), ("false", false)));

    /// <summary>The meaning of the word that was given, whatever its case and punctuation.</summary>
    public T? Choice<T>(Parameter parameter, params (string Word, T Meaning)[] choices)
        where T : struct => Text(parameter) is { } text ? Meaning(parameter, text, choices) : null;

    public T Meaning<T>(Parameter parameter, string text, params (string Word, T Meaning)[] choices) =>
        Array.FindIndex(choices, choice => TypedText.Key(choice.Word) == TypedText.Key(text)) is >= 0 and var found
            ? choices[found].Meaning
            : throw Refusal(parameter, text, $"one of {string.Join(", ", choices.Select(choice => choice.Word))}");

    /// <summary>The items of a list with commas, in which FIRST:LAST:STEP stands for a range.</summary>
    /// <param name="parameter">The list.</param>
    /// <param name="usual">The list if none is given.</param>
    /// <param name="expected">What an item should be.</param>
    /// <param name="read">An item, or null for text that is none.</param>
    public T[] List<T>(Parameter parameter, string usual, string expected, Func<string, T?> read)
        where T : struct
    {
        string text = All(parameter) is [_, ..] lists ? string.Join(',', lists) : usual;
        string[] items =
            text == "" && usual == "" ? [] : [.. text.Split(',').SelectMany(item => Expand(parameter, item)).Take(MostItems + 1)];
        return items.Length <= MostItems
            ? [.. items.Select(item => read(item) ?? throw Refusal(parameter, item, expected)).Distinct()]
            : throw Refusal(parameter, $"it has more than {MostItems} items");
    }

    public string? ZoneName() =>
        Text(Zone) is not { } name ? null : TimeZones.Exists(name) ? name : throw Refusal(Zone, name, "an IANA name like Europe/Berlin");

    /// <summary>An instant, in <see cref="Zone"/> or else UTC unless it names its own.</summary>
    public DateTimeOffset? Instant(Parameter parameter)
    {
        if (Text(parameter) is not { } text)
            return null;
        var (dayFirst, monthFirst) = (DateText.Read(text, true), DateText.Read(text, false));
        return (dayFirst ?? monthFirst) is { Date: not null, Time: not null } moment && (monthFirst ?? moment) == moment
            ? moment.In(ZoneName() ?? TimeZones.Utc)
            : throw Refusal(parameter, text, "a date and time, like 2019-05-13T20:15:00Z");
    }

    public string NameOf(Parameter parameter) => prefix + parameter.Name;

    public BadInputException Refusal(Parameter parameter, string cause) => new($"{NameOf(parameter)}: {TerminalText.Safe(cause)}.");

    private BadInputException Refusal(Parameter parameter, string text, string expected) =>
        Refusal(parameter, $"'{text}' is not {expected}");

    private IEnumerable<string> Expand(Parameter parameter, string item)
    {
        if (!item.Contains(':'))
            return [item.Trim()];

        // In decimals, so that 0.1 three times is 0.3. A zero needs no unit.
        var parts = item.Split(':').Select(Measure.Read).ToArray();
        if (parts is not [{ } first, { } last, { Number: > 0 } step] || last.Number < first.Number
            || parts.Any(part => part!.Value.Number != 0 && part.Value.Unit != step.Unit))
        {
            throw Refusal(parameter, item, "a rising range FIRST:LAST:STEP in one unit");
        }

        return Enumerable.Range(0, MostItems + 1).Select(i => first.Number + i * step.Number).TakeWhile(number => number <= last.Number)
            .Select(number => number.ToString(CultureInfo.InvariantCulture) + step.Unit);
    }
}
