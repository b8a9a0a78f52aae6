using System.Buffers;
using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using StreamPricer.Actors.Messages;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Http;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary><c>replay</c>: a tape to surfaces, one a line.</summary>
internal static class ReplayCommand
{
    public static Command Create(StandardStreams streams)
    {
        var command = new Command(
            "replay",
            "Turns a tape of quotes into surfaces, one JSON object a line, the same on every run."
                + "\nExample: streampricer replay tape.csv.gz --every 1m > surfaces.jsonl");
        var input = new QuoteInput(command);
        var every =
            Durations.Option("--every", "The interval of tape time at whose end each underlying with quotes is fitted [default: 1s]");
        command.Options.Add(every);
        var options = new SettingsOptions(command, SettingsFlags.Model | SettingsFlags.Http);
        var history = new HistoryOption(command);
        command.SetAction((parsed, cancellation) =>
        {
            var settings = history.Seed(options.Load(parsed), parsed, streams, cancellation);
            var quotes = input.Read(parsed, streams, settings.Conventions);
            var job = new Job(quotes, parsed.GetValue(every) ?? TimeSpan.FromSeconds(1), settings);
            return options.HttpFlag(parsed) is { } address and not "off"
                ? ServeAsync(job, address, streams, cancellation)
                : PlayAsync(job, streams, viewer: null, cancellation);
        });
        return command;
    }

    private static async Task<int> ServeAsync(Job job, string address, StandardStreams streams, CancellationToken stop)
    {
        var hub = new SurfaceHub();
        await using var server = await HttpServer.StartAsync(address, job.Settings, hub, () => null, streams.Error.WriteLine, stop);
        await streams.Error.WriteLineAsync($"Serving {server.Url}");
        int status = await PlayAsync(job, streams, hub, stop);
        await streams.Error.WriteLineAsync("The tape has ended. Its last surfaces are served until Ctrl-C.");
        await Task.Delay(Timeout.Infinite, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return status;
    }

    private static async Task<int> PlayAsync(Job job, StandardStreams streams, IPricerObserver? viewer, CancellationToken cancellation)
    {
        var options = new PricerOptions(job.Settings.Pricer, Clock: null) { WantsQuotes = _ => viewer is not null };
        var account = new ReplayAccount();
        var line = new ArrayBufferWriter<byte>();
        await foreach (var output in Replay.OutputsAsync(job.Quotes, job.Every, options, cancellation))
        {
            account.Add(output);
            foreach (var update in PricerFlow.Surfaces(output, rejection => viewer?.OnReject(rejection)))
            {
                if (!TryWrite(line, update, out string? cause))
                {
                    account.Add(new UnderlyingFailed(update.Underlying, new ArithmeticException(cause)));
                    TryWrite(line, update.Emptied(cause), out _);
                }

                line.Write("\n"u8);
                streams.Output.Write(line.WrittenSpan);
                viewer?.OnSurface(update);
            }
        }

        await streams.Output.FlushAsync(cancellation);
        account.WriteTo(streams.Error);
        return account.HasFailures ? CommandLine.Failed : CommandLine.Done;
    }

    /// <summary>One underlying's numbers must not end the replay of all.</summary>
    private static bool TryWrite(ArrayBufferWriter<byte> line, SurfaceUpdate update, [NotNullWhen(false)] out string? cause)
    {
        line.ResetWrittenCount();
        try
        {
            SurfaceMessage.Write(line, update);
            cause = null;
        }
        catch (ArgumentException failure)
        {
            cause = $"its surface cannot be written ({failure.Message})";
        }

        return cause is null;
    }

    private sealed record Job(IEnumerable<Quote> Quotes, TimeSpan Every, Settings Settings);
}
