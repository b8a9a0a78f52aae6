using System.Runtime.InteropServices;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Formats;

/// <summary>Puts quotes in time order in bounded memory. Quotes of one time keep their order.</summary>
internal static class TimeOrder
{
    /// <summary>How many quotes are held at once: more than the largest chain has.</summary>
    public const int RunLength = 1 << 15;

    /// <param name="quotes">The quotes, read once.</param>
    /// <param name="isInOrder">Looks through all of them. Asked only if they are more than a run, and that run is in order.</param>
    /// <param name="runLength">How many to hold at once.</param>
    public static IEnumerable<Quote> Sort(IEnumerable<Quote> quotes, Func<bool> isInOrder, int runLength = RunLength)
    {
        using var rest = quotes.GetEnumerator();
        var run = new Run(runLength);
        bool wasInOrder = run.Fill(rest);
        if (run.Count < runLength || (wasInOrder && isInOrder()))
        {
            for (int i = 0; i < run.Count; i++)
                yield return run[i];
            while (rest.MoveNext())
                yield return rest.Current;
            yield break;
        }

        using var spill = new Spill();
        var runs = new List<(DateTimeOffset, IEnumerable<Quote>)>();
        for (; run.Count > 0; run.Fill(rest))
            runs.Add((run[0].Time, spill.Add(run)));
        foreach (var quote in Merge(runs))
            yield return quote;
    }

    /// <summary>
    /// Merges ordered sequences. None is started before its first time comes, so a year of daily files takes the memory of one.
    /// </summary>
    public static IEnumerable<Quote> Merge(IReadOnlyList<(DateTimeOffset NotBefore, IEnumerable<Quote> Quotes)> parts)
    {
        var open = new IEnumerator<Quote>?[parts.Count];
        var queue = new PriorityQueue<int, (DateTimeOffset, int)>(parts.Select((part, i) => (i, (part.NotBefore, i))));
        try
        {
            while (queue.TryDequeue(out int i, out _))
            {
                if (open[i] is { } started)
                    yield return started.Current;
                var part = open[i] ??= parts[i].Quotes.GetEnumerator();
                if (part.MoveNext())
                    queue.Enqueue(i, (part.Current.Time, i));
                else
                    open[i] = null;
            }
        }
        finally
        {
            Array.ForEach(open, part => part?.Dispose());
        }
    }

    /// <summary>Consecutive quotes, sorted. They lie in small blocks, which a short file never has to copy or to clear in full.</summary>
    private sealed class Run(int capacity)
    {
        private const int BlockLength = 1 << 10;

        private readonly List<Quote[]> blocks = [];
        private int[]? order;

        public int Count { get; private set; }

        public ref Quote this[int index] => ref Unsorted(order?[index] ?? index);

        /// <returns>Whether they came in order.</returns>
        public bool Fill(IEnumerator<Quote> quotes)
        {
            bool inOrder = true;
            long previous = 0;
            for (Count = 0; Count < capacity && quotes.MoveNext(); Count++)
            {
                if (Count == blocks.Count * BlockLength)
                    blocks.Add(new Quote[BlockLength]);
                long ticks = (Unsorted(Count) = quotes.Current).Time.UtcTicks;
                (inOrder, previous) = (inOrder && ticks >= previous, ticks);
            }

            order = inOrder ? null : [.. Enumerable.Range(0, Count).OrderBy(i => Unsorted(i).Time.UtcTicks)];
            return inOrder;
        }

        private ref Quote Unsorted(int index) => ref blocks[index / BlockLength][index % BlockLength];
    }

    /// <summary>Sorted runs in a temporary file.</summary>
    private sealed class Spill : IDisposable
    {
        private const int BlockLength = 256;

        private readonly FileStream file = Spool.TemporaryFile();
        private readonly OrderedDictionary<string, bool> names = [];

        public IEnumerable<Quote> Add(Run run)
        {
            long start = file.Length;
            for (int i = 0; i < run.Count; i++)
            {
                var quote = run[i];
                names.TryAdd(quote.Underlying, true, out int name);
                var record = new Record(quote.Time, name, quote.Contract is null, quote.Contract.GetValueOrDefault(), quote.Bid, quote.Ask);
                file.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Record>(in record)));
            }

            file.Flush();
            return Read(start, run.Count);
        }

        public void Dispose() => file.Dispose();

        private IEnumerable<Quote> Read(long position, int count)
        {
            var block = new Record[BlockLength];
            for (int i = 0; i < count; i++)
            {
                if (i % BlockLength == 0)
                {
                    file.Position = position;
                    file.ReadExactly(MemoryMarshal.AsBytes(block.AsSpan(0, int.Min(BlockLength, count - i))));
                    position = file.Position;
                }

                var (time, name, isSpot, contract, bid, ask) = block[i % BlockLength];
                yield return new Quote(time, names.GetAt(name).Key, isSpot ? null : contract, bid, ask);
            }
        }

        private readonly record struct Record(DateTimeOffset Time, int Name, bool IsSpot, OptionContract Contract, double Bid, double Ask);
    }
}
