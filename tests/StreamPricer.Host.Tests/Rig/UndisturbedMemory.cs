using StreamPricer.Actors.Streams;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Rig;

/// <summary>
/// Compares what a service has learnt with what a replay of the same quotes learns. A service fits when it can, so it sees other
/// samples of the same moves: the two agree in how much they know and within their error, and not to the digit.
/// </summary>
internal static class UndisturbedMemory
{
    /// <summary>Half an hour, which is six moves: a memory that is lost later falls short by far more than sampling explains.</summary>
    private const int LessonMinutes = 30;

    /// <summary>What sampling explains: the moves before a pricer's first fit, and a share of those since.</summary>
    private const double MovesUnseen = 1, ShareUnseen = 0.2;

    /// <summary>Gives the pricers something to remember, and waits until a checkpoint holds it.</summary>
    public static async Task TeachAsync(TestCluster cluster, Market market, Subscriber subscriber)
    {
        for (int minute = 0; minute < LessonMinutes; minute++)
        {
            market.Skip(TimeSpan.FromMinutes(1));
            await market.StepAsync();
            await Eventually.TrueAsync(
                () => subscriber.Latest.Values.All(latest => latest.Surface.Time == market.Time), "every underlying was fitted");
        }

        await Undisturbed.ConfirmAsync(cluster, market, subscriber);
    }

    /// <summary>Call it once the last surfaces are out.</summary>
    /// <exception cref="TimeoutException">They never agree. It says where they differ.</exception>
    public static async Task ConfirmAsync(TestCluster cluster, Market market, Subscriber subscriber)
    {
        var replayed = await Replay.RunAsync(market.Sent, TimeSpan.FromSeconds(10), cluster.Settings.Pricer, onReject: _ => { });
        var last = replayed.GroupBy(update => update.Underlying, (_, updates) => updates.Last().Surface).ToList();
        await Eventually.ClearAsync(() => last
            .Select(expected => Difference(expected, subscriber.Latest[expected.Underlying].Surface.Response))
            .FirstOrDefault(difference => difference is not null));
    }

    private static string? Difference(Surface expected, VolResponse actual)
    {
        if (double.Abs(actual.Moves - expected.Response.Moves) > MovesUnseen + ShareUnseen * expected.Response.Moves)
            return $"{expected.Underlying} remembers {actual.Moves} moves, not {expected.Response.Moves}";

        var misses =
            from slice in expected.Slices
            let ours = actual.StickinessOf(slice)
            let theirs = expected.Response.StickinessOf(slice)
            where ours is { } a && theirs is { } b && double.Abs(a.Ratio - b.Ratio) > double.Hypot(a.Error, b.Error)
            select $"{expected.Underlying} has learnt {ours} at {slice.Expiry:O}, not {theirs}";
        return misses.FirstOrDefault();
    }
}
