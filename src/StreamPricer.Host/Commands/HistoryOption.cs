using System.CommandLine;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Shell;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Commands;

/// <summary><c>--history</c>: files of earlier quotes or surfaces, from which each underlying's memory starts.</summary>
internal sealed class HistoryOption
{
    /// <summary>Fitting a tape more often than this would teach no more.</summary>
    private static readonly TimeSpan TapeInterval = TimeSpan.FromMinutes(1);

    private readonly Option<string[]> files = new("--history")
    {
        Description = "Earlier quotes or surfaces to learn the hedge from. May be repeated, oldest first.",
        HelpName = "FILE",
    };

    public HistoryOption(Command command) => command.Options.Add(files);

    /// <summary>The settings with what the files teach. What each held is said on standard error.</summary>
    /// <exception cref="BadInputException">A file holds neither quotes nor surfaces.</exception>
    public Settings Seed(Settings settings, ParseResult parsed, StandardStreams streams, CancellationToken cancellation = default)
    {
        if (parsed.GetValue(files) is not { Length: > 0 } paths)
            return settings;

        var history = new SurfaceHistory(settings.Pricer);
        foreach (string path in paths)
        {
            using var source = TextSource.OfFile(path, notes: streams.Error);
            var (used, passed, refused) = (0, 0, 0);
            if (HoldsSurfaces(source))
                JsonMessages.ForEach(source, (message, line) => Add(Parse(source, message, line)));
            else
                ReplayTape(source, settings, streams.Error, Add, rejection => refused += rejection.Count, cancellation);

            streams.Error.WriteLine(
                $"{source.Name}: learnt from {used} surfaces"
                + (passed > 0 ? $"; passed over {passed} that were no later than the one before" : "")
                + (refused > 0 ? $"; the books refused {refused} quotes" : ""));

            void Add(Surface surface)
            {
                cancellation.ThrowIfCancellationRequested();
                (used, passed) = history.Add(surface) ? (used + 1, passed) : (used, passed + 1);
            }
        }

        return settings with { Memories = history.Memories() };
    }

    private static bool HoldsSurfaces(TextSource source) => source.Head.AsSpan().IndexOf("\"slices\""u8) >= 0;

    private static Surface Parse(TextSource source, ReadOnlySpan<byte> message, long line)
    {
        try
        {
            return SurfaceJson.Parse(message);
        }
        catch (FormatException bad)
        {
            throw source.Refusal($"line {line} is not a surface: {bad.Message.TrimEnd('.')}");
        }
    }

    private static void ReplayTape(
        TextSource tape, Settings settings, TextWriter report, Action<Surface> add, Action<Rejection> refuse, CancellationToken stop)
    {
        var quotes = QuoteFiles.Read([tape], new ReadOptions { Conventions = settings.Conventions }, report);
        foreach (var update in Replay.StreamAsync(quotes, TapeInterval, settings.Pricer, refuse, stop).ToBlockingEnumerable(stop))
            add(update.Surface);
    }
}
