using System.Diagnostics;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>The median time of some work on one thread, once the compiler has settled.</summary>
internal static class Timing
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2), Window = TimeSpan.FromSeconds(2);

    /// <summary>Wall time.</summary>
    /// <param name="work">What is timed.</param>
    /// <param name="prepare">What comes before each run, untimed.</param>
    public static double MedianMilliseconds(Action work, Action? prepare = null) =>
        Median(work, prepare, () => 1e3 * Stopwatch.GetTimestamp() / Stopwatch.Frequency);

    /// <summary>The process's processor time, which a busy machine disturbs less.</summary>
    public static double MedianProcessorMilliseconds(Action work, Action? prepare = null) =>
        Median(work, prepare, () => Environment.CpuUsage.TotalTime.TotalMilliseconds);

    private static double Median(Action work, Action? prepare, Func<double> milliseconds)
    {
        Sample(work, prepare, milliseconds, WarmUp);
        var times = Sample(work, prepare, milliseconds, Window);
        times.Sort();
        return times[times.Count / 2];
    }

    private static List<double> Sample(Action work, Action? prepare, Func<double> milliseconds, TimeSpan span)
    {
        List<double> times = [];
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < span || times.Count < 5;)
        {
            prepare?.Invoke();
            double start = milliseconds();
            work();
            times.Add(milliseconds() - start);
        }

        return times;
    }
}
