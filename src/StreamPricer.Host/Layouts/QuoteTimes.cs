using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;

namespace StreamPricer.Host.Layouts;

/// <summary>Works out when a table's rows were quoted, and says what it assumed. It never reads the clock.</summary>
internal sealed class QuoteTimes(TableReader table, QuoteColumns columns, ReadOptions options, Snapshot? snapshot)
{
    private readonly InstantReader instants = new();
    private readonly Dictionary<(Moment? Stamp, string Zone, TimeOnly? Closes), DateTimeOffset> known = [];

    /// <summary>Whether the rows have no time of their own.</summary>
    public bool IsUndated => columns.Time < 0 && columns.Date < 0;

    /// <summary>Whether an undated file was downloaded after its quotes were made.</summary>
    public bool IsAfterHours { get; private set; }

    public Fault? Read(Listing listing, out DateTimeOffset time) =>
        instants.TryParse(table[columns.Time], out time) ? null : WorkOut(listing, out time);

    private Fault? WorkOut(Listing listing, out DateTimeOffset time)
    {
        time = default;
        Moment? stamp = null;
        if (!IsUndated && (stamp = ReadStamp()) is null)
            return Fault.Of("time", table[columns.Time >= 0 ? columns.Time : columns.Date], "a date and time, like 2019-05-13T20:15:00Z");

        if (stamp is { HasZone: true, Time: not null })
            time = stamp.In(TimeZones.Utc);
        else if (!known.TryGetValue((stamp, listing.Zone, listing.Closes), out time))
            time = Remember(stamp, listing, stamp is null ? OfFile(listing) : OfLocal(stamp, listing));
        return null;
    }

    private DateTimeOffset Remember(Moment? stamp, Listing listing, DateTimeOffset time)
    {
        if (known.Count > ushort.MaxValue)
            known.Clear();
        return known[(stamp, listing.Zone, listing.Closes)] = time;
    }

    private Moment? ReadStamp()
    {
        var (time, date) = (columns.Time < 0 ? null : table.Moment(columns.Time), columns.Date < 0 ? null : table.Moment(columns.Date));
        var stamp = columns.Time < 0 ? date : time is { Date: null } ? time with { Date = date?.Date } : time;
        return stamp?.Date is null ? null : stamp;
    }

    private DateTimeOffset OfLocal(Moment stamp, Listing listing)
    {
        // Where there is a daily close, a midnight is a date that a spreadsheet or a data frame has padded.
        bool padded = stamp.IsWholeDay && listing.Closes is not null && !columns.TimesAreUtc;
        if (stamp.Time is not null && !padded)
        {
            string zone = options.Zone ?? (columns.TimesAreUtc ? TimeZones.Utc : listing.Zone);
            if (options.Zone is null)
                table.Source.Note($"times without a zone are read as {zone}; --zone names another");
            return stamp.In(zone);
        }

        var day = stamp.Date!.Value;
        if (options.AsOf is { Time: not null } && listing.DateOf(options.Cutoff()) == day)
            return options.Cutoff();
        table.Source.Note($"rows have only a date, so they are stamped with that day's close, {listing.Closes:HH:mm} {listing.Zone}");
        return listing.CloseOn(day)
            ?? throw NoTime($"line {table.Line} has a date but no time, and {listing.Root} has no daily close", listing);
    }

    private DateTimeOffset OfFile(Listing listing)
    {
        var time = options.AsOf switch
        {
            { Time: not null } => options.Cutoff(),
            { Date: { } day } => listing.CloseOn(day)
                ?? throw NoTime($"{listing.Root} has no daily close, so a date is not enough", listing),
            _ => listing.QuotedBy(snapshot?.Downloaded
                ?? throw NoTime(snapshot is null ? "it has no quote time" : "its title has no date that can be read", listing)),
        };

        IsAfterHours = snapshot?.Downloaded > time;
        string download = snapshot?.Downloaded is { } stamp ? $"downloaded at {IsoInstant.Format(stamp)}" : "";
        string basis = options.AsOf is not null ? "by --as-of"
            : IsAfterHours ? $"the last close before it was {download}"
            : "when it was downloaded";
        table.Source.Note($"quotes are stamped {IsoInstant.Format(time)}, {basis}");
        return time;
    }

    private BadInputException NoTime(string cause, Listing listing)
    {
        string advice = LastTrade() is { } trade
            ? $"its last trade suggests --as-of {IsoInstant.Format(listing.QuotedBy(trade))}"
            : "for example --as-of 2024-07-15T20:00:00Z";
        return table.Source.Refusal($"{cause}. Give the time of the quotes with --as-of: {advice}");
    }

    private DateTimeOffset? LastTrade()
    {
        DateTimeOffset? last = null;
        using var rows = table.Reopen();
        while (columns.LastTrade >= 0 && rows.ReadUpToTruncation())
        {
            if (IsoInstant.TryParse(rows[columns.LastTrade], out var trade) && !(trade < last))
                last = trade;
        }

        return last;
    }
}
