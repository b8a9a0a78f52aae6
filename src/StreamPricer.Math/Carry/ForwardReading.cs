using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>A forward that can be published.</summary>
/// <param name="Forward">0 if there is none.</param>
/// <param name="Error">One standard deviation, relative.</param>
/// <param name="Doubt">Why it is not to be trusted, if it is not.</param>
internal readonly record struct ForwardEstimate(double Forward, double Error, string? Doubt);

/// <summary>What one expiry's quotes alone say of its forward, at a given discount.</summary>
/// <param name="Parity">The fit to the pairs, at that discount if they allow one.</param>
/// <param name="LogForward">The forward's logarithm.</param>
/// <param name="Alone">The forward, if parity sets it, so that the other expiries have no say.</param>
internal readonly record struct ForwardReading(ParityFit? Parity, Belief LogForward, ForwardEstimate? Alone)
{
    /// <summary>A forward less certain than this takes help from the other expiries, and is in doubt if it stays so.</summary>
    public const double LooseError = 0.01;

    /// <summary>Fewer agreeing pairs than this may all be wrong, so the wings are asked too.</summary>
    private const int FewPairs = 3;

    private const string Disagreement = "most calls and puts disagree on the forward";
    private const string UnlistedDividend = "no carry fits the calls and puts: a cash dividend may be missing or wrong, or quotes stale";

    public static ForwardReading Of(in ExpiryMarket expiry, in RateReading reading, double discount)
    {
        var pairs = reading.PairsOf(expiry);
        if (reading.Parity?.Refit(pairs, discount) is not { } fit || !reading.Allows(fit))
            return new ForwardReading(reading.Parity, WingJoin.LogForward(expiry, discount), null);

        if (fit.Agreeing >= FewPairs)
            reading.American?.Remember(expiry, fit.Line);
        var own = Belief.Of(double.Log(fit.Line.Forward), double.Max(fit.ForwardError, 1e-12));
        if (fit.Agreeing < FewPairs && Overruled(own, WingJoin.LogForward(expiry, discount)) is { } joined)
            return new ForwardReading(fit, joined, null);
        if (!(own.Variance < LooseError * LooseError))
            return new ForwardReading(fit, own, null);

        bool disagree = reading.Scattered || 3 * fit.Agreeing <= pairs.Length;
        string? doubt = reading.American?.SuspectsDividend(expiry, fit, disagree) is true ? UnlistedDividend
            : disagree ? Disagreement
            : null;
        return new ForwardReading(fit, own, new ForwardEstimate(fit.Line.Forward, fit.ForwardError, doubt));
    }

    /// <summary>What is believed instead of a few pairs, if the wings flatly contradict them or know much better.</summary>
    private static Belief? Overruled(Belief pairs, Belief wings)
    {
        double gap = pairs.Mean - wings.Mean;
        return !wings.IsKnown ? null
            : wings.Variance < 1e-4 && gap * gap > 25 * (pairs.Variance + wings.Variance) ? wings
            : wings.Variance < pairs.Variance / 4 ? pairs + wings
            : null;
    }
}
