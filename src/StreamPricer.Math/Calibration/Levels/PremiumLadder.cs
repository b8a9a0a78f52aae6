using System.Runtime.CompilerServices;
using StreamPricer.Math.American;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Options;
using StreamPricer.Math.Smiles;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>
/// One expiry's early-exercise premiums at a few strikes about the money, on a forward of 1. They scale with the forward, so the same
/// ladder serves as the market moves.
/// </summary>
internal sealed class PremiumLadder
{
    /// <summary>One vector of the grid for each type, reaching three deviations either way.</summary>
    private const int Rungs = 16;
    private const double Spacing = 0.4, LongestSpacing = 0.15;

    /// <summary>Premiums are a few percent of a price, so these changes of the deviation and the carry move it by a thousandth.</summary>
    private const double DeviationReach = 0.05, CarryReach = 0.1, LeastCarry = 2e-4;

    private InlineArray2<InlineArray16<float>> premiums;
    private double step;
    private (double Deviation, double Interest, double Growth) laidAt;

    public void Follow(in CarryPath path, SmileTable table, double deviation)
    {
        var (interest, growth) = (double.Log(path.Discount), double.Log(path.Forward / path.Spot));
        if (double.Abs(deviation / laidAt.Deviation - 1) < DeviationReach
            && double.Abs(interest - laidAt.Interest) + double.Abs(growth - laidAt.Growth)
                < LeastCarry + CarryReach * (double.Abs(interest) + double.Abs(growth)))
        {
            return;
        }

        (laidAt, step) = ((deviation, interest, growth), double.Min(Spacing * deviation, LongestSpacing));
        var solver = AnchoredPrices.Shared;
        solver.Begin(path);
        foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
        {
            var prices = solver.Take(Rungs);
            for (int i = 0; i < Rungs; i++)
            {
                double k = (i - (Rungs - 1) / 2.0) * step;
                prices[i] = new(i, path.Forward * double.Exp(k), k, 0, double.Exp(table.At(k, isGlance: true).LogDeviation));
            }

            solver.Premiums(type, prices);
            Span<float> rungs = premiums[(int)type];
            for (int i = 0; i < Rungs; i++)
                rungs[i] = (float)prices[i].Value;
        }
    }

    /// <returns>The premium, and its slope in the log-moneyness.</returns>
    public (double Value, double Slope) At(OptionType type, double logMoneyness)
    {
        ReadOnlySpan<float> rungs = premiums[(int)type];
        double position = logMoneyness / step + (Rungs - 1) / 2.0, within = double.Clamp(position, 0, Rungs - 1);
        int below = int.Min((int)within, Rungs - 2);
        double t = within - below, low = rungs[below], rise = rungs[below + 1] - low;

        // Catmull and Rom's cubic: each rung has the slope of the chord through its neighbours.
        double first = below > 0 ? (rungs[below + 1] - rungs[below - 1]) / 2 : rise;
        double second = below + 2 < Rungs ? (rungs[below + 2] - low) / 2 : rise;
        double square = 3 * rise - 2 * first - second, cube = first + second - 2 * rise;
        return (low + t * (first + t * (square + t * cube)), position == within ? (first + t * (2 * square + 3 * t * cube)) / step : 0);
    }
}
