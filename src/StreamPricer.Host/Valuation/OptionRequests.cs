using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Tables;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>What one row asks for.</summary>
/// <param name="Underlying">The underlying as the row names it.</param>
/// <param name="Time">The time whose surface it wants, or null for the last.</param>
/// <param name="Option">The option. Its expiry is unset if the row gives only a date.</param>
/// <param name="ExpiryDate">That date.</param>
internal readonly record struct OptionRequest(string Underlying, DateTimeOffset? Time, OptionContract Option, DateOnly? ExpiryDate);

/// <summary>Reads the rows of a list of options.</summary>
internal sealed class OptionRequests(TableReader table, Conventions conventions)
{
    private const string Instant = "a date, or a time like 2019-06-21T13:30:00Z";

    private readonly TextCache<string> names = new();
    private readonly int underlying = table.Column("underlying"), expiry = table.Column("expiry"), strike = table.Column("strike");
    private readonly int type = table.Column("type"), exercise = table.Column("exercise"), premium = table.Column("premium");
    private readonly int time = table.Column("time");

    /// <returns>Null, or why the table's current row is not an option.</returns>
    public Fault? Read(out OptionRequest request)
    {
        request = default;
        if (table.RowFault is { } malformed)
            return new Fault("malformed row", malformed);
        if (!names.TryGet(table[underlying], out string? name))
            name = names.Add(table[underlying], table.Text(underlying));
        if (name == "")
            return Fault.Of("underlying", default, "a name");
        if (ContractWords.Type(table[type]) is not var (right, impliedStyle))
            return Fault.Of("type", table[type], "call or put");
        if (!table.TryNumber(strike, out double level) || level <= 0)
            return Fault.Of("strike", table[strike], "a positive number");
        if ((table[exercise].IsEmpty ? impliedStyle ?? ExerciseStyle.European : ContractWords.Exercise(table[exercise])) is not { } style)
            return Fault.Of("exercise", table[exercise], "european or american");
        if ((table[premium].IsEmpty ? PremiumUnit.Cash : ContractWords.Premium(table[premium])) is not { } unit)
            return Fault.Of("premium", table[premium], "cash or underlying");
        if (!TryRead(expiry, out var settles, out var expiryDate))
            return Fault.Of("expiry", table[expiry], Instant);

        DateTimeOffset? asOf = null;
        if (!table[time].IsEmpty)
        {
            if (!TryRead(time, out var instant, out var day) || day is not null)
                return Fault.Of("time", table[time], "a date and time, like 2019-05-13T20:15:00Z");
            asOf = instant;
        }

        request = new OptionRequest(name, asOf, new OptionContract(settles, level, right, style, unit), expiryDate);
        return null;
    }

    /// <summary>When an expiry that is only a date settles: as the surface's one slice of that day, or else by the conventions.</summary>
    public Fault? Settlement(Surface surface, DateOnly date, out DateTimeOffset settles)
    {
        var listing = conventions.Find(surface.Underlying) ?? Listing.UsStock(surface.Underlying, surface.Underlying);
        var listed = surface.Slices.Select(slice => slice.Expiry).Where(expiry => listing.DateOf(expiry) == date).ToList();
        if (listed.Count == 0)
        {
            listing = listing.IsMonthly(date) ? listing : conventions.AfternoonSeriesOf(listing) ?? listing;
            table.Source.Note($"expiry dates that {surface.Underlying} does not list settle at {listing.Settles:HH:mm} {listing.Zone}");
        }

        settles = listed.Count > 0 ? listed[0] : listing.SettlementOn(date);
        return listed.Count < 2 ? null : new Fault("ambiguous expiry", $"write {string.Join(" or ", listed.Select(IsoInstant.Format))}");
    }

    private bool TryRead(int column, out DateTimeOffset instant, out DateOnly? dateAlone)
    {
        dateAlone = null;
        if (IsoInstant.TryParse(table[column], out instant))
            return true;
        if (table.Moment(column) is not { Date: not null } moment)
            return false;

        if (moment.Time is null || (column == expiry && moment.IsWholeDay && !moment.HasZone))
            dateAlone = moment.Date;
        else
            instant = moment.In(TimeZones.Utc);
        if (dateAlone is null && !moment.HasZone)
            table.Source.Note("times without a zone are read as UTC");
        return true;
    }
}
