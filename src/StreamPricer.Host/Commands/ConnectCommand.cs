using System.CommandLine;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Exchanges;
using StreamPricer.Host.Http;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Service;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary><c>connect</c>: an exchange's live quotes into the quote topic.</summary>
internal static class ConnectCommand
{
    /// <summary>Not the pricer's, which may start later on the same machine.</summary>
    private const string UsualHttp = "127.0.0.1:5090";

    public static Command Create(StandardStreams streams)
    {
        var name = new Argument<string>("exchange") { Description = $"One of: {ExchangeOptions.Names}" };
        var command = new Command(
            "connect",
            $"Writes an exchange's public option quotes to the quote topic, until it is stopped. Health and metrics are at {UsualHttp}."
                + "\nExample: streampricer connect deribit --brokers 127.0.0.1:9092 --currency BTC")
        {
            name,
        };
        var exchange = new ExchangeOptions(command);
        var options = new SettingsOptions(command, SettingsFlags.Kafka | SettingsFlags.Http);
        command.SetAction((parsed, stop) =>
        {
            var settings = options.Load(parsed);
            return RunAsync(exchange.Read(parsed.GetRequiredValue(name), parsed, settings), settings, streams, stop);
        });
        return command;
    }

    private static async Task<int> RunAsync(Feed feed, Settings settings, StandardStreams streams, CancellationToken stop)
    {
        if (settings.QuoteFormat != "json")
            throw new BadInputException($"connect writes json, which pricers with quoteFormat '{settings.QuoteFormat}' would reject.");

        using var logs = Logs.Create(settings.Log, streams.Error, settings.Secrets);
        var log = logs.CreateLogger("connect");
        using var connector = new Connector(feed, settings, log);
        await using var server = settings.Http == "off"
            ? null
            : await UsualAddress.ServeAsync(settings, hub: null, () => connector.NotReady, log.HttpWarning, UsualHttp);
        if (server is not null)
            log.Serving(server.Url);
        await connector.RunAsync(stop);
        return CommandLine.Done;
    }
}
