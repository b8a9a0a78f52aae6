using System.CommandLine;
using System.Text;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Simulation;

namespace StreamPricer.Host.Commands;

/// <summary><c>simulate</c>: the demo's market, as a live feed or a tape.</summary>
internal static class SimulateCommand
{
    private const int LatestYear = 9000;
    private static readonly TimeSpan TapeDuration = TimeSpan.FromSeconds(30);

    public static Command Create(StandardStreams streams)
    {
        var output = new Option<string>("--out") { HelpName = "FILE", Description = "Write a tape: .csv or .jsonl, and then .gz or not" };
        var start = new Option<string>("--start") { HelpName = "TIME", Description = "When the tape starts, in ISO 8601 [default: now]" };
        var duration = Durations.Option("--duration", "How long the market runs [default: 30s for a tape, until Ctrl-C for a feed]");
        var step = Durations.Option("--step", "The time between the market's moves [default: 100ms]");
        var underlyings = Count("--underlyings", "How many: INDEX, STOCK, CRYPTO, INDEX2 and so on [default: 3]");
        var expiries = Count("--expiries", "At most this many expiries for an underlying");
        var strikes = Count("--strikes", "At most this many strikes for an expiry");
        var seed = new Option<int>("--seed") { HelpName = "N", Description = "Picks the market's path", DefaultValueFactory = _ => 1 };
        var command = new Command(
            "simulate",
            "Makes up an options market, and sends it to the quote topic or writes it to a tape."
                + "\nExample: streampricer simulate --brokers 127.0.0.1:9092 --underlyings 30")
        {
            output, start, duration, step, underlyings, expiries, strikes, seed,
        };
        var options = new SettingsOptions(command, SettingsFlags.Kafka);
        command.SetAction((parsed, stop) =>
        {
            var market = new MarketOptions
            {
                Seed = parsed.GetValue(seed),
                Underlyings = parsed.GetValue(underlyings) ?? new MarketOptions().Underlyings,
                Expiries = parsed.GetValue(expiries),
                Strikes = parsed.GetValue(strikes),
            };
            var pace = parsed.GetValue(step) ?? LiveFeed.DefaultStep;
            if (parsed.GetValue(output) is not { } path)
            {
                return parsed.GetValue(start) is null
                    ? FeedAsync(market, pace, Deadline.Of(parsed.GetValue(duration)), options.Load(parsed), streams, stop)
                    : throw new BadInputException("--start goes with --out: a feed is always live.");
            }

            if (parsed.GetResult("--brokers") is not null)
                throw new BadInputException("Give --out or --brokers, not both.");
            var opening = new SimulatedMarket(Start(parsed.GetValue(start)), market);
            Write(opening.Tape(parsed.GetValue(duration) ?? TapeDuration, pace), path, streams, stop);
            return Task.CompletedTask;
        });
        return command;
    }

    private static Option<int?> Count(string name, string description) => new(name)
    {
        HelpName = "N",
        Description = description,
        CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, out int count) && count > 0)
                return count;
            result.AddError($"{name} must be a whole number above zero, but is '{TerminalText.Safe(result.Tokens[0].Value)}'.");
            return null;
        },
    };

    private static DateTimeOffset Start(string? text) =>
        text is null ? DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds())
        : IsoInstant.TryParse(Encoding.UTF8.GetBytes(text), out var time) && time.Year is >= 1970 and <= LatestYear ? time
        : throw new BadInputException(
            $"--start must be a time from 1970 on, such as 2025-03-03T15:00:00Z, but is '{TerminalText.Safe(text)}'.");

    private static void Write(IEnumerable<Quote> quotes, string path, StandardStreams streams, CancellationToken stop)
    {
        long written = 0;
        using (var tape = TapeWriter.Create(path))
        using (var progress = new ProgressLine(streams))
        {
            foreach (var quote in quotes)
            {
                stop.ThrowIfCancellationRequested();
                tape.Write(quote);
                written++;
                if (progress.IsDue)
                    progress.Show($"{written} quotes, up to {IsoInstant.Format(quote.Time)}");
            }
        }

        streams.Error.WriteLine($"Wrote {written} quotes to {TerminalText.Safe(path)}.");
    }

    private static async Task FeedAsync(
        MarketOptions market, TimeSpan step, TimeSpan duration, Settings settings, StandardStreams streams, CancellationToken stop)
    {
        if (settings.QuoteFormat != "json")
            throw new BadInputException($"simulate writes json, which pricers with quoteFormat '{settings.QuoteFormat}' would reject.");
        if (step.TotalMilliseconds < 1 || step.TotalDays > 1)
            throw new BadInputException($"--step must be from 1ms to 1d for a feed, but is {Durations.Format(step)}.");

        using var logs = Logs.Create(settings.Log, streams.Error, settings.Secrets);
        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stop);
        ending.CancelAfter(duration);
        long sent = await LiveFeed.RunAsync(market, step, settings, logs.CreateLogger("simulate"), ending.Token);
        await streams.Error.WriteLineAsync($"Sent {sent} quotes to {settings.Topics.Quotes}.");
    }
}
