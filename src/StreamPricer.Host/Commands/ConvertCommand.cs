using System.CommandLine;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary><c>convert</c>: any recognised file of quotes to our own tape.</summary>
internal static class ConvertCommand
{
    public static Command Create(StandardStreams streams)
    {
        var command = new Command(
            "convert",
            "Writes vendors' files as our quote CSV, in time order.\nExample: streampricer convert spx_quotedata.csv > quotes.csv");
        var output = new Option<string>("--out")
        {
            Description = "A file to write in place of standard output: .parquet, or .csv or .jsonl and then .gz or not.",
            HelpName = "file",
        };
        command.Options.Add(output);
        var settingsOptions = new SettingsOptions(command, SettingsFlags.None);
        var input = new QuoteInput(command);
        command.SetAction(parsed =>
        {
            string? path = parsed.GetValue(output);
            if (path is not null && input.Includes(parsed, path))
                throw new BadInputException($"--out: {TerminalText.Safe(path)} is also an input, and would be lost.");

            // Nothing is written, or overwritten, for a file that has no quotes.
            using var quotes = input.Read(parsed, streams, settingsOptions.Load(parsed).Conventions).GetEnumerator();
            quotes.MoveNext();
            using var tape = path is null ? TapeWriter.Csv(streams.Output) : TapeWriter.Create(path);
            do
                tape.Write(quotes.Current);
            while (quotes.MoveNext());
        });
        return command;
    }
}
