using System.Globalization;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Shell;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Contracts;

/// <summary>
/// A row that config adds to <see cref="Conventions"/>. What it leaves out stays as for that root, or for its underlying.
/// </summary>
internal sealed record RootConvention
{
    public string Root { get; init; } = "";

    public string? Underlying { get; init; }

    /// <summary>The local time of settlement, such as <c>09:30</c>.</summary>
    public string? Settles { get; init; }

    /// <summary>The IANA zone of <see cref="Settles"/> and <see cref="Closes"/>.</summary>
    public string? Zone { get; init; }

    /// <summary>The local time of the day's last quotes.</summary>
    public string? Closes { get; init; }

    public ExerciseStyle? Exercise { get; init; }

    public PremiumUnit? Premium { get; init; }
}

/// <summary>What a vendor's file leaves unsaid about the options of each root.</summary>
internal sealed class Conventions
{
    private readonly Dictionary<string, Listing> listings;

    private Conventions(IEnumerable<Listing> rows) => listings = rows.ToDictionary(row => row.Root, StringComparer.OrdinalIgnoreCase);

    public static Conventions Default { get; } = new(
    [
        .. Index("SPX", morning: ["SPX"], afternoon: ["SPXW", "SPXPM", "SPXQ"], overnight: true),
        .. Index("NDX", morning: ["NDX"], afternoon: ["NDXP"]),
        .. Index("RUT", morning: ["RUT"], afternoon: ["RUTW", "RUTQ"]),
        .. Index("VIX", morning: ["VIX", "VIXW"], afternoon: [], overnight: true),
        .. Index("DJX", morning: ["DJX"], afternoon: ["DJXW"]),
        .. Index("XSP", morning: ["XSPAM"], afternoon: ["XSP"], overnight: true),
        .. Index("XEO", morning: [], afternoon: ["XEO"]),
        .. Index("XND", morning: [], afternoon: ["XND"]),
        .. Index("NQX", morning: [], afternoon: ["NQX"]),
        .. Index("MRUT", morning: [], afternoon: ["MRUT"]),
        .. Index("MXEA", morning: [], afternoon: ["MXEA"]),
        .. Index("MXEF", morning: [], afternoon: ["MXEF"]),
        Listing.UsIndex("OEX", "OEX", Listing.Afternoon) with { Exercise = ExerciseStyle.American },
        Listing.Deribit("BTC"),
        Listing.Deribit("ETH"),
        .. "NIFTY BANKNIFTY FINNIFTY MIDCPNIFTY NIFTYNXT50 SENSEX BANKEX".Split(' ').Select(Listing.Indian),
    ]);

    public Listing? Find(string root) => listings.GetValueOrDefault(root);

    /// <summary>The afternoon series of an underlying whose own root settles in the morning, as SPXW is to SPX.</summary>
    public Listing? AfternoonSeriesOf(Listing listing) => listing.Root == listing.Underlying
        ? listings.Values.FirstOrDefault(other => other.Underlying == listing.Root && other.Settles > listing.Settles)
        : null;

    /// <exception cref="BadInputException">A row has no root, or a time or a zone that is not one.</exception>
    public Conventions With(IEnumerable<RootConvention> rows)
    {
        var extended = new Conventions(listings.Values);
        foreach (var row in rows)
        {
            if (string.IsNullOrWhiteSpace(row.Root))
                throw new BadInputException("conventions: a row has no root.");
            if (row.Zone is not null && !TimeZones.Exists(row.Zone))
                throw Refusal(row, $"the zone '{row.Zone}' is not an IANA name like America/New_York");

            var basis = extended.Find(row.Root) ?? extended.Find(row.Underlying ?? row.Root) ?? Listing.UsStock(row.Root, row.Root);
            bool movesZone = row.Zone is not null && row.Zone != basis.Zone;
            var settles = TimeOf(row, "settles", row.Settles) ?? (movesZone ? throw Refusal(row, "a zone needs settles") : basis.Settles);
            var closes = TimeOf(row, "closes", row.Closes) ?? (movesZone ? null : basis.Closes);
            extended.listings[row.Root] = new Listing(
                row.Root, row.Underlying ?? basis.Underlying, row.Zone ?? basis.Zone, settles, closes,
                row.Exercise ?? basis.Exercise, row.Premium ?? basis.Premium)
            { TradesOvernight = basis.TradesOvernight };
        }

        return extended;
    }

    private static Listing[] Index(string underlying, string[] morning, string[] afternoon, bool overnight = false) =>
    [
        .. morning.Select(root => Listing.UsIndex(root, underlying, Listing.Morning) with { TradesOvernight = overnight }),
        .. afternoon.Select(root => Listing.UsIndex(root, underlying, Listing.Afternoon) with { TradesOvernight = overnight }),
    ];

    private static TimeOnly? TimeOf(RootConvention row, string field, string? text) =>
        text is null ? null
        : TimeOnly.TryParseExact(text, ["H:mm", "H:mm:ss"], CultureInfo.InvariantCulture, DateTimeStyles.None, out var time) ? time
        : throw Refusal(row, $"{field} is '{text}', not a time like 16:00");

    private static BadInputException Refusal(RootConvention row, string cause) =>
        new(TerminalText.Safe($"conventions: {row.Root}: {cause}."));
}
