using StreamPricer.Host.Layouts;
using StreamPricer.Host.Tables;

namespace StreamPricer.Host.Valuation;

/// <summary>Where a list of options keeps each part of one, under the names that files of quotes use; -1 for what it lacks.</summary>
internal sealed class OptionColumns
{
    /// <summary>The names that are read, and that <c>--column</c> can map.</summary>
    public static readonly string[] Names =
    [
        "underlying", "root", "symbol", "ticker", "expiry", "tenor", "strike", "type", "exercise", "premium", "time", "from",
        "quantity", "multiplier",
    ];

    /// <summary>What someone may send in the hope of overriding the surface.</summary>
    public static readonly string[] NotInputs = ["spot", "forward", "iv", "vol", "rate"];

    private readonly TableReader table;
    private readonly ColumnNames names;

    public OptionColumns(TableReader table, ReadOptions reading)
    {
        (this.table, names) = (table, new ColumnNames(table.Header, reading.Columns));
        (Underlying, Root, Symbol, Ticker) = (One("underlying"), names["root"], names["symbol"], names["ticker"]);
        (Expiry, Strike, Type) = (names.Has("expiry") ? One("expiry") : One("tenor"), One("strike"), One("type"));
        (Exercise, Premium, From) = (One("exercise"), One("premium"), One("from"));
        IsOurs = (names.KeyOf(Underlying), names.KeyOf(Expiry), names.KeyOf(Type)) == ("underlying", "expiry", "type");

        // In a list with our own names, any other is the user's to use: a timestamp may be that of a trade.
        bool isOwnTime = !IsOurs || names.KeyOf(names["time"]) == "time" || reading.Columns.ContainsKey("time");
        Time = isOwnTime ? One("time") : -1;
        if (!isOwnTime && names.Has("time") && table.Header[names["time"]] is var header)
            table.Source.Note($"its {header} does not pick the surface; --column time={header} would make it");
    }

    public int Underlying { get; }

    public int Root { get; }

    public int Symbol { get; }

    /// <summary>A column that some fill with the underlying, and others with the option's symbol.</summary>
    public int Ticker { get; }

    public int Expiry { get; }

    public int Strike { get; }

    public int Type { get; }

    public int Exercise { get; }

    public int Premium { get; }

    public int Time { get; }

    public int From { get; }

    /// <summary>Whether it has our own names, and so our own UTC for times that name no zone.</summary>
    public bool IsOurs { get; }

    /// <summary>What a header lacks to be that of a list of options.</summary>
    public static List<string> Missing(string[] header, ReadOptions reading, string[] needed)
    {
        var names = new ColumnNames(header, reading.Columns);
        bool hasSymbols = names.Has("symbol") || (names.Has("ticker") && !names.Has("expiry", "tenor", "strike"));
        (string Name, bool IsThere)[] parts =
        [
            ("underlying", reading.Underlying is not null || names.Has("underlying", "root", "ticker")),
            ("expiry", names.Has("expiry", "tenor")), ("strike", names.Has("strike")), ("type", names.Has("type")),
        ];
        var contract = parts.Where(part => !part.IsThere && !hasSymbols).Select(part => part.Name);
        return [.. names.Unmapped, .. contract, .. needed.Where(name => !names.Has(name))];
    }

    /// <summary>Whether a column of that name is read, or would be noted as not read.</summary>
    public static bool Matters(string name, ReadOptions reading) =>
        new ColumnNames([name], reading.Columns).Has(Names) || NotInputs.Contains(name, StringComparer.OrdinalIgnoreCase);

    /// <summary>The column for one of <see cref="Names"/>.</summary>
    public int One(string ours) => names.All(ours).Length < 2
        ? names[ours]
        : throw table.Source.Refusal($"line {table.Heading.Line}: two columns are named {table.Header[names[ours]]}");

    public void NoteWhatIsNotInput()
    {
        if (table.Header.Where(name => NotInputs.Contains(name, StringComparer.OrdinalIgnoreCase)).ToList() is [_, ..] ignored)
            table.Source.Note($"values rest on the surface, not on its {string.Join(", ", ignored)}; 'risk' shifts the spot and vols");
    }
}
