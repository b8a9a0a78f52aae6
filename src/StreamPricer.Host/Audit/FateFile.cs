using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Tables;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Audit;

/// <summary>What became of the last quote of every option in some files, those that have left the book included.</summary>
internal sealed class FateFile(string path)
{
    private readonly Dictionary<(string Underlying, DateTimeOffset Expiry, double Strike, OptionType Type), Quote> last = [];

    /// <summary>The same quotes, noted as they pass.</summary>
    public IEnumerable<Quote> Watch(IEnumerable<Quote> quotes)
    {
        foreach (var quote in quotes)
        {
            if (quote.Contract is { } option)
                last[(quote.Underlying, option.Expiry, option.Strike, option.Type)] = quote;
            yield return quote;
        }
    }

    public void Save(IReadOnlyList<SurfaceUpdate> updates)
    {
        using var output = RowWriters.Create(path, QuoteFate.Header);
        var seen = last.ToLookup(option => option.Key.Underlying);
        foreach (var update in updates)
        {
            List<QuoteFate> known = [.. QuoteFate.TurnedAway(update), .. QuoteFate.InBook(update)];
            var accounted = known.Select(fate => (fate.Expiry, fate.Strike, fate.Type)).ToHashSet();
            var gone =
                seen[update.Underlying].Where(option => !accounted.Contains((option.Key.Expiry, option.Key.Strike, option.Key.Type)));
            foreach (var fate in known.Concat(gone.Select(option => QuoteFate.Gone(option.Value, update.Surface.Time))))
                fate.Write(output, update.Underlying);
        }
    }
}
