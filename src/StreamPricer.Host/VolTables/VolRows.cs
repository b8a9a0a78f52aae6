using System.Text;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Tables;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.VolTables;

/// <summary>Reads the current row of a table of vols.</summary>
internal sealed class VolRows
{
    private const double Day = 1 / DayCount.DaysPerYear;
    private const double LongestYears = 100;
    private const double HighestVol = 20;
    private const double HighestRate = 0.75;

    /// <summary>With no bid, any vol up to the ask will do. The fit needs a positive one.</summary>
    private const double NoBid = 1e-6;

    /// <summary>The time of a table that has maturities and no date. Its vols are the same at any.</summary>
    private static readonly DateTimeOffset NominalTime = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly TableReader table;
    private readonly QuoteColumns columns;
    private readonly ReadOptions options;
    private readonly QuoteTimes times;
    private readonly SeriesReader seriesReader;
    private readonly Dictionary<string, int> at;
    private readonly Dictionary<(string, DateTimeOffset, DateTimeOffset), (double, double)> carries = [];
    private readonly double volUnit;

    public VolRows(TableReader table, ColumnNames names, QuoteColumns columns, ReadOptions options)
    {
        (this.table, this.columns, this.options) = (table, columns, options);
        at = ColumnNames.Ours.Append("tenor").ToDictionary(name => name, name => names[name]);
        times = new QuoteTimes(table, columns, options, null);
        seriesReader = new SeriesReader(table.Source, options, NameOfFile(table.Source.Name));
        volUnit = names.Has("vol", "bidVol") && VolUnit.IsPercent(table, at[Has("bidVol") ? "askVol" : "vol"], options) ? 100 : 1;
        if (!Has("forward") && options.Forward is null && !(Has("rate") && Has("yield")))
            table.Source.Note("it gives no forwards, so they come from the spot, with a rate or a yield that it lacks taken as 0");
        if (Has("weight"))
            table.Source.Note("its weights are not used: every vol counts alike");
    }

    /// <returns>Null, or why the row is not a vol.</returns>
    public Fault? Read(out VolRow row)
    {
        row = null!;
        if (table.RowFault is not null || table.Count < table.Header.Count)
            return new Fault("malformed row", table.RowFault ?? $"{table.Count} cells, but the header has {table.Header.Count}");
        var name = table[columns.Underlying >= 0 ? columns.Underlying : columns.Ticker];
        if (seriesReader.Find(name, table[columns.Root], null, out var fault) is not { } series)
            return fault;
        if (ReadTerm(series, out var time, out var expiry) is { } badTerm)
            return badTerm;

        double years = DayCount.Years(time, expiry), rate = Number("rate", 0), yield = Number("yield", 0), spot = Number("spot");
        double forward = Has("forward") ? Number("forward") : options.Forward ?? (spot * double.Exp((rate - yield) * years));
        string strikeName = Array.Find(["strike", "strikeOverForward", "strikeOverSpot", "logMoneyness"], Has)!;
        double strike = strikeName switch
        {
            "strike" => Number(strikeName),
            "logMoneyness" => forward * double.Exp(Number(strikeName)),
            _ => Number(strikeName) * (strikeName == "strikeOverSpot" ? spot : forward),
        };
        string volName = Array.Find(["bidVol", "vol", "variance", "totalVariance"], Has)!;
        bool hasBid = volName != "bidVol" || !(ContractWords.IsAbsent(table[at[volName]]) || Number(volName) == 0);
        double low = volName switch
        {
            _ when !hasBid => NoBid,
            "variance" => double.Sqrt(Number(volName)),
            "totalVariance" => double.Sqrt(Number(volName) / years),
            _ => Vol(volName),
        };
        double high = volName == "bidVol" ? Vol("askVol") : low, discount = double.Exp(-rate * years);

        fault = Check(double.Abs(rate) < HighestRate, "rate", "a rate as a decimal, or with its % sign")
            ?? Check(double.Abs(yield) < HighestRate, "yield", "a yield as a decimal, or with its % sign")
            ?? Check(forward is > 0 and < double.MaxValue, Has("forward") ? "forward" : "spot", "a positive number")
            ?? Check(strike / forward is > 1e-6 and < 1e6, strikeName, "a strike within reach of the forward")
            ?? Check(low is > 0 and < HighestVol, volName, $"a vol above 0 and below {HighestVol:P0}")
            ?? Check(high >= low && high < HighestVol, "askVol", "a vol at or above the bid's");
        if (fault is not null)
            return fault;
        var slice = (series.Name, time, expiry);
        if (!carries.TryAdd(slice, (forward, discount)) && carries[slice] != (forward, discount))
            return new Fault("forward differs", "the rows of one expiry must share their forward and rate");

        var quote = new VolQuote(expiry, forward, strike, (low + high) / 2, high - low, discount);
        row = new VolRow(series.Name, time, quote, spot > 0 ? spot : null) { HasBid = hasBid };
        return null;
    }

    private static string NameOfFile(string path)
    {
        string name = Path.GetFileName(path.Split(": ")[^1]).Split('.')[0];
        return QuoteParser.CheckName(Encoding.UTF8.GetBytes(name)) is null ? name : "vols";
    }

    private Fault? ReadTerm(Series series, out DateTimeOffset time, out DateTimeOffset expiry)
    {
        (time, expiry) = (NominalTime, default);
        string name = Array.Find(["years", "expiry", "days", "tenor"], Has) ?? "expiry";
        double? years = name == "days" ? Number(name) / DayCount.DaysPerYear : Maturity(at[name]);
        if (years is not null && times.IsUndated && options.AsOf is null)
            table.Source.Note($"it has maturities but no date, so they count from {IsoInstant.Format(NominalTime)}; --as-of gives another");
        else if (times.Read(series.Listing, out time) is { } badTime)
            return badTime;

        if (years is > 0 and < LongestYears)
            expiry = time.AddMilliseconds(double.Round(years.Value * DayCount.DaysPerYear * TimeSpan.MillisecondsPerDay));
        else if (years is null && (Has(name) ? table.Moment(at[name]) : options.Expiry) is { Date: { } date } moment)
            expiry = moment.IsWholeDay ? seriesReader.SettlementOf(series, date) : moment.In(options.Zone ?? TimeZones.Utc);
        return Check(expiry != default, name, "a positive maturity or a date");
    }

    /// <summary>Years, from a number or a tenor such as 3M. Null for what may be a date.</summary>
    private double? Maturity(int column)
    {
        if (table.TryNumber(column, out double number))
            return number < LongestYears ? number : null;
        double unit = table[column] is [_, .., var letter]
            ? (char)(letter | 0x20) switch { 'd' => Day, 'w' => 7 * Day, 'm' => 1.0 / 12, 'y' => 1, _ => 0 }
            : 0;
        return unit > 0 && PlainNumber.TryParse(table[column][..^1], out number) ? number * unit : null;
    }

    private bool Has(string name) => at[name] >= 0;

    private double Number(string name, double ifEmpty = double.NaN) =>
        table.TryNumber(at[name], out double value) ? value : table[at[name]].IsEmpty ? ifEmpty : double.NaN;

    private double Vol(string name) => table[at[name]].EndsWith("%"u8) ? Number(name) : Number(name) / volUnit;

    private Fault? Check(bool holds, string name, string expected) => holds ? null : Fault.Of(name, table[at[name]], expected);
}
