using Microsoft.Win32.SafeHandles;

namespace StreamPricer.Host.Shell;

/// <summary>Where a command reads and writes. Results go to <paramref name="Output"/>, all else to <paramref name="Error"/>.</summary>
internal sealed record StandardStreams(
    Stream Input, Stream Output, TextWriter Error, bool OutputIsTerminal = false, bool ErrorIsTerminal = false)
{
    public static StandardStreams OfProcess() =>
        new(Console.OpenStandardInput(), OpenOutput(), Console.Error, !Console.IsOutputRedirected, !Console.IsErrorRedirected);

    /// <summary>UTF-8 text on <see cref="Output"/>, with the same line ending on every system. Disposing it flushes it.</summary>
    public StreamWriter OpenTextOutput() => new(Output, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };

    /// <summary>The console's own stream hides a closed pipe, so <c>streampricer watch | head</c> would never end.</summary>
    private static Stream OpenOutput()
    {
        if (OperatingSystem.IsWindows() || !Console.IsOutputRedirected)
            return Console.OpenStandardOutput();
        var output = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
        return output.CanSeek ? Console.OpenStandardOutput() : output;
    }
}
