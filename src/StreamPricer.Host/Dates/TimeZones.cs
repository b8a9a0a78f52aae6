using NodaTime;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.Dates;

/// <summary>IANA time zones, from the database that ships with the tool, so that every machine reads a file alike.</summary>
internal static class TimeZones
{
    public const string Utc = "UTC";
    public const string NewYork = "America/New_York";

    public static bool Exists(string zone) => zone is Utc or NewYork || DateTimeZoneProviders.Tzdb.GetZoneOrNull(zone) is not null;

    /// <summary>A time that the end of daylight saving repeats is taken as the earlier. The usual two zones load no database.</summary>
    public static DateTimeOffset ToInstant(DateTime local, string zone) => zone switch
    {
        Utc => new DateTimeOffset(local, TimeSpan.Zero),
        NewYork => NewYorkTime.Instant(DateOnly.FromDateTime(local), TimeOnly.FromDateTime(local)),
        _ => DateTimeZoneProviders.Tzdb[zone].AtLeniently(LocalDateTime.FromDateTime(local)).ToInstant().ToDateTimeOffset(),
    };

    public static DateTime ToLocal(DateTimeOffset instant, string zone) => zone switch
    {
        Utc => instant.UtcDateTime,
        NewYork => NewYorkTime.Local(instant),
        _ => Instant.FromDateTimeOffset(instant).InZone(DateTimeZoneProviders.Tzdb[zone]).ToDateTimeUnspecified(),
    };
}
