using System.CommandLine;
using System.Globalization;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary><c>feed</c>: a tape into the quote topic.</summary>
internal static class FeedCommand
{
    public static Command Create(StandardStreams streams)
    {
        var command = new Command(
            "feed",
            "Plays a tape into the quote topic, with the quotes' own times."
                + "\nExample: streampricer feed tape.csv.gz --brokers 127.0.0.1:9092 --speed 10");
        var input = new QuoteInput(command);
        var speed =
            new Option<string>("--speed") { Description = "Times real time, or max", HelpName = "N|max", DefaultValueFactory = _ => "1" };
        command.Options.Add(speed);
        var options = new SettingsOptions(command, SettingsFlags.Kafka | SettingsFlags.Service);
        command.SetAction((parsed, cancellation) =>
        {
            var (settings, rate) = (options.Load(parsed), Speed(parsed.GetValue(speed)!));
            return Task.Run(
                () => Feed(input.Read(parsed, streams, settings.Conventions), rate, settings, streams, cancellation), cancellation);
        });
        return command;
    }

    private static double Speed(string text) =>
        text.Equals("max", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity
        : double.TryParse(text.TrimEnd('x'), NumberStyles.Float, CultureInfo.InvariantCulture, out double speed) && speed > 0 ? speed
        : throw new BadInputException($"--speed must be a positive number or max, but is '{TerminalText.Safe(text)}'.");

    private static int Feed(
        IEnumerable<Quote> quotes, double speed, Settings settings, StandardStreams streams, CancellationToken cancellation)
    {
        if (settings.QuoteFormat != "json")
            throw new BadInputException($"feed writes json, which pricers with quoteFormat '{settings.QuoteFormat}' would reject.");

        using var logs = Logs.Create(settings.Log, streams.Error, settings.Secrets);
        var fed = TapeFeed.Play(quotes, speed, new KafkaClients(settings, logs.CreateLogger("feed")), cancellation);
        streams.Error.WriteLine($"Fed {fed.Quotes} quotes to {settings.Topics.Quotes}.");
        if (fed.LostMessages == 0)
            return CommandLine.Done;

        streams.Error.WriteLine(
            $"streampricer: the embedded broker keeps 5 MiB a partition, and its retention dropped the oldest {fed.LostMessages} messages "
            + $"before the group '{settings.Group}' had read them. Start 'streampricer run' first, and feed waits for it.");
        return fed.HasReaders ? CommandLine.Failed : CommandLine.Done;
    }
}
