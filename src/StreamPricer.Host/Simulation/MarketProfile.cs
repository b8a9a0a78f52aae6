using StreamPricer.Math.Options;

namespace StreamPricer.Host.Simulation;

/// <summary>What sets one kind of simulated underlying apart: its level, smile, listings and quoting habits.</summary>
internal sealed record MarketProfile
{
    private static readonly MarketProfile[] Kinds =
    [
        new()
        {
            Name = "INDEX", Spot = 5200, SpotTick = 0.25, Rate = 0.042, Yield = 0.014,
            Smile = new TrueSmile(ShortVol: 0.135, LongVol: 0.185, Skew: -0.58, Curvature: 0.82), SpotVolCorrelation = -0.75,
            Calendar = new ExpiryCalendar(IsNewYork: true, Days: 2, Weeks: 3, Months: 3, Quarters: 4),
            FineTick = 0.05, CoarseTick = 0.1, CoarseFrom = 3, HalfSpreadInVol = 0.0007, StrikeSpacing = 0.1,
        },
        new()
        {
            Name = "STOCK", Spot = 185, SpotTick = 0.01, Rate = 0.042, Yield = 0, Exercise = ExerciseStyle.American,
            Smile = new TrueSmile(ShortVol: 0.29, LongVol: 0.31, Skew: -0.25, Curvature: 0.62), SpotVolCorrelation = -0.5,
            EarningsMove = 0.055, DividendShare = 0.005,
            Calendar = new ExpiryCalendar(IsNewYork: true, Days: 0, Weeks: 3, Months: 3, Quarters: 3),
            FineTick = 0.01, CoarseTick = 0.05, CoarseFrom = 3, HalfSpreadInVol = 0.002, StrikeSpacing = 0.2,
        },
        new()
        {
            Name = "CRYPTO", Spot = 64000, SpotTick = 0.5, Rate = 0, Yield = -0.07, Premium = PremiumUnit.Underlying,
            Smile = new TrueSmile(ShortVol: 0.48, LongVol: 0.58, Skew: -0.08, Curvature: 0.75), SpotVolCorrelation = -0.2,
            Calendar = new ExpiryCalendar(IsNewYork: false, Days: 2, Weeks: 2, Months: 2, Quarters: 3),
            FineTick = 0.0001, CoarseTick = 0.0005, CoarseFrom = 0.005, HalfSpreadInVol = 0.004, StrikeSpacing = 0.2,
        },
    ];

    public required string Name { get; init; }

    public required double Spot { get; init; }

    public required double SpotTick { get; init; }

    public required double Rate { get; init; }

    /// <summary>The continuous dividend yield. A negative one is a futures basis.</summary>
    public required double Yield { get; init; }

    public required TrueSmile Smile { get; init; }

    public required double SpotVolCorrelation { get; init; }

    /// <summary>The standard deviation of the log return on each quarter's earnings day.</summary>
    public double EarningsMove { get; init; }

    /// <summary>Each quarter's cash dividend, as a share of the opening spot.</summary>
    public double DividendShare { get; init; }

    public required ExpiryCalendar Calendar { get; init; }

    public ExerciseStyle Exercise { get; init; }

    public PremiumUnit Premium { get; init; }

    public required double FineTick { get; init; }

    public required double CoarseTick { get; init; }

    /// <summary>The price from which <see cref="CoarseTick"/> applies.</summary>
    public required double CoarseFrom { get; init; }

    public required double HalfSpreadInVol { get; init; }

    /// <summary>The gap between strikes at the money, in standard deviations of the forward.</summary>
    public required double StrikeSpacing { get; init; }

    /// <summary>The profile of a market's <paramref name="index"/>th underlying. Past the first three, levels and vols are drawn.</summary>
    public static MarketProfile Of(int index, Random random)
    {
        var (round, kind) = int.DivRem(index, Kinds.Length);
        var profile = Kinds[kind];
        if (round == 0)
            return profile;

        double volScale = 0.8 + 0.6 * random.NextDouble();
        return profile with
        {
            Name = $"{profile.Name}{round + 1}",
            Spot = double.Round(profile.Spot * (0.4 + 1.2 * random.NextDouble())),
            Smile = profile.Smile with { ShortVol = profile.Smile.ShortVol * volScale, LongVol = profile.Smile.LongVol * volScale },
        };
    }

    public double TickAt(double price) => price < CoarseFrom ? FineTick : CoarseTick;
}
