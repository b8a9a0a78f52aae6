using System.CommandLine;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary>The <c>streampricer</c> command: its subcommands and its exit status.</summary>
internal static class CommandLine
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadUsage = 2;

    private const int BrokenPipe = 32;

    private static readonly TimeSpan DrainTime = TimeSpan.FromSeconds(30);

    public static async Task<int> RunAsync(string[] arguments, StandardStreams streams, CancellationToken cancellation = default)
    {
        var parsed = Root(streams).Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0 && parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            foreach (string error in ErrorsOf(parsed))
                await streams.Error.WriteLineAsync($"streampricer: {error}");
            string command = parsed.CommandResult.Command is RootCommand ? "" : $"{parsed.CommandResult.Command.Name} ";
            await streams.Error.WriteLineAsync($"See 'streampricer {command}--help'.");
            return BadUsage;
        }

        try
        {
            await using var help = streams.OpenTextOutput();
            var invocation = new InvocationConfiguration
            {
                Output = help,
                Error = streams.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = DrainTime,
            };
            return await parsed.InvokeAsync(invocation, cancellation);
        }
        catch (IOException failure) when (failure.HResult == BrokenPipe)
        {
            // Whoever read the output has had enough.
            return Done;
        }
        catch (Exception failure)
            when (failure is BadInputException or CommandFailedException or IOException or UnauthorizedAccessException)
        {
            await streams.Error.WriteLineAsync($"streampricer: {failure.Message}");
            return failure is BadInputException or FileNotFoundException or DirectoryNotFoundException ? BadUsage : Failed;
        }
        catch (OperationCanceledException)
        {
            await streams.Error.WriteLineAsync("streampricer: interrupted");
            return Failed;
        }
    }

    /// <summary>After a mistyped command every word is out of place, and only the first is worth saying.</summary>
    private static IEnumerable<string> ErrorsOf(ParseResult parsed)
    {
        if (parsed is not { CommandResult.Command: RootCommand root, UnmatchedTokens: [var typed, ..] } || typed.StartsWith('-'))
            return parsed.Errors.Select(error => error.Message);
        string[] names = [.. root.Subcommands.Select(command => command.Name)];
        string hint = Spelling.Nearest(typed, names) is { } meant ? $"Did you mean '{meant}'?" : $"They are {string.Join(", ", names)}.";
        return [$"'{TerminalText.Safe(typed)}' is not a command. {hint}"];
    }

    private static RootCommand Root(StandardStreams streams)
    {
        var root = new RootCommand("A live volatility engine: option quotes in, arbitrage-free surfaces out.");
        Command[] commands =
        [
            .. MarketCommands.All(streams),
            .. KafkaCommands.All(streams),
            .. QuoteFileCommands.All(streams),
            .. ValuationCommands.All(streams),
        ];
        foreach (var command in commands)
            root.Subcommands.Add(command);
        return root;
    }
}
