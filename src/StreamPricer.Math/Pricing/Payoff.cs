using System.Runtime.CompilerServices;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Pricing;

/// <summary>What a call or a put is worth in any model.</summary>
internal static class Payoff
{
    /// <summary>+1 for a call, −1 for a put.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sign(OptionType type) => type == OptionType.Call ? 1 : type == OptionType.Put ? -1 : Refuse(type);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Intrinsic(OptionType type, double forward, double strike) => double.Max(Sign(type) * (forward - strike), 0);

    /// <summary>ln(K/F), to full relative precision however near the strike is to the forward.</summary>
    public static double LogMoneyness(double forward, double strike)
    {
        double ratio = strike / forward;
        if (!double.IsNormal(ratio))
            return double.Log(strike) - double.Log(forward);
        return double.Log(ratio) + double.FusedMultiplyAdd(-ratio, forward, strike) / strike;
    }

    private static double Refuse(OptionType type) =>
        throw new ArgumentOutOfRangeException(nameof(type), $"type must be Call or Put, but is {type}.");
}
