using System.Runtime.ExceptionServices;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.MarketChecks;
using StreamPricer.Host.Shell;
using StreamPricer.Host.TextFiles;
using StreamPricer.Host.VolTables;

namespace StreamPricer.Host.Formats;

/// <summary>Reads files of quotes, in any format that is recognised, as one lazy sequence in time order.</summary>
internal static class QuoteFiles
{
    /// <summary>Reads a file with no flags, and reports nothing.</summary>
    public static IEnumerable<Quote> Read(string path)
    {
        using var source = TextSource.OfFile(path);
        foreach (var quote in Read([source], new ReadOptions(), TextWriter.Null))
            yield return quote;
    }

    /// <summary>Reads the files, and writes the count of each one's rows to <paramref name="report"/> as it ends.</summary>
    /// <exception cref="BadInputException">A file is unknown, ambiguous or without quotes; or truncated, after its whole rows.</exception>
    public static IEnumerable<Quote> Read(
        IReadOnlyList<TextSource> sources, ReadOptions options, TextWriter report, Action<VolRow>? onVol = null,
        Queue<Rejection>? refused = null)
    {
        var files = sources
            .SelectMany(source => source.Recognise(part => new QuoteFile(part, new LayoutFinder(part, options, onVol).Find(), options)))
            .ToList();
        return files is [var only] ? only.Read(report, refused)
            : TimeOrder.Merge([.. files.Select(file => (file.Survey(), file.Read(report, refused)))]);
    }

    private sealed class QuoteFile(TextSource source, IQuoteLayout layout, ReadOptions options)
    {
        private bool? inOrder;
        private BadInputException? truncation;

        public IEnumerable<Quote> Read(TextWriter report, Queue<Rejection>? refused)
        {
            var tally = new QuoteTally(source.Name, options.Cutoff());
            var quotes = new MarketCheck(source, layout.Vendor, options).Read(UpToTruncation(layout.Read(tally)));
            long given = 0;
            foreach (var quote in TimeOrder.Sort(quotes, IsInOrder))
            {
                given++;
                yield return quote;
                while (refused?.Count > 0 && refused.Dequeue() is var (reason, description))
                    tally.Rows.RejectUsed(reason, description[(reason.Length + 2)..]);
            }

            tally.Rows.WriteTo(report);
            if (truncation is not null)
                ExceptionDispatchInfo.Throw(truncation);
            if (tally.Rows.UsedCount == 0 && given == 0)
                throw source.Refusal($"it holds no quotes{WhyNone(tally)}");
        }

        /// <summary>Looks through the whole file, and gives its earliest time.</summary>
        public DateTimeOffset Survey()
        {
            var (earliest, previous) = (DateTimeOffset.MaxValue, DateTimeOffset.MinValue);
            inOrder = true;
            foreach (var time in UpToTruncation(layout.Times()))
                (inOrder, earliest, previous) = (inOrder.Value && time >= previous, time < earliest ? time : earliest, time);
            return earliest == DateTimeOffset.MaxValue ? DateTimeOffset.MinValue : earliest;
        }

        private string WhyNone(QuoteTally tally) =>
            tally.FirstCutOff is { } first
                ? $" up to --as-of, which is read as {IsoInstant.Format(options.Cutoff())}. They start at {IsoInstant.Format(first)}: "
                    + "give --as-of a later time, or its zone, as in 2024-07-15T16:00-04:00 or with --zone America/New_York"
                : tally.Rows.RejectedCount == 0 ? ", only a header" : " that can be used";

        private bool IsInOrder()
        {
            if (inOrder is null)
                Survey();
            return inOrder == true;
        }

        private IEnumerable<T> UpToTruncation<T>(IEnumerable<T> items)
        {
            using var each = items.GetEnumerator();
            while (TryMoveNext(each))
                yield return each.Current;
        }

        private bool TryMoveNext<T>(IEnumerator<T> items)
        {
            try
            {
                return items.MoveNext();
            }
            catch (BadInputException refusal) when (TextSource.IsTruncation(refusal))
            {
                truncation = refusal;
                return false;
            }
        }
    }
}
