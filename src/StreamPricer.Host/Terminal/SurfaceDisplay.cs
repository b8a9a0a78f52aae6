using System.Collections.Concurrent;
using System.Text;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Terminal;

/// <summary>Shows a hub's surfaces as they change: a live table on a terminal, and plain lines in a pipe.</summary>
internal sealed class SurfaceDisplay(StandardStreams streams, SurfaceHub hub) : IDisposable
{
    private static readonly TimeSpan TableInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LineInterval = TimeSpan.FromSeconds(1);

    private readonly HeldLog held = new();

    private bool IsLive { get; } = streams.OutputIsTerminal && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>Standard error, kept from writing across the table.</summary>
    public TextWriter Error => IsLive && streams.ErrorIsTerminal ? held : streams.Error;

    /// <summary>Shows the surfaces until <paramref name="source"/> ends, and once more then.</summary>
    /// <param name="source">What fills the hub.</param>
    /// <param name="stopSource">Cancelled if the output fails, as when its pipe closes.</param>
    public async Task ShowAsync(Task source, CancellationTokenSource stopSource)
    {
        try
        {
            await using var output = streams.OpenTextOutput();
            await (IsLive ? ShowTableAsync(output, source) : ShowLinesAsync(output, source));
        }
        finally
        {
            await stopSource.CancelAsync();
            await source;
        }
    }

    public void Dispose()
    {
        streams.Error.Write(held.Take());
        held.Dispose();
    }

    private static async Task RepeatAsync(Action show, TimeSpan interval, Task source)
    {
        while (await Task.WhenAny(source, Task.Delay(interval)) != source)
            show();
        show();
    }

    private Task ShowTableAsync(TextWriter output, Task source)
    {
        var region = new LiveRegion(output);
        return RepeatAsync(() => region.Draw(SurfaceTable.Of(hub.All(), hub.Now, region.ScreenHeight), held.Take()), TableInterval, source);
    }

    private Task ShowLinesAsync(TextWriter output, Task source)
    {
        var shown = new HashSet<(string, long)>();
        return RepeatAsync(WriteNew, LineInterval, source);

        void WriteNew()
        {
            var surfaces = hub.All();
            foreach (var surface in surfaces.Where(surface => !shown.Contains(Key(surface))))
                output.WriteLine(SurfaceLine.Of(surface));
            output.Flush();
            shown = [.. surfaces.Select(Key)];
        }

        static (string, long) Key(HeldSurface surface) => (surface.Update.Underlying, surface.Update.Sequence);
    }

    /// <summary>Holds what is logged until the table is next drawn.</summary>
    private sealed class HeldLog : TextWriter
    {
        private readonly ConcurrentQueue<string> pieces = [];

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value) => pieces.Enqueue(value.ToString());

        public override void Write(string? value) => pieces.Enqueue(value ?? "");

        public override void WriteLine(string? value) => pieces.Enqueue($"{value}\n");

        public string Take()
        {
            var text = new StringBuilder();
            while (pieces.TryDequeue(out string? piece))
                text.Append(piece);
            return text.ToString();
        }
    }
}
