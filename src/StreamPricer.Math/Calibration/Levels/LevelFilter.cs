using System.Runtime.InteropServices;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>What one fresh quote says of the level.</summary>
/// <param name="Expiry">Its expiry's place.</param>
/// <param name="Pricer">That expiry's.</param>
/// <param name="Option">The option.</param>
/// <param name="Level">The level at which it was sent, if nothing has moved but the spot.</param>
/// <param name="Mid">Its mid.</param>
/// <param name="Half">Half its spread.</param>
/// <param name="Offset">How far its predecessor lay above the smile.</param>
internal readonly record struct LevelReading(
    int Expiry, LevelPricer Pricer, OptionContract Option, Level Level, double Mid, double Half, double Offset)
{
    /// <summary>
    /// A quote shows a move only as far as it has left both the smile and its own old place beside the smile. By the first alone, a
    /// lasting misfit would count again with each tick; by the second alone, an error of the level would never be undone.
    /// </summary>
    public double Miss(double price) => Mid - price - double.Clamp(Mid - price, double.MinNative(Offset, 0), double.MaxNative(Offset, 0));
}

/// <summary>
/// Finds the move that fresh quotes agree on, if there is one: a robust Gauss-Newton fit of every expiry's <see cref="Level"/>, each a
/// step of a random walk from its neighbour's. The prior takes its size from the move itself, so that any size is followed. It is
/// working space.
/// </summary>
internal sealed class LevelFilter
{
    /// <summary>The most that a reading can cost: that of a miss by three errors.</summary>
    public const double MissCost = 9;

    /// <summary>The <see cref="SupportFor"/> that confirms a gap: one quote that is a few spreads nearer to it.</summary>
    public const double GapSupport = 3;

    /// <summary>Any two misses are some move of the forward and the vol, so it takes three.</summary>
    private const double MoveCost = 2.4 * MissCost;

    /// <summary>
    /// A mid's error: that of a price anywhere in the spread, and at first this share of the miss that is to be explained.
    /// </summary>
    private const double ErrorPerHalf = 0.6, ErrorPerMiss = 0.1;

    /// <summary>A smile's errors are shared by neighbouring readings, so they count double.</summary>
    private const double SmileErrorsAllowed = 2;

    /// <summary>A step that changes the move by less than this share is the last.</summary>
    private const double Settled = 0.003;

    private const int Size = 4, MaxSteps = 16, FreeSteps = 2;

    /// <summary>A day's usual move of a one-month vol, and of its tilt, as shares of it.</summary>
    private const double DailyVol = 0.05, DailyTilt = 0.01;

    /// <summary>How each number's move differs between tenors a factor of e apart, as a share of the move.</summary>
    private const double ForwardSpread = 0.005, FuturesSpread = 0.5, VolSpread = 0.6, SlideSpread = 0.02, LeastDistance = 0.02;

    /// <summary>
    /// Vols are expected to move by as much as most of them are seen to, and by this share of what the whole move suggests.
    /// </summary>
    private const double VolShare = 0.02;

    /// <summary>The forwards are expected to leave a fresh spot by this share of what they would a silent one.</summary>
    private const double FreshLead = 0.004;

    /// <summary>The slide that needs no move of the forward, in days' moves of it.</summary>
    private const double FreeSlide = 0.02;

    /// <summary>The longest step, in the log forward and the log vol.</summary>
    private const double LongestStep = 0.3;

    [ThreadStatic]
    private static LevelFilter? own;

    private readonly LevelWalk walk = new(Size);
    private Level[] moves = [];
    private double[] firstMisses = [], misses = [], scratch = [];
    private LevelPrice[] prices = [];

    public static LevelFilter Shared => own ??= new();

    /// <summary>The caller fills these.</summary>
    public List<LevelReading> Readings { get; } = [];

    /// <summary>The caller says whether the spot was sent as late as the readings.</summary>
    public bool IsSpotFresh { get; set; }

