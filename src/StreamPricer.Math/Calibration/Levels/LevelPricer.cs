using StreamPricer.Math.American;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Smiles;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>Prices one expiry's options at any <see cref="Level"/>, by moving its last smile there.</summary>
internal sealed class LevelPricer
{
    /// <summary>The tilt is a line near the money, and levels off over this many deviations.</summary>
    private const double TiltReach = 2;

    /// <summary>A level says roughly how vols have moved. It misses this share of their move, and so much for each deviation.</summary>
    private const double DoubtPerVol = 0.2, DoubtPerDeviation = 0.02, MostDoubt = 0.5;

    private SmileTable table = null!;
    private double[] errors = [];
    private CarryPath path;
    private PremiumLadder? premiums;
    private bool hasPremiums;
    private double drag, deviation, gearing;

    /// <summary>The level at which the smile holds unmoved.</summary>
    public Level Origin { get; set; }

    public double Forward => path.Forward;

    public double Years => path.Years;

    /// <summary>vol × √years at the money.</summary>
    public double Deviation => deviation > 0 ? deviation : deviation = double.Exp(table.At(0).LogDeviation);

    /// <param name="smile">The last smile.</param>
    /// <param name="errors">Its <see cref="SmileErrors"/>.</param>
    /// <param name="carry">The carry that it was fitted on.</param>
    /// <param name="drag">How far the smile slides with the forward, by the spot rule: 0 if vols stick to strikes.</param>
    public void Set(SmileTable smile, double[] errors, in CarryPath carry, double drag)
    {
        (deviation, table, this.errors, hasPremiums) = (smile == table ? deviation : 0, smile, errors, false);
        (path, gearing, this.drag) = (carry, carry.Gearing(), drag);
    }

    /// <summary>The relative error of a vol that has been carried over a move.</summary>
    public double DoubtOver(in Level move) => double.Min(
        MostDoubt,
        DoubtPerVol * (float.Abs(move.Vol) + float.Abs(move.Tilt))
            + DoubtPerDeviation * double.Max(double.Abs(move.Forward), float.Abs(move.Slide)) / Deviation);

    public LevelPrice At(in OptionContract option, in Level level)
    {
        var move = level - Origin;
        double rise = CarryPath.ForwardMove(gearing, move.Forward), sign = Payoff.Sign(option.Type);
        double fitted = double.Log(option.Strike / path.Forward), k = fitted - rise;
        var point = table.At(fitted - move.Slide - drag * rise, isGlance: true);
        double lean = fitted / (TiltReach * Deviation + double.Abs(fitted));
        double own = double.Exp(double.Min(point.LogDeviation + move.Vol + move.Tilt * lean, 3));
        double d1 = own / 2 - k / own, growth = double.Exp(rise), strike = option.Strike / (path.Forward * growth);

        // On a forward of 1, with the slope in the log forward of the cash value.
        double perForward = sign * Normal.Cdf(sign * d1), perVol = own * Normal.Pdf(d1);
        double value = double.MaxNative(perForward - sign * strike * Normal.Cdf(sign * (d1 - own)), 0);
        if (option.Exercise == ExerciseStyle.American)
        {
            // A premium depends on the distance from the money in deviations, and little on the vol itself.
            double narrowing = double.Exp(-move.Vol);
            var (premium, slope) = Premiums().At(option.Type, k * narrowing);
            slope *= narrowing;
            double spot = path.Spot * double.Exp(move.Forward - rise) / (path.Forward * path.Discount);
            double exercise = sign * (spot - strike / path.Discount);
            (value, perForward, perVol) = value + premium > exercise
                ? (value + premium, perForward + premium - slope, perVol)
                : (exercise, sign * spot, 0);
        }

        double unit = option.Premium == PremiumUnit.Cash ? path.Discount * path.Forward * growth : 1;
        double perSlide = -unit * perVol * point.Slope;
        perForward -= option.Premium == PremiumUnit.Cash ? 0 : value;
        return new(unit * value, gearing * (unit * perForward + drag * perSlide), unit * perVol, perSlide, unit * perVol * lean)
        {
            Distance = k / own,
            Point = point.LogMoneyness,
        };
    }

    /// <summary>The error that the smile leaves in a price, which is large where a move has taken a strike beyond its old quotes.</summary>
    public double ErrorOf(in LevelPrice price) => price.PerVol * SmileErrors.At(errors, table.PositionOf(price.Point));

    private PremiumLadder Premiums()
    {
        premiums ??= new();
        if (!hasPremiums)
            premiums.Follow(path, table, Deviation);
        hasPremiums = true;
        return premiums;
    }
}
