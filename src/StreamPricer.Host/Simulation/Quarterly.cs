using StreamPricer.Math.Time;

namespace StreamPricer.Host.Simulation;

/// <summary>Something of one size that happens every thirteen weeks, such as a dividend. With a size of zero it never does.</summary>
internal readonly record struct Quarterly(DateTimeOffset First, double Size)
{
    private static readonly TimeSpan Period = TimeSpan.FromDays(91);

    /// <summary>Those after <paramref name="now"/> and up to <paramref name="end"/>, by their years from now.</summary>
    public List<(double Years, double Size)> Between(DateTimeOffset now, DateTimeOffset end)
    {
        List<(double, double)> coming = [];
        for (var time = First; Size > 0 && time <= end; time += Period)
        {
            if (time > now)
                coming.Add((DayCount.Years(now, time), Size));
        }

        return coming;
    }
}
