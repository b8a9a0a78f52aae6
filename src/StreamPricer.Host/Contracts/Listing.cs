using StreamPricer.Host.Dates;
using StreamPricer.Math.Options;
using StreamPricer.Math.Time;

namespace StreamPricer.Host.Contracts;

/// <summary>The terms that all options of one root share. In New York's zone it keeps that exchange's holidays and half days.</summary>
/// <param name="Root">The options' own ticker, such as SPXW.</param>
/// <param name="Underlying">The surface that they belong to.</param>
/// <param name="Zone">The IANA zone of the two times.</param>
/// <param name="Settles">The time of settlement on the expiry date.</param>
/// <param name="Closes">The time of a day's last quotes, or null where there is no daily close.</param>
/// <param name="Exercise">European or American.</param>
/// <param name="Premium">The unit of prices.</param>
internal sealed record Listing(
    string Root, string Underlying, string Zone, TimeOnly Settles, TimeOnly? Closes, ExerciseStyle Exercise, PremiumUnit Premium)
{
    public static readonly TimeOnly Morning = ExchangeCalendar.Opens;
    public static readonly TimeOnly Afternoon = ExchangeCalendar.FullClose;

    private static readonly TimeSpan HalfDayCut = ExchangeCalendar.FullClose - ExchangeCalendar.EarlyClose;

    /// <summary>Cboe's overnight session opens at 20:15 New York time, and its site is 15 minutes behind.</summary>
    private static readonly TimeOnly EveningOpen = new(20, 30), EarlyOpen = new(3, 15);

    /// <summary>The session began in March 2015, in the early hours. It has opened the evening before since November 2021.</summary>
    private static readonly DateOnly FirstEarlyOpen = new(2015, 3, 9), FirstEveningOpen = new(2021, 11, 22);

    /// <summary>Whether it also trades in Cboe's overnight session.</summary>
    public bool TradesOvernight { get; init; }

    private bool InNewYork => Zone == TimeZones.NewYork;

    public static Listing UsIndex(string root, string underlying, TimeOnly settles) =>
        new(root, underlying, TimeZones.NewYork, settles, new TimeOnly(16, 15), ExerciseStyle.European, PremiumUnit.Cash);

    public static Listing UsStock(string root, string underlying) =>
        new(root, underlying, TimeZones.NewYork, Afternoon, Afternoon, ExerciseStyle.American, PremiumUnit.Cash);

    public static Listing Indian(string root) =>
        new(root, root, "Asia/Kolkata", new TimeOnly(15, 30), new TimeOnly(15, 30), ExerciseStyle.European, PremiumUnit.Cash);

    /// <summary>
    /// Inverse options, like BTC's, are priced in coins; linear ones, like SOL_USDC's, in the currency after the underscore.
    /// </summary>
    public static Listing Deribit(string root) => new(
        root, root, TimeZones.Utc, new TimeOnly(8, 0), null, ExerciseStyle.European,
        root.Contains('_', StringComparison.Ordinal) ? PremiumUnit.Cash : PremiumUnit.Underlying);

    /// <summary>When a series of that date settles. Until 2015, US monthlies were dated the Saturday after.</summary>
    public DateTimeOffset SettlementOn(DateOnly expiry) => At(InNewYork ? LastTradingDay(expiry) : expiry, Settles);

    /// <summary>The close of that day, or of the last trading day before it. Null where there is no daily close.</summary>
    public DateTimeOffset? CloseOn(DateOnly day) => Closes is { } closes ? At(LastTradingDay(day), closes) : null;

    /// <summary>When quotes downloaded at <paramref name="time"/> were made: then, or at the last close if the market was shut.</summary>
    public DateTimeOffset QuotedBy(DateTimeOffset time)
    {
        var local = TimeZones.ToLocal(time, Zone);
        var day = DateOnly.FromDateTime(local).AddDays(InNewYork && TimeOnly.FromDateTime(local) < Morning ? -1 : 0);
        return !IsOvernight(time) && CloseOn(day) is { } close && close < time ? close : time;
    }

    /// <summary>Whether a download at that time shows the overnight session, when the underlying itself stands still.</summary>
    public bool IsOvernight(DateTimeOffset time)
    {
        if (!TradesOvernight || !InNewYork)
            return false;
        var (day, clock) = TimeZones.ToLocal(time, Zone);
        var session = clock > EveningOpen ? day.AddDays(1) : day;
        var opens = session >= FirstEveningOpen ? EveningOpen : EarlyOpen;
        return session >= FirstEarlyOpen && ExchangeCalendar.IsOpen(session) && clock != opens && clock.IsBetween(opens, Morning);
    }

    public DateOnly DateOf(DateTimeOffset time) => DateOnly.FromDateTime(TimeZones.ToLocal(time, Zone));

    /// <summary>Whether a series of that date settles with the month's standard one, on its third Friday.</summary>
    public bool IsMonthly(DateOnly expiry) =>
        LastTradingDay(expiry) == LastTradingDay(new DateOnly(expiry.Year, expiry.Month, 15).OnOrAfter(DayOfWeek.Friday));

    public override string ToString() =>
        $"{Exercise} options on {Underlying}, priced in {(Premium == PremiumUnit.Cash ? "cash" : "coins")}, "
        + $"settling at {Settles:HH:mm} {Zone}";

    private DateOnly LastTradingDay(DateOnly day)
    {
        if (InNewYork)
            return ExchangeCalendar.OpenOnOrBefore(day);
        while (!day.IsWeekday())
            day = day.AddDays(-1);
        return day;
    }

    private DateTimeOffset At(DateOnly day, TimeOnly time)
    {
        bool early = InNewYork && time >= Afternoon && ExchangeCalendar.IsHalfDay(day);
        return TimeZones.ToInstant(day.ToDateTime(early ? time.Add(-HalfDayCut) : time), Zone);
    }
}