    /// <summary>The log forward's move that the last <see cref="FindMove"/> found, over all readings.</summary>
    public double ForwardMove { get; private set; }

    private ReadOnlySpan<LevelReading> All => CollectionsMarshal.AsSpan(Readings);

    /// <summary>What a reading costs if nothing has moved, as of the last <see cref="FindMove"/>.</summary>
    public double CostOf(int reading) => Cost(firstMisses[reading], ErrorPerHalf * All[reading].Half);

    /// <summary>By how much the readings fit better after a move of every expiry.</summary>
    public double SupportFor(in Level move)
    {
        double support = 0;
        foreach (ref readonly var reading in All)
            support += Surprise(reading, default) - Surprise(reading, move);
        return support;

        static double Surprise(in LevelReading reading, in Level move) =>
            double.Log(1 + double.Pow(reading.Miss(reading.Pricer.At(reading.Option, reading.Level + move).Price) / reading.Half, 2));
    }

    /// <param name="years">Each expiry's, rising.</param>
    /// <param name="daily">A day's usual move of the log forward.</param>
    /// <param name="spotMove">The spot's move since the options last bore it out, which the readings' levels include.</param>
    /// <param name="separateFutures">Whether each expiry's forward goes its own way.</param>
    /// <returns>Each expiry's move, until the next call; nothing if the readings show none.</returns>
    public ReadOnlySpan<Level> FindMove(ReadOnlySpan<double> years, double daily, double spotMove, bool separateFutures)
    {
        int count = Readings.Count;
        var found = Buffers.Take(ref moves, years.Length);
        found.Clear();
        Price();
        misses.AsSpan(0, count).CopyTo(Buffers.Take(ref firstMisses, count));
        double cost = 0;
        for (int i = 0; i < count; i++)
            cost += CostOf(i);
        if (cost <= MoveCost)
            return [];

        // From afar the search needs a start: the spot may be wrong, or right with the smile following it in some other way.
        var (start, most) = (default(Level), 0.0);
        foreach (var other in (ReadOnlySpan<Level>)[new(-spotMove, 0, 0, 0), new(0, 0, (float)spotMove, 0), new(0, 0, (float)-spotMove, 0)])
        {
            if (double.Abs(spotMove) > daily && SupportFor(other) is var support && support > most)
                (start, most) = (other, support);
        }

        if (start != default)
        {
            found.Fill(start);
            Price();
        }

        double days = double.Max(double.Abs(spotMove) / daily, 1), longest = 1;
        for (int step = 0; step < MaxSteps && (longest > Settled || step <= FreeSteps); step++)
        {
            days = step < FreeSteps ? 3 * days : double.Max(DaysMoved(years, daily), double.Abs(spotMove) / daily);
            double volDays = step < FreeSteps ? days : DaysMoved(years, double.PositiveInfinity) + VolShare * days;
            longest = Step(years, daily, (double.Max(days, 1e-3), double.Max(volDays, 1e-3)), spotMove, separateFutures);
            if (!double.IsFinite(longest))
                return [];
            Price();
        }

        (double gain, ForwardMove) = (cost, 0);
        for (int i = 0; i < count; i++)
        {
            gain -= Cost(misses[i], double.Hypot(ErrorPerHalf * All[i].Half, ErrorPerMiss * firstMisses[i]));
            ForwardMove += found[All[i].Expiry].Forward / count;
        }

        return gain > MoveCost ? found : [];
    }

    private static double Cost(double miss, double error) => double.MinNative(miss * miss / (error * error), MissCost);

    /// <summary>Short vols move more than long ones.</summary>
    private static double VolScale(double years) => double.Pow(12 * years + 0.25, -0.3);

    private void Price()
    {
        var all = All;
        Buffers.Take(ref prices, all.Length);
        Buffers.Take(ref misses, all.Length);
        for (int i = 0; i < all.Length; i++)
        {
            prices[i] = all[i].Pricer.At(all[i].Option, all[i].Level + moves[all[i].Expiry]);
            misses[i] = all[i].Miss(prices[i].Price);
        }
    }

