using System.Diagnostics;
using System.Runtime.InteropServices;
using Confluent.Kafka;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Kafka;

/// <summary>Plays a tape into the quote topic. The quotes keep their own times.</summary>
/// <param name="Quotes">How many were delivered.</param>
/// <param name="LostMessages">How many messages the embedded broker dropped before a pricer had committed them.</param>
/// <param name="HasReaders">Whether the pricers' group has ever committed.</param>
internal sealed record TapeFeed(long Quotes, long LostMessages, bool HasReaders)
{
    // About a megabyte of JSON.
    private const int QuotesPerStep = 6000;

    private static readonly TimeSpan WaitForBrokers = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongestSleep = TimeSpan.FromHours(1);

    /// <param name="quotes">The tape.</param>
    /// <param name="speed">Seconds of tape for each second; infinite for no waiting.</param>
    /// <param name="clients">Where to.</param>
    /// <param name="cancellation">Stops it.</param>
    public static TapeFeed Play(IEnumerable<Quote> quotes, double speed, KafkaClients clients, CancellationToken cancellation)
    {
        // A tape that cannot be opened is refused before any wait for the brokers.
        using var tape = quotes.GetEnumerator();
        bool more = tape.MoveNext();
        using (var probe = new ClusterProbe(clients))
            probe.WaitFor([clients.Settings.Topics.Quotes], cancellation, limit: WaitForBrokers, toWrite: true);

        using var guard = clients.IsEmbedded ? new FeedGuard(clients) : null;
        using var producer = new QuoteProducer(clients.Settings, clients.Log) { OnDelivered = guard is null ? null : guard.OnDelivered };
        var (first, playing) = (more ? tape.Current.Time : default, Stopwatch.StartNew());
        var gathered = new List<Quote>();
        long count = 0;
        try
        {
            for (; more; more = tape.MoveNext())
            {
                for (double wait; (wait = ((tape.Current.Time - first).TotalSeconds / speed) - playing.Elapsed.TotalSeconds) > 0;)
                {
                    Send();
                    cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(double.Min(wait + 0.001, LongestSleep.TotalSeconds)));
                    cancellation.ThrowIfCancellationRequested();
                }

                gathered.Add(tape.Current);
                if (++count % QuotesPerStep != 0)
                    continue;
                Send();
                if (guard is not null)
                    producer.Flush(cancellation);
                guard?.WaitForRoom(cancellation);
            }

            Send();
            producer.Flush(cancellation);
            guard?.Look();
        }
        catch (KafkaException failure)
        {
            throw new CommandFailedException($"Lost touch with {clients.Settings.Brokers}: {failure.Message}.", failure);
        }

        return new TapeFeed(count, guard?.LostMessages ?? 0, guard?.HasReaders ?? false);

        void Send()
        {
            producer.Send(CollectionsMarshal.AsSpan(gathered), cancellation);
            gathered.Clear();
        }
    }
}
