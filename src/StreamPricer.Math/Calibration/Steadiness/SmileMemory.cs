using StreamPricer.Math.Calibration.Memory;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration.Steadiness;

/// <summary>A smile that is fit to be remembered, with its forward and the spot as of its newest quote.</summary>
internal readonly record struct GoodSmile(FittedSmile Fitted, double Forward, double? Spot, DateTimeOffset Time);

/// <summary>
/// One expiry's level and shape, each part as quotes last pinned it. A part is recalled only while fresh quotes say much less of it
/// than it does, and is replaced as soon as they do not. So no standing quote counts twice, and no fit teaches what it was told.
/// The shape is kept in at-the-money deviations, in which it changes least as time passes and the spot and the level move.
/// </summary>
internal sealed class SmileMemory(DateTimeOffset expiry)
{
    /// <summary>They lie evenly in asinh(deviations), from 12 deviations below the money to 5.5 above.</summary>
    private const int Points = 15;

    private const int MoneyPoint = 8;
    private const double Spacing = 0.4;

    /// <summary>A vol can jump at any moment, so no memory of its level is better than this share of it.</summary>
    private const double LeastLevelError = 0.01;

    /// <summary>A spot and a forward are seldom of quite the same moment, which leaves this error in their ratio.</summary>
    private const double BasisError = 0.002;

    /// <summary>A stretch of the shape moves by about this share of what the level does.</summary>
    private const double ShapeShare = 0.25;

    /// <summary>The error of a log vol that is read between quoted points, each one step away. It grows with both distances.</summary>
    private const double BendError = 0.005;

    /// <summary>Mids are counted no further once their error is under a fifth of a percent, as no memory is that good.</summary>
    private const double AmplePrecision = 1e5;

    /// <summary>Quotes leave a part open if their error is this many times the memory's.</summary>
    private const double Openness = 2;

    /// <summary>So many mids give a smile without the memory.</summary>
    private const int EnoughAlone = 6;

    /// <summary>A smile whose level has hardly moved has nothing new to teach within this time.</summary>
    private static readonly TimeSpan LearningInterval = TimeSpan.FromSeconds(1);

    /// <summary>In deviations: the points, and one more on either side.</summary>
    private static readonly double[] Offsets = [.. Enumerable.Range(-1, Points + 2).Select(i => double.Sinh((i - MoneyPoint) * Spacing))];

    /// <summary>The rise of ln(vol × √years) from each point to the next. A part that quotes never pinned is null.</summary>
    private readonly Sighting?[] rises = new Sighting?[Points - 1];

    /// <summary>Its value at the money.</summary>
    private Sighting? level;

    private Recollection[]? recalled;

    public DateTimeOffset Expiry { get; } = expiry;

    /// <summary>ln(forward / spot).</summary>
    public Sighting? Basis { get; private set; }

    /// <summary>When the level was last seen, if the last <see cref="Recall"/> gave it to quotes that need it.</summary>
    public DateTimeOffset? RecalledLevelTime { get; private set; }

    public bool IsEmpty => (level ?? Basis) is null;

    private Recollection[] Recalled => recalled ??= new Recollection[Points];

