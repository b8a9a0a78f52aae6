namespace StreamPricer.Math.Calibration.Levels;

/// <summary>Where one expiry's market stands, in four numbers. Only the difference of two levels means anything.</summary>
/// <param name="Forward">The logarithm of the forward, with any cash dividends added back.</param>
/// <param name="Vol">That of vol × √years, at every strike.</param>
/// <param name="Slide">How far the smile has slid up the log strikes, beyond what the spot rule gives.</param>
/// <param name="Tilt">What the log vols of high strikes have gained, and those of low ones lost.</param>
internal readonly record struct Level(double Forward, float Vol, float Slide, float Tilt)
{
    public static Level operator +(Level a, Level b) => new(a.Forward + b.Forward, a.Vol + b.Vol, a.Slide + b.Slide, a.Tilt + b.Tilt);

    public static Level operator -(Level a, Level b) => new(a.Forward - b.Forward, a.Vol - b.Vol, a.Slide - b.Slide, a.Tilt - b.Tilt);

    public static Level operator *(Level a, double share) =>
        new(a.Forward * share, (float)(a.Vol * share), (float)(a.Slide * share), (float)(a.Tilt * share));

    /// <summary>Equality, without the record's care for NaN.</summary>
    public bool IsJust(in Level other) => Forward == other.Forward && Vol == other.Vol && Slide == other.Slide && Tilt == other.Tilt;

    public Level Raised(double logMove) => new(Forward + logMove, Vol, Slide, Tilt);
}

/// <summary>An option's price at a <see cref="Level"/>, in its own unit, and its slopes in each of the four numbers.</summary>
internal readonly record struct LevelPrice(double Price, double PerForward, double PerVol, double PerSlide, double PerTilt)
{
    /// <summary>The strike's distance above the forward, in its own deviations.</summary>
    public double Distance { get; init; }

    /// <summary>Where the smile was read, as a log-moneyness of the time at which it was fitted.</summary>
    public double Point { get; init; }
}
