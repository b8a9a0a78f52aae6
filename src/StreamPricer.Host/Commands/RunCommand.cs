using System.CommandLine;
using Microsoft.Extensions.Logging;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Http;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Service;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary><c>run</c>: the service.</summary>
internal static class RunCommand
{
    public static Command Create(StandardStreams streams)
    {
        var command = new Command(
            "run",
            "Reads quotes from Kafka and publishes surfaces, Greeks and rejects, until it is stopped."
                + "\nExample: streampricer run --brokers 127.0.0.1:9092");
        var options = new SettingsOptions(command, SettingsFlags.Kafka | SettingsFlags.Service | SettingsFlags.Http | SettingsFlags.Model);
        var history = new HistoryOption(command);
        command.SetAction((parsed, stop) => ServeAsync(history.Seed(options.Load(parsed), parsed, streams, stop), streams, stop));
        return command;
    }

    private static async Task<int> ServeAsync(Settings settings, StandardStreams streams, CancellationToken stop)
    {
        using var logs = Logs.Create(settings.Log, streams.Error, settings.Secrets);
        var log = logs.CreateLogger("http");
        var hub = settings.Http == "off" ? null : new SurfaceHub();
        var service = new PricerService(settings, logs, hub is null ? [] : [hub]);
        await using var server = hub is null ? null : await UsualAddress.ServeAsync(settings, hub, () => service.NotReady, log.HttpWarning);
        if (server is not null)
            log.Serving(server.Url);
        await service.RunAsync(stop);
        return CommandLine.Done;
    }
}
