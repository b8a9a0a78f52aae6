using StreamPricer.Host.Configuration;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary>The end of a command that has <c>--duration</c>.</summary>
internal static class Deadline
{
    /// <summary>About the most that a timer takes.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromDays(49);

    /// <summary>The delay to give a timer: never, for no duration.</summary>
    public static TimeSpan Of(TimeSpan? duration) => duration > Longest
        ? throw new BadInputException($"--duration must be at most {Durations.Format(Longest)}. Leave it out to run until stopped.")
        : duration ?? Timeout.InfiniteTimeSpan;
}
