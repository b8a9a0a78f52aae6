using System.CommandLine;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Exchanges;
using StreamPricer.Host.Http;
using StreamPricer.Host.Hub;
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
            $"Runs a simulated or a live market, an embedded broker, the pricer and the dashboard (at {UsualAddress.Value})."
                + "\nExample: streampricer demo --duration 30s");
        var duration = Durations.Option("--duration", "How long the market runs [default: until Ctrl-C]");
        var live = new Option<string>("--live")
        {
            HelpName = "EXCHANGE",
            Description = $"Follow a real market over the internet, in place of the simulated one: {ExchangeOptions.Names}",
        };
        command.Options.Add(duration);
        command.Options.Add(live);
        var exchange = new ExchangeOptions(command);
        var options = new SettingsOptions(command, SettingsFlags.Http | SettingsFlags.Model);
        command.SetAction((parsed, stop) =>
        {
            var settings = options.Load(parsed) with { Http = options.HttpFlag(parsed) };
            var feed = parsed.GetValue(live) is { } name ? exchange.Read(name, parsed, settings)
                : exchange.AnyIsGiven(parsed) ? throw new BadInputException("--currency and --url go with --live.")
                : null;
            return RunAsync(settings, feed, Deadline.Of(parsed.GetValue(duration)), streams, stop);
        });
        return command;
    }

    private static async Task RunAsync(Settings settings, Feed? feed, TimeSpan duration, StandardStreams streams, CancellationToken stop)
    {
        var hub = new SurfaceHub();
        using var display = new SurfaceDisplay(streams, hub);
        using var logs = Logs.Create(settings.Log with { Level = LogDetail.Warning }, display.Error, settings.Secrets);
        using var demo = new Demo(settings, logs, hub);
        using var connector =
            feed is null ? null : new Connector(feed, demo.Settings, logs.CreateLogger("market")) { MustReachAtOnce = true };
        await using var server = settings.Http == "off"
            ? null
            : await UsualAddress.ServeAsync(settings, hub, () => demo.NotReady ?? connector?.NotReady, display.Error.WriteLine);
        string market = feed is null ? "simulated" : $"live, from {feed.Address}";
        await streams.Error.WriteLineAsync(
            $"Dashboard:    {server?.Url.ToString() ?? "off"}\nKafka broker: {demo.Brokers}\nThe market is {market}. Ctrl-C ends it.");

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var running = connector is null
            ? demo.RunAsync(duration, CancellationToken.None, ending.Token)
            : demo.RunAsync(connector.RunAsync, duration, CancellationToken.None, ending.Token);
        await display.ShowAsync(running, ending);
    }
}
