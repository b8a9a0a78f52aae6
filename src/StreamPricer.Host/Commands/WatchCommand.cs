using System.CommandLine;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Terminal;

namespace StreamPricer.Host.Commands;

/// <summary><c>watch</c>: the surface topic, for people or as JSON Lines.</summary>
internal static class WatchCommand
{
    public static Command Create(StandardStreams streams)
    {
        var names = new Argument<string[]>("underlying") { Description = "Only these underlyings", Arity = ArgumentArity.ZeroOrMore };
        names.Validators.Add(result =>
        {
            if (result.Tokens.FirstOrDefault(token => token.Value.StartsWith("--", StringComparison.Ordinal)) is { } flag)
                result.AddError($"Unrecognized option '{flag.Value}'.");
        });
        var json = new Option<bool>("--json") { Description = "Write every surface, as JSON Lines" };
        var duration = Durations.Option("--duration", "How long to watch [default: until Ctrl-C]");
        var command = new Command(
            "watch",
            "Follows the surface topic, from each underlying's current surface on."
                + "\nExample: streampricer watch SPX --brokers 127.0.0.1:9092")
        {
            names, json, duration,
        };
        var options = new SettingsOptions(command, SettingsFlags.Kafka);
        command.SetAction((parsed, stop) => WatchAsync(
            options.Load(parsed), parsed.GetValue(names) ?? [], parsed.GetValue(json), Deadline.Of(parsed.GetValue(duration)),
            streams, stop));
        return command;
    }

    private static async Task WatchAsync(
        Settings settings, string[] names, bool asJson, TimeSpan duration, StandardStreams streams, CancellationToken stop)
    {
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        ending.CancelAfter(duration);
        bool sawAny = false;
        if (asJson)
        {
            await using var output = streams.OpenTextOutput();
            output.AutoFlush = true;
            await FollowAsync(update => output.Write($"{update.ToJson()}\n"), streams.Error);
        }
        else
        {
            var hub = new SurfaceHub();
            using var display = new SurfaceDisplay(streams, hub);
            await display.ShowAsync(FollowAsync(hub.OnSurface, display.Error), ending);
        }

        if (!sawAny && !stop.IsCancellationRequested)
            throw new CommandFailedException($"No surface came from {settings.Brokers} in {Durations.Format(duration)}.");

        Task FollowAsync(Action<SurfaceUpdate> show, TextWriter error) => Task.Factory.StartNew(
            () =>
            {
                using var logs = Logs.Create(settings.Log, error, settings.Secrets);
                var updates = SurfaceConsumer.Follow(settings, logs.CreateLogger("watch"), ending.Token);
                foreach (var update in updates.Where(update => names.Length == 0 || names.Contains(update.Underlying)))
                {
                    show(update);
                    sawAny = true;
                }
            },
            CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }
}
