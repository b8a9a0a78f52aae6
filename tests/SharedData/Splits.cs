using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;

namespace StreamPricer.SharedData;

internal static class Splits
{
    /// <summary>Whether any contract of a chain is taken for one from before a split.</summary>
    public static bool AreFoundIn(OptionChain chain, DateTimeOffset time)
    {
        var (expiries, screen) = (new ExpiryStates([]).Following(chain, time), new SplitScreen(separateFutures: false));
        new Math.Calibration.Levels.PresentBook(Leeway.Usual).Update(chain, expiries.Evidence, time);
        screen.Apply(expiries.Series, chain.Spot, time);
        return screen.OmittedWith([]).Length > 0 || expiries.Series.Any(series => series.Stale is not null);
    }
}
