using System.CommandLine;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Http;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Simulation;
using StreamPricer.Host.Terminal;

namespace StreamPricer.Host.Commands;

/// <summary><c>demo</c>: everything, with no set-up.</summary>
internal static class DemoCommand
{
    public static Command Create(StandardStreams streams)
    {
        var command = new Command(
            "demo",
            $"Runs a simulated market, an embedded broker, the pricer and the dashboard (at {UsualAddress.Value})."
                + "\nExample: streampricer demo --duration 30s");
        var duration = Durations.Option("--duration", "How long the market runs [default: until Ctrl-C]");
        command.Options.Add(duration);
        var options = new SettingsOptions(command, SettingsFlags.Http | SettingsFlags.Model);
        command.SetAction((parsed, stop) =>
            RunAsync(options.Load(parsed) with { Http = options.HttpFlag(parsed) }, Deadline.Of(parsed.GetValue(duration)), streams, stop));
        return command;
    }

    private static async Task RunAsync(Settings settings, TimeSpan duration, StandardStreams streams, CancellationToken stop)
    {
        var hub = new SurfaceHub();
        using var display = new SurfaceDisplay(streams, hub);
        using var logs = Logs.Create(settings.Log with { Level = LogDetail.Warning }, display.Error, settings.Secrets);
        using var demo = new Demo(settings, logs, hub);
        await using var server =
            settings.Http == "off" ? null : await UsualAddress.ServeAsync(settings, hub, () => demo.NotReady, display.Error.WriteLine);
        await streams.Error.WriteLineAsync(
            $"Dashboard:    {server?.Url.ToString() ?? "off"}\nKafka broker: {demo.Brokers}\nThe market is simulated. Ctrl-C ends it.");

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        await display.ShowAsync(demo.RunAsync(duration, CancellationToken.None, ending.Token), ending);
    }
}
