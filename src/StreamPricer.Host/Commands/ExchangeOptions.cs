using System.CommandLine;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Exchanges;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary>Adds the flags that say what to follow at an exchange to a command, and reads them.</summary>
internal sealed class ExchangeOptions
{
    public static readonly string Names = string.Join(", ", Exchange.All.Select(exchange => exchange.Name));

    private readonly Option<string[]> currency = new("--currency")
    {
        HelpName = "NAMES",
        Description = "The currencies whose options are followed, separated by commas "
            + $"[default: {string.Join("; ", Exchange.All.Select(known => $"{string.Join(',', known.Currencies)} at {known.Name}"))}]",
    };

    private readonly Option<string> url = new("--url") { HelpName = "URL", Description = "A websocket in place of the exchange's own" };

    public ExchangeOptions(Command command)
    {
        command.Options.Add(currency);
        command.Options.Add(url);
    }

    public bool AnyIsGiven(ParseResult parsed) => parsed.GetResult(currency) is not null || parsed.GetResult(url) is not null;

    /// <exception cref="BadInputException">The exchange is unknown, or a flag's value is wrong.</exception>
    public Feed Read(string name, ParseResult parsed, Settings settings)
    {
        var exchange = Exchange.All.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new BadInputException($"The exchange must be one of {Names}, but is '{TerminalText.Safe(name)}'.");
        return new Feed(
            exchange,
            parsed.GetValue(url) is { } address ? Websocket(address) : exchange.Url,
            parsed.GetValue(currency) is [_, ..] lists ? Currencies(string.Join(',', lists)) : exchange.Currencies)
        {
            Conventions = settings.Conventions,
            ClockSkew = settings.Limits.ClockSkew,
        };
    }

    // The text is not echoed: it may hold a password.
    private static Uri Websocket(string text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var address) && address.Scheme is "ws" or "wss"
            ? address
            : throw new BadInputException("--url must be a websocket's address: wss://HOST/PATH or ws://HOST:PORT/PATH.");

    private static string[] Currencies(string text)
    {
        string[] names = [.. text.ToUpperInvariant().Split(',', StringSplitOptions.TrimEntries).Distinct()];
        return names.All(name => name.Length > 0 && name.All(char.IsAsciiLetterOrDigit))
            ? names
            : throw new BadInputException($"--currency must be names such as BTC,ETH, but is '{TerminalText.Safe(text)}'.");
    }
}
