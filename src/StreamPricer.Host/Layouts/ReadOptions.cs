using StreamPricer.Host.Contracts;
using StreamPricer.Host.Dates;
using StreamPricer.Host.Tables;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Layouts;

/// <summary>What the user said about files of quotes. Null leaves it to the file and the conventions.</summary>
internal sealed record ReadOptions
{
    public TableOptions Table { get; init; } = new();

    public Conventions Conventions { get; init; } = Conventions.Default;

    /// <summary>The time of a file that has none. Of a file that has times, quotes after it are left out.</summary>
    public Moment? AsOf { get; init; }

    /// <summary>The IANA zone of times that name none.</summary>
    public string? Zone { get; init; }

    /// <summary>The underlying of rows that name none.</summary>
    public string? Underlying { get; init; }

    /// <summary>The expiry of rows that name none.</summary>
    public Moment? Expiry { get; init; }

    /// <summary>The forward of a table of vols that gives none.</summary>
    public double? Forward { get; init; }

    /// <summary>What strikes are to be divided by.</summary>
    public double? StrikeScale { get; init; }

    /// <summary>What options' prices are to be divided by.</summary>
    public double? PriceScale { get; init; }

    /// <summary>Whether the reading is not to be checked against the market.</summary>
    public bool AsWritten { get; init; }

    public ExerciseStyle? Exercise { get; init; }

    public PremiumUnit? Premium { get; init; }

    /// <summary>Whether vols are in percent.</summary>
    public bool? VolsInPercent { get; init; }

    /// <summary>The file's own header for each of our column names.</summary>
    public IReadOnlyDictionary<string, string> Columns { get; init; } = new Dictionary<string, string>();

    /// <summary>The last instant that <see cref="AsOf"/> takes in.</summary>
    public DateTimeOffset Cutoff() => AsOf switch
    {
        null => DateTimeOffset.MaxValue,
        { Time: null } day => (day with { Time = TimeOnly.MaxValue }).In(Zone ?? TimeZones.Utc),
        var instant => instant.In(Zone ?? TimeZones.Utc),
    };
}
