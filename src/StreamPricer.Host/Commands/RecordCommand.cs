using System.CommandLine;
using Confluent.Kafka;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Decoders;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary><c>record</c>: the quote topic into a tape.</summary>
internal static class RecordCommand
{
    private const long FlushMilliseconds = 1000;

    public static Command Create(StandardStreams streams)
    {
        var path = new Option<string>("--out") { Description = ".csv or .jsonl, then .gz or not", HelpName = "FILE", Required = true };
        var fromNow = new Option<bool>("--from-now") { Description = "Skip what the topic holds already" };
        var untilEnd = new Option<bool>("--until-end") { Description = "Stop at the end of what the topic holds" };
        var duration = Durations.Option("--duration", "Stop after this long");
        var force = new Option<bool>("--force") { Description = "Replace the tape if it exists" };
        var command = new Command(
            "record",
            "Writes the quote topic to a tape, until it is stopped."
                + "\nExample: streampricer record --brokers 127.0.0.1:9092 --out today.csv.gz")
        {
            path, fromNow, untilEnd, duration, force,
        };
        var options = new SettingsOptions(command, SettingsFlags.Kafka);
        command.SetAction(async (parsed, cancellation) =>
        {
            var (settings, file) = (options.Load(parsed), parsed.GetValue(path)!);
            if (!parsed.GetValue(force) && File.Exists(file) && new FileInfo(file).Length > 0)
                throw new BadInputException($"{file} exists. Name another tape, or pass --force to replace it.");

            using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            if (parsed.GetValue(duration) is { TotalMilliseconds: < int.MaxValue } limit)
                stop.CancelAfter(limit);
            var recording = new Recording(file, parsed.GetValue(fromNow), parsed.GetValue(untilEnd));
            return await Task.Run(() => Record(recording, settings, streams, stop.Token), CancellationToken.None);
        });
        return command;
    }

    private static int Record(Recording recording, Settings settings, StandardStreams streams, CancellationToken stop)
    {
        using var logs = Logs.Create(settings.Log, streams.Error, settings.Secrets);
        var (log, topic) = (logs.CreateLogger("record"), settings.Topics.Quotes);
        long written = 0, rejected = 0, lost = 0, flushed = 0;
        var reader = new TopicReader(new KafkaClients(settings, log), topic, recording.FromNow ? Offset.End : Offset.Beginning)
        {
            OnLost = (partition, from, to) =>
            {
                lost += to - from + 1;
                log.RecordsLost(topic, partition, from, to);
            },
        };
        var decoder = QuoteDecoders.Create(settings.QuoteFormat, settings.Conventions);
        var (quotes, faults, skips) = (new List<Quote>(), new List<QuoteRejection>(), new Throttle());
        using var progress = new ProgressLine(streams);
        using (var tape = TapeWriter.Create(recording.File))
        {
            foreach (var record in reader.Read(stop).TakeWhile(_ => !(recording.UntilEnd && reader.HasCaughtUp)))
            {
                if (record is not null)
                    decoder.Decode(record.Message.Value, quotes, faults);
                if (faults.Count > 0 && skips.Allows())
                    log.MessageSkipped(topic, record!.Partition, record.Offset, faults[0].ToString());
                quotes.ForEach(quote => tape.Write(quote));
                (written, rejected) = (written + quotes.Count, rejected + faults.Count);
                quotes.Clear();
                faults.Clear();
                if (Environment.TickCount64 - flushed < FlushMilliseconds)
                    continue;
                flushed = Environment.TickCount64;
                tape.Flush();
                progress.Show($"{written} quotes");
            }
        }

        if (!reader.HasConnected)
            throw new CommandFailedException($"Nothing was recorded: {topic} at {settings.Brokers} could not be reached.");
        streams.Error.WriteLine($"Recorded {written} quotes to {recording.File}; {rejected} could not be read.");
        return lost == 0
            ? CommandLine.Done
            : throw new CommandFailedException($"The tape has gaps: {lost} messages were lost to retention.");
    }

    private sealed record Recording(string File, bool FromNow, bool UntilEnd);
}
