using System.Globalization;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>A measured figure beside its target. Every target is a ceiling, so a ratio of 1 or less meets it.</summary>
/// <param name="Name">What was measured.</param>
/// <param name="Value">The figure.</param>
/// <param name="Unit">Its unit.</param>
/// <param name="Target">The target, in words.</param>
/// <param name="Limit">The target in the same unit, or null for a figure that has none.</param>
internal sealed record Figure(string Name, double Value, string Unit, string Target = "", double? Limit = null)
{
    /// <summary>The lines of a Markdown table, each as soon as it is measured.</summary>
    public static async IAsyncEnumerable<string> Table(string title, IAsyncEnumerable<Figure> figures)
    {
        yield return $"| {title} | Measured | Target | Measured / target | Met |\n|---|--:|--:|--:|---|";
        await foreach (var figure in figures)
            yield return figure.Row();
    }

    public static IAsyncEnumerable<string> Table(string title, IEnumerable<Figure> figures) => Table(title, figures.ToAsyncEnumerable());

    /// <summary>Three digits, or the whole number, and never an exponent.</summary>
    public static string Text(double value)
    {
        int decimals = value == 0 || value >= 100 ? 0 : 2 - (int)double.Floor(double.Log10(double.Abs(value)));
        return value.ToString($"N{int.Max(decimals, 0)}", CultureInfo.InvariantCulture);
    }

    private string Row()
    {
        string start = $"| {Name} | {(Unit is "" or "%" ? Text(Value) + Unit : $"{Text(Value)} {Unit}")} | {Target} |";
        return Limit is { } limit
            ? $"{start} {(limit > 0 ? Text(Value / limit) : "")} | {(Value <= limit ? "yes" : "**no**")} |"
            : $"{start} | |";
    }
}
