using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Tables;

namespace StreamPricer.Host.Layouts;

/// <summary>A file whose format has been recognised. It can be read any number of times.</summary>
internal interface IQuoteLayout
{
    /// <summary>Whose file it is.</summary>
    Vendor Vendor => Vendor.Unknown;

    /// <summary>The quotes in the file's own order.</summary>
    IEnumerable<Quote> Read(QuoteTally tally);

    /// <summary>The quotes' times in the file's order, as cheaply as they can be had. Those of bad rows may be among them.</summary>
    IEnumerable<DateTimeOffset> Times();
}

/// <summary>Counts a file's rows, and applies the rules that hold for a quote of any format.</summary>
internal sealed class QuoteTally(string file, DateTimeOffset cutoff)
{
    private const string AfterCutoff = "after --as-of";

    public RowTally Rows { get; } = new(file);

    /// <summary>The time of the earliest quote that was left out as after the cutoff.</summary>
    public DateTimeOffset? FirstCutOff { get; private set; }

    /// <summary>A tally for a look ahead, which nobody reads.</summary>
    public static QuoteTally Unreported() => new("", DateTimeOffset.MaxValue);

    /// <summary>Counts a well-formed quote, and says whether it is used.</summary>
    public bool Admit(in Quote quote, long line)
    {
        string? reason = quote.Time > cutoff ? AfterCutoff : quote.Contract?.Expiry <= quote.Time ? "expired" : null;
        if (reason is not null)
        {
            FirstCutOff = reason == AfterCutoff && !(FirstCutOff < quote.Time) ? quote.Time : FirstCutOff;
            Rows.Reject(reason, line);
            return false;
        }

        Rows.Used();
        return true;
    }
}
