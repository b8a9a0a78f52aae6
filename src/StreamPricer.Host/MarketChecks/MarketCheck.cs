using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.MarketChecks;

/// <summary>
/// Checks the reading of a file against the market that it shows, whatever its layout. Each underlying is judged once, on its quotes
/// in the block where it first appears. Clear evidence corrects the reading, with a note; an absurd market stops it, with the cause.
/// </summary>
internal sealed class MarketCheck(TextSource source, Vendor vendor, ReadOptions options)
{
    /// <summary>Enough for several expiries of the largest chain, even with all its calls before its puts.</summary>
    private const int BlockLength = 1 << 14;

    private readonly Reading given = new(options.StrikeScale ?? 1, options.PriceScale ?? 1);
    private readonly Dictionary<string, Reading> readings = [];

    /// <summary>The scales of the underlyings so far, which hold for those that have too few quotes to show theirs.</summary>
    private Reading? usual;

    /// <exception cref="Shell.BadInputException">Most of what the file first shows is absurd.</exception>
    public IEnumerable<Quote> Read(IEnumerable<Quote> quotes)
    {
        quotes = given == Reading.AsWritten ? quotes : quotes.Select(quote => given.Apply(quote));
        return options.AsWritten ? quotes : Checked(quotes);
    }

    private IEnumerable<Quote> Checked(IEnumerable<Quote> quotes)
    {
        using var rest = quotes.GetEnumerator();
        var (block, name, reading) = (new List<Quote>(), (string?)null, (Reading?)null);
        while (rest.MoveNext())
        {
            var quote = rest.Current;
            if (!ReferenceEquals(quote.Underlying, name))
                (name, reading) = (quote.Underlying, readings.GetValueOrDefault(quote.Underlying));
            if (reading is not null)
            {
                yield return ReferenceEquals(reading, Reading.AsWritten) ? quote : reading.Apply(quote);
                continue;
            }

            do
                block.Add(rest.Current);
            while (block.Count < BlockLength && rest.MoveNext());
            Judge(block);
            foreach (var held in block)
            {
                if (!ReferenceEquals(held.Underlying, name) || reading is null)
                    (name, reading) = (held.Underlying, readings.GetValueOrDefault(held.Underlying));
                yield return reading is null || ReferenceEquals(reading, Reading.AsWritten) ? held : reading.Apply(held);
            }

            block.Clear();
        }
    }

    private void Judge(List<Quote> block)
    {
        var samples = new Dictionary<string, ChainSample>();
        foreach (var quote in block)
        {
            if (!samples.TryGetValue(quote.Underlying, out var sample) && !readings.ContainsKey(quote.Underlying))
                samples[quote.Underlying] = sample = new ChainSample(quote.Underlying);
            sample?.Add(quote);
        }

        bool isFirst = readings.Count == 0;
        var chains = samples.Values.Where(sample => sample.Count > 0).ToList();
        if (isFirst && ChainFaults.OfNames(chains) is { } misnamed)
            throw source.Refusal(misnamed);

        var verdicts = chains.ConvertAll(Judge);
        var absurd = verdicts.FindAll(verdict => verdict is { Reading: null });
        if (isFirst && absurd.Count > 0 && 2 * absurd.Count >= verdicts.Count(verdict => verdict is not null))
            throw source.Refusal(absurd[0]!.Text!);

        usual ??= verdicts.Select(verdict => verdict?.Reading).OfType<Reading>().Select(reading => reading with { Premium = null })
            .GroupBy(reading => reading).MaxBy(alike => alike.Count())?.Key;
        foreach (var (chain, verdict) in chains.Zip(verdicts))
        {
            if (verdict?.Text is { } text)
                source.Note(verdict.Reading is null ? $"warning: {text}" : text);
            readings[chain.Underlying] = (verdict?.Reading ?? usual) is { } found && found != Reading.AsWritten ? found : Reading.AsWritten;
        }
    }

    private Verdict? Judge(ChainSample chain)
    {
        var parities = chain.Parities();
        return (ChainFaults.OfSides(chain) ?? ChainFaults.OfTime(chain, parities)) is { } fault
            ? Verdict.Absurd(fault)
            : new UnitCheck(chain, vendor, options).Judge(parities);
    }
}
