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

    /// <summary>A quote that last changed longer ago than this belongs to an earlier session.</summary>
    private static readonly TimeSpan LongestSession = TimeSpan.FromHours(12);

    /// <summary>When the whole chain was taken, if its rows have only the times of their last changes.</summary>
    public DateTimeOffset? Taken { get; set; }

    /// <summary>Whether an undated file's quotes are of the overnight session, so that its spot is not of their time.</summary>
    public bool IsOvernight { get; private set; }

    /// <summary>Whether the rows have no time of their own.</summary>
    public bool IsUndated => columns.Time < 0 && columns.Date < 0;

    /// <summary>Whether an undated file was downloaded after its quotes were made.</summary>
    public bool IsAfterHours { get; private set; }

    public Fault? Read(Listing listing, out DateTimeOffset time)
    {
        var fault = instants.TryParse(table[columns.Time], out time) ? null : WorkOut(listing, out time);
        if (fault is null && Taken is { } taken && time < taken && taken - time < LongestSession)
        {
            table.Source.Note("its times are those of each quote's last change, so the session's quotes are all stamped with the newest");
            time = taken;
        }

        return fault;
    }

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
        if (columns.MsOfDay >= 0 && stamp is { IsWholeDay: true })
        {
            bool isTime = table.TryNumber(columns.MsOfDay, out double milliseconds)
                && milliseconds is >= 0 and < TimeSpan.MillisecondsPerDay;
            stamp = isTime ? new Moment(stamp.Date, TimeOnly.FromTimeSpan(TimeSpan.FromMilliseconds(milliseconds))) : null;
        }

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
        IsOvernight = snapshot?.Last is not null && listing.IsOvernight(time);
        if (IsOvernight)
            table.Source.Note("its quotes are of the overnight session, so its spot, which is the last close's, is left out");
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
