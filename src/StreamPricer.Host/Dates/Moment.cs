namespace StreamPricer.Host.Dates;

/// <summary>As much of a date and time as a cell gives.</summary>
/// <param name="Date">The date, if there is one.</param>
/// <param name="Time">The time of day, if there is one.</param>
/// <param name="Offset">Its offset from UTC, if that is given.</param>
/// <param name="Zone">Its IANA zone, if that is given instead, as by <c>ET</c>.</param>
internal sealed record Moment(DateOnly? Date, TimeOnly? Time = null, TimeSpan? Offset = null, string? Zone = null)
{
    public bool HasZone => Offset is not null || Zone is not null;

    /// <summary>Whether it is a date alone, or one with the midnight that spreadsheets and data frames add.</summary>
    public bool IsWholeDay => Date is not null && (Time ?? default) == default;

    public static Moment Of(DateTimeOffset instant) =>
        new(DateOnly.FromDateTime(instant.UtcDateTime), TimeOnly.FromDateTime(instant.UtcDateTime), TimeSpan.Zero);

    /// <summary>The instant of a moment that has a date, in <paramref name="zone"/> unless it has its own.</summary>
    public DateTimeOffset In(string zone)
    {
        var local = Date!.Value.ToDateTime(Time ?? default);
        return Offset is { } offset ? new DateTimeOffset(local - offset, TimeSpan.Zero) : TimeZones.ToInstant(local, Zone ?? zone);
    }
}
