using System.CommandLine;
using StreamPricer.Host.Evaluation;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;

namespace StreamPricer.Host.Commands;

/// <summary><c>streampricer eval</c>: the papers' formulas, on the rows of a CSV.</summary>
internal static class EvalCommand
{
    public static Command Create(StandardStreams streams)
    {
        var file = new Argument<string>("FILE.csv")
        {
            Description = $"Rows with the columns {string.Join(',', EvalRows.Required)}; - is standard input",
        };
        var command = new Command(
            "eval",
            "Evaluates the papers' formulas, and writes each row back with its result and status."
            + "\nA row reads like: cev,nu=0.25;beta=0.8,1,1.1,0.5,iv,proxy-iv:3:mid"
            + "\nExample: streampricer eval formulas.csv") { file };
        var flags = new TableFlags(command);
        command.SetAction((parsed, cancellation) =>
        {
            string path = parsed.GetRequiredValue(file);
            using var rows = TableReader.Open(path, streams, flags.Read(parsed), EvalRows.Required);
            var tally = new RowTally(path);
            using (var output = new TableWriter(streams.Output))
                EvalRows.Evaluate(rows, output, tally, cancellation);
            tally.WriteTo(streams.Error);
            return Task.FromResult(CommandLine.Done);
        });
        return command;
    }
}
