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

    private const int FirstBlockLength = BlockLength >> 6;

    private readonly Reading given = new(options.StrikeScale ?? 1, options.PriceScale ?? 1);
    private readonly Dictionary<string, Reading> readings = [];
    private (string? Underlying, Reading? Reading) last;

    /// <summary>The scales of the first underlying that showed its own, which hold for those that have too few quotes to.</summary>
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
        var block = new Quote[FirstBlockLength];
        while (rest.MoveNext())
        {
            var quote = rest.Current;
            if (ReadingOf(quote.Underlying) is { } known)
            {
                yield return known.Apply(quote);
                continue;
            }

            int count = 1;
            for (block[0] = quote; count < BlockLength && rest.MoveNext(); block[count++] = rest.Current)
            {
                if (count == block.Length)
                    Array.Resize(ref block, 4 * count);
            }

            Judge(block, count);
            for (int i = 0; i < count; i++)
                yield return ReadingOf(block[i].Underlying) is { } reading ? reading.Apply(block[i]) : block[i];
        }
    }

    private Reading? ReadingOf(string underlying)
    {
        if (!ReferenceEquals(underlying, last.Underlying) || last.Reading is null)
            last = (underlying, readings.GetValueOrDefault(underlying));
        return last.Reading;
    }

    private void Judge(Quote[] block, int count)
    {
        var samples = new Dictionary<string, ChainSample>();
        foreach (ref readonly var quote in block.AsSpan(0, count))
        {
            if (!samples.TryGetValue(quote.Underlying, out var sample) && !readings.ContainsKey(quote.Underlying))
                samples[quote.Underlying] = sample = new ChainSample(quote.Underlying);
            sample?.Add(quote);
        }

        bool isFirst = readings.Count == 0;
        var chains = samples.Values.Where(sample => sample.Options.Count > 0).ToList();
        if (isFirst && ChainFaults.OfNames(chains) is { } misnamed)
            throw source.Refusal(misnamed);

        var verdicts = chains.ConvertAll(Judge);
        var absurd = verdicts.FindAll(verdict => verdict is { Reading: null });
        if (isFirst && absurd.Count > 0 && 2 * absurd.Count >= verdicts.Count(verdict => verdict is not null))
            throw source.Refusal(absurd[0]!.Text!);

        usual ??= verdicts.Find(verdict => verdict?.Reading is not null)?.Reading is { } first ? first with { Premium = null } : null;
        for (int i = 0; i < chains.Count; i++)
        {
            var verdict = verdicts[i];
            if (verdict?.Text is { } text)
                source.Note(verdict.Reading is null ? $"warning: {text}" : text);
            readings[chains[i].Underlying] = verdict?.Reading ?? usual ?? Reading.AsWritten;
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