    public static SmileMemory Read(BinaryReader reader)
    {
        var expiry = reader.ReadInstant();
        var memory = new SmileMemory(expiry) { Basis = Sighting.Read(reader, expiry), level = Sighting.Read(reader, expiry) };
        for (int i = 0; i < memory.rises.Length; i++)
            memory.rises[i] = Sighting.Read(reader, expiry);
        return memory;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Expiry);
        foreach (var part in (Sighting?[])[Basis, level, .. rises])
            Sighting.Write(writer, part);
    }

    /// <summary>The parts that these quotes leave open. They hold until the next call.</summary>
    public ReadOnlyMemory<Recollection> Recall(QuoteTargets quotes, MoneyBand? money, DateTimeOffset now, VarianceClock clock)
    {
        RecalledLevelTime = null;
        if (level is not { } seen)
            return default;

        // The variance that was due between then and now has been spent.
        double logDeviation = seen.Value + double.Log(clock.Between(now, Expiry) / clock.Between(seen.Time, Expiry)) / 2;
        if (!double.IsFinite(logDeviation))
            return default;

        // The level cannot be trusted to better than the move that the quotes show, and the shape may have changed with it.
        double move = money is var (low, high) ? double.Log((low + high) / 2) - logDeviation : MoveShown(quotes, logDeviation);
        double deviation = double.Exp(logDeviation + move);
        Span<double> errors = stackalloc double[Points];
        QuoteErrors(quotes, deviation, errors);

        int count = 0;
        if (ErrorIfOpen(seen, errors[MoneyPoint], 1, now) is { } levelError)
        {
            Recalled[count++] = new(null, 0, logDeviation, double.Hypot(levelError, move));
            RecalledLevelTime = quotes.MidCount < EnoughAlone ? seen.Time : null;
        }

        for (int i = 0; i < rises.Length; i++)
        {
            if (rises[i] is not { } rise || ErrorIfOpen(rise, RiseError(errors, i), ShapeShare, now) is not { } error)
                continue;
            var (from, to) = (deviation * Offsets[i + 1], deviation * Offsets[i + 2]);
            Recalled[count++] = new(from, to, rise.Value, double.Hypot(error, ShapeShare * move));
        }

        return recalled.AsMemory(0, count);
    }

    public ReadOnlyMemory<Recollection> RecallNothing()
    {
        RecalledLevelTime = null;
        return default;
    }

    /// <summary>Takes from a good smile the parts that its quotes pinned.</summary>
    /// <param name="good">The smile.</param>
    /// <param name="quotes">What it was fitted to. Without them, its own errors say what they pinned.</param>
    public void Learn(in GoodSmile good, QuoteTargets? quotes)
    {
        var (table, time) = (good.Fitted.Smile.Table, good.Time);
        if (time >= Expiry)
            return;
        if (good.Spot is { } spot)
            Basis = new(double.Log(good.Forward / spot), BasisError, time);

        double money = table.At(0).LogDeviation, deviation = double.Exp(money);
        if (level is { } last && time - last.Time < LearningInterval && double.Abs(money - last.Value) < LeastLevelError / 2)
            return;

        Span<double> errors = stackalloc double[Points], points = stackalloc double[Points], values = stackalloc double[Points];
        for (int i = 0; i < Points; i++)
            points[i] = deviation * Offsets[i + 1];
        table.LogDeviations(points, values);
        if (quotes is not null)
            QuoteErrors(quotes, deviation, errors);
        for (int i = 0; i < Points && quotes is null; i++)
            errors[i] = SmileErrors.At(good.Fitted.Errors, table.PositionOf(points[i]));

        double lowest = double.Log(good.Fitted.LowestStrike / good.Forward);
        double highest = double.Log(good.Fitted.HighestStrike / good.Forward);
        Replace(ref level, new(money, errors[MoneyPoint], time), 1);
        for (int i = 0; i < rises.Length; i++)
        {
            if (points[i] >= lowest && points[i + 1] <= highest)
                Replace(ref rises[i], new(values[i + 1] - values[i], RiseError(errors, i), time), ShapeShare);
        }
    }

    private static double RiseError(ReadOnlySpan<double> errors, int from) => double.Max(errors[from], errors[from + 1]);

    /// <summary>
    /// The error of the log vol at each point, from the mids between the points on either side, or else from the nearest points
    /// that have some. It is infinite beyond them all.
    /// </summary>
    private static void QuoteErrors(QuoteTargets quotes, double deviation, Span<double> errors)
    {
        ReadOnlySpan<double> logMoneyness = quotes.LogMoneyness, halves = quotes.Halves, hasMids = quotes.HasMids;
        double before = 0;
        for (int edge = 0, i = 0; edge < Offsets.Length; edge++)
        {
            double end = deviation * Offsets[edge], precision = 0;
            for (; i < logMoneyness.Length && logMoneyness[i] < end && precision < AmplePrecision; i++)
                precision += hasMids[i] / (halves[i] * halves[i]);
            while (i < logMoneyness.Length && logMoneyness[i] < end)
                i++;
            if (edge > 1)
                errors[edge - 2] = 1 / double.Sqrt(QuoteTargets.MidPrecision * (before + precision));
            before = precision;
        }

        for (int i = 0, last = -1; i < Points; i++)
        {
            if (double.IsInfinity(errors[i]))
                continue;
            for (int between = last + 1; last >= 0 && between < i; between++)
                errors[between] = double.Max(errors[last], errors[i]) + BendError * (between - last) * (i - between);
            last = i;
        }
    }

    /// <summary>How far the quote nearest the money lies above the remembered smile, in logs.</summary>
    private double MoveShown(QuoteTargets quotes, double logDeviation)
    {
        int nearest = -1;
        for (int i = 0; i < quotes.Count; i++)
        {
            if (quotes.HasMid(i) && (nearest < 0 || double.Abs(quotes.LogMoneyness[i]) < double.Abs(quotes.LogMoneyness[nearest])))
                nearest = i;
        }

        if (nearest < 0)
            return 0;
        double point = MoneyPoint + double.Asinh(quotes.LogMoneyness[nearest] / double.Exp(logDeviation)) / Spacing, there = logDeviation;
        for (int i = 0; i < rises.Length; i++)
            there += (rises[i]?.Value ?? 0) * (double.Clamp(point - i, 0, 1) - (i < MoneyPoint ? 1 : 0));
        return double.Clamp(there, quotes.Lows[nearest], quotes.Highs[nearest]) - there;
    }

    private void Replace(ref Sighting? kept, Sighting fresh, double share)
    {
        if (fresh.IsFinite && ErrorIfOpen(kept, fresh.Error, share, fresh.Time) is null)
            kept = fresh;
    }

    /// <summary>A sighting's error by now, if quotes with some error leave it open.</summary>
    private double? ErrorIfOpen(Sighting? kept, double quoteError, double share, DateTimeOffset now)
    {
        if (kept is not { } seen || quoteError <= Openness * seen.Error)
            return null;
        double drift = VolDrift.Over(double.Abs(DayCount.Years(seen.Time, now)), DayCount.Years(now, Expiry));
        double error = double.Sqrt(seen.Error * seen.Error + share * share * (LeastLevelError * LeastLevelError + drift * drift));
        return quoteError > Openness * error ? error : null;
    }
}