    /// <summary>The size of the move in hand, in usual days.</summary>
    private double DaysMoved(ReadOnlySpan<double> years, double daily)
    {
        double squares = 0;
        for (int j = 0; j < years.Length; j++)
        {
            var (move, scale) = (moves[j], VolScale(years[j]));
            squares += move.Forward * move.Forward / (daily * daily)
                + double.Pow(move.Vol / (DailyVol * scale), 2) + double.Pow(move.Tilt / (DailyTilt * scale), 2);
        }

        return double.Sqrt(squares / years.Length);
    }

    /// <summary>The share of their first misses that the readings are typically left with, beyond their spreads.</summary>
    private double ShareLeft()
    {
        var shares = Buffers.Take(ref scratch, Readings.Count);
        int count = 0;
        for (int i = 0; i < shares.Length; i++)
        {
            if (double.Abs(firstMisses[i]) > All[i].Half)
                shares[count++] = double.Max(double.Abs(misses[i]) - ErrorPerHalf * All[i].Half, 0) / double.Abs(firstMisses[i]);
        }

        return count == 0 ? 0 : Robust.Median(shares[..count]);
    }

    /// <returns>The longest change of any expiry's move, as a share of the prior's size or of a day's, whichever is less.</returns>
    private double Step(ReadOnlySpan<double> years, double daily, (double All, double Vols) size, double spotMove, bool separateFutures)
    {
        var (days, volDays) = size;
        walk.Reset(years.Length);
        for (int j = 0; j < years.Length; j++)
        {
            double distance = j == 0 ? 0 : double.Sqrt(double.Log(years[j] / years[j - 1]) + LeastDistance), scale = VolScale(years[j]);
            double forward = separateFutures ? FuturesSpread : ForwardSpread;

            // A smile slides only as far as the forward takes it. Beyond that a slide of a skew is a move of the vol by another name.
            double slide = double.Abs(spotMove) + double.Abs(moves[years.Length / 2].Forward) + FreeSlide * days * daily;
            double lead = IsSpotFresh ? double.Abs(moves[years.Length / 2].Forward) + FreshLead * days * daily : days * daily;
            walk.Describe(
                j,
                units: [lead, volDays * DailyVol * scale, slide, volDays * DailyTilt * scale],
                steps: j == 0 ? [1, 1, 1, 1] : [forward * distance, VolSpread * distance, SlideSpread * distance, VolSpread * distance]);
        }

        double left = ShareLeft();
        for (int i = 0; i < Readings.Count; i++)
        {
            var (price, move) = (prices[i], moves[All[i].Expiry]);
            double variance = double.Pow(ErrorPerHalf * All[i].Half, 2) + double.Pow(left * firstMisses[i], 2)
                + double.Pow(SmileErrorsAllowed * All[i].Pricer.ErrorOf(price), 2);
            double doubt = 1 + misses[i] * misses[i] / (MissCost * variance);
            double explained = price.PerForward * move.Forward + price.PerVol * move.Vol + price.PerSlide * move.Slide
                + price.PerTilt * move.Tilt;
            walk.Add(
                All[i].Expiry, [price.PerForward, price.PerVol, price.PerSlide, price.PerTilt], misses[i] + explained,
                1 / (variance * doubt * doubt));
        }

        walk.Solve();
        double longest = 0;
        for (int j = 0; j < years.Length; j++)
        {
            var solved = walk.At(j);
            var change = new Level(solved[0], (float)solved[1], (float)solved[2], (float)solved[3]) - moves[j];
            double length = double.Max(double.Max(double.Abs(change.Forward), float.Abs(change.Slide)), float.Abs(change.Vol));
            moves[j] += change * double.Min(1, LongestStep / length);
            longest = double.Max(longest, double.Max(double.Abs(change.Forward) * 10 / daily, float.Abs(change.Vol) / DailyVol));
        }

        return longest / double.Min(days, 1);
    }
}
