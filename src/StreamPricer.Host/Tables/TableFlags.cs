using System.CommandLine;
using System.Globalization;
using System.Text;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Tables;

/// <summary>What the user said about a file's spelling. Null leaves it to the file's own evidence.</summary>
internal sealed record TableOptions
{
    public Encoding? Encoding { get; init; }

    /// <summary>The decimal mark: a point or a comma.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>Whether 01/02/2024 is the first of February.</summary>
    public bool? DayFirst { get; init; }
}

/// <summary>The flags that settle what a file leaves ambiguous.</summary>
internal sealed class TableFlags
{
    private readonly Option<string> encoding = new("--encoding")
    {
        Description = "The code page of a file that is not Unicode, such as windows-1251 or gbk.",
        HelpName = "name",
    };

    private readonly Option<string> decimalMark = new Option<string>("--decimal")
    {
        Description = "The decimal mark, where the file does not show whether 1.234 is a fraction.",
    }.AcceptOnlyFromAmong("point", "comma");

    private readonly Option<string> dateOrder = new Option<string>("--date-order")
    {
        Description = "Day or month first, where the file does not show what 01/02/2024 means.",
    }.AcceptOnlyFromAmong("dmy", "mdy");

    public TableFlags(Command command)
    {
        command.Options.Add(encoding);
        command.Options.Add(decimalMark);
        command.Options.Add(dateOrder);
    }

    public TableOptions Read(ParseResult parsed) => new()
    {
        Encoding = parsed.GetValue(encoding) is { } name ? EncodingNamed(name) : null,
        DecimalMark = parsed.GetValue(decimalMark) switch { "point" => '.', "comma" => ',', _ => null },
        DayFirst = parsed.GetValue(dateOrder) is { } order ? order == "dmy" : null,
    };

    private static Encoding EncodingNamed(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            string number = name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name;
            return int.TryParse(number, CultureInfo.InvariantCulture, out int page)
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw new BadInputException(
                $"--encoding: '{TerminalText.Safe(name)}' is not a known encoding, like windows-1252 or gbk.", unknown);
        }
    }
}
