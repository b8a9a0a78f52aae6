using System.Runtime.InteropServices;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;

namespace StreamPricer.Actors.Streams;

/// <summary>Gathers quotes by underlying, so that an actor gets one message for many of them.</summary>
internal sealed class QuoteBatcher(int partition)
{
    private const int FullCount = 2048;

    private readonly Dictionary<string, QuoteRun> open = [];
    private List<QuoteRun> runs = [];
    private List<Rejection> rejections = [];
    private QuoteRun? current;
    private int count;

    public bool IsEmpty => count == 0;

    public bool IsFull => count >= FullCount;

    public void Add(in Quote quote, QuoteMessage? message = null)
    {
        if (current is null || current.IsFull || current.Underlying != quote.Underlying)
        {
            ref var run = ref CollectionsMarshal.GetValueRefOrAddDefault(open, quote.Underlying, out _);
            if (run is null || run.IsFull)
                runs.Add(run = new QuoteRun(quote.Underlying, isLong: run is not null));
            current = run;
        }

        current.Add(quote, message);
        count++;
    }

    public void Add(Rejection rejection)
    {
        rejection.AddTo(rejections);
        count++;
    }

    public QuoteBatch Take()
    {
        var batch = new QuoteBatch(partition, runs, rejections);
        (runs, rejections, current, count) = ([], [], null, 0);
        open.Clear();
        return batch;
    }
}
