using System.Diagnostics;

namespace StreamPricer.Host.Shell;

/// <summary>One line of standard error that a long job rewrites. Short jobs and pipes get nothing.</summary>
internal sealed class ProgressLine(StandardStreams streams, TimeSpan? period = null) : IDisposable
{
    private const string Erase = "\r\e[K";
    private const int Width = 78;

    private readonly TimeSpan period = period ?? TimeSpan.FromMilliseconds(300);
    private long lastShown = Stopwatch.GetTimestamp();
    private bool visible;

    public bool IsDue => streams.ErrorIsTerminal && Stopwatch.GetElapsedTime(lastShown) >= period;

    public void Show(string text)
    {
        if (!IsDue)
            return;

        // The cursor goes back to the start, so that other output overwrites the line instead of trailing it.
        string safe = TerminalText.Safe(text);
        streams.Error.Write($"{Erase}{safe[..int.Min(safe.Length, Width)]}\r");
        (lastShown, visible) = (Stopwatch.GetTimestamp(), true);
    }

    public void Dispose()
    {
        if (visible)
            streams.Error.Write(Erase);
        visible = false;
    }
}
