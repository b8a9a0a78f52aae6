using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Decoders;

/// <summary>The formats that a quote topic can carry, which are also read from files with one message a line.</summary>
internal static class QuoteDecoders
{
    private static readonly OrderedDictionary<string, Func<Conventions, IQuoteDecoder>> Formats = new(StringComparer.OrdinalIgnoreCase)
    {
        ["json"] = _ => new QuoteJsonDecoder(),
        ["deribit"] = conventions => new DeribitDecoder(conventions),
    };

    public static IReadOnlyList<string> Names => Formats.Keys;

    public static IQuoteDecoder Create(string name, Conventions conventions) =>
        Formats.TryGetValue(name, out var create)
            ? create(conventions)
            : throw new BadInputException($"'{TerminalText.Safe(name)}' is not a quote format. They are: {string.Join(", ", Names)}.");
}
