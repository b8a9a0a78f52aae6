using StreamPricer.Actors.Pricing;

namespace StreamPricer.Host.Hub;

internal readonly record struct Timing(DateTimeOffset Time, double? LatencyMs, double FitMs);

/// <summary>The slowest update of each of an underlying's last active seconds. Not thread-safe.</summary>
internal sealed class TimingHistory
{
    private const int Seconds = 61;

    private readonly List<Timing> timings = [];

    public void Add(SurfaceUpdate update, DateTimeOffset now)
    {
        var second = DateTimeOffset.FromUnixTimeSeconds(now.ToUnixTimeSeconds());
        var timing = new Timing(second, update.Latency?.TotalMilliseconds, update.FitTime.TotalMilliseconds);
        if (timings is not [.., var last] || last.Time != second)
            timings.Add(timing);
        else if ((timing.LatencyMs ?? timing.FitMs) > (last.LatencyMs ?? last.FitMs))
            timings[^1] = timing;

        if (timings.Count > Seconds)
            timings.RemoveAt(0);
    }

    public Timing[] ToArray() => [.. timings];
}
