using System.Diagnostics;
using System.Diagnostics.Metrics;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Service;

namespace StreamPricer.Benchmarks.Service;

/// <summary>
/// A backlog of one-quote messages, taken into books by the service and read by a consumer that only counts them.
/// Each is timed from its first tenth to its last message, and each figure is the best of several passes.
/// </summary>
/// <param name="BarePerSecond">The bare consumer's rate.</param>
/// <param name="ServicePerSecond">The service's.</param>
/// <param name="ServiceMicroseconds">The processor time of a message in the service, the broker's included.</param>
internal sealed record IntakeMeasurement(double BarePerSecond, double ServicePerSecond, double ServiceMicroseconds)
{
    private const int Partitions = 16;

    public double Ratio => ServicePerSecond / BarePerSecond;

    public static IntakeMeasurement Run(int passes = 4)
    {
        using var broker = EmbeddedBroker.Start(partitions: Partitions);
        var settings = new Settings { Brokers = broker.Address };
        int count = Fill(settings);
        var runs = Enumerable.Range(0, passes)
            .Select(pass => (Bare: Bare(settings, count), Service: Service(settings with { Group = $"pass-{pass}" }, count))).ToList();
        return new(runs.Max(run => run.Bare.Rate), runs.Max(run => run.Service.Rate), runs.Min(run => run.Service.Microseconds));
    }

    private static int Fill(Settings settings)
    {
        var batching = new Dictionary<string, string>
        {
            ["linger.ms"] = "20",
            ["queue.buffering.max.messages"] = "0",
            ["queue.buffering.max.kbytes"] = "500000",
        };
        using var producer =
            new KafkaClients(settings with { Producer = batching }, NullLogger.Instance).Producer(compress: true, TimeSpan.FromMinutes(2));
        var (market, count) = (new SyntheticMarket(Partitions, Expiries: 10, Strikes: 50), 0);
        foreach (var (index, chain) in Enumerable.Range(0, 50).SelectMany(round => market.Chains(round).Index()))
        {
            foreach (var quote in chain)
                producer.Produce(new TopicPartition(settings.Topics.Quotes, index), ServiceRig.MessageOf([quote]));
            count += chain.Length;
        }

        producer.Flush();
        return count;
    }

    private static Pass Bare(Settings settings, int count)
    {
        using var consumer = new KafkaClients(settings, NullLogger.Instance) { IsEmbedded = true }.Reader();
        consumer.Assign(
            Enumerable.Range(0, Partitions).Select(partition => new TopicPartitionOffset(settings.Topics.Quotes, partition, 0)));
        var pass = new Pass(count);
        while (!pass.Done.IsCompleted)
            pass.Add(consumer.Consume().IsPartitionEOF ? 0 : 1);
        return pass;
    }

    private static Pass Service(Settings settings, int count)
    {
        var pass = new Pass(count);
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Name == "streampricer.quotes")
                listener.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<long>((_, quotes, _, _) => pass.Add(quotes));
        listener.Start();
        using var stop = new CancellationTokenSource();
        var running = new PricerService(settings, NullLoggerFactory.Instance).RunAsync(stop.Token);
        pass.Done.WaitAsync(TimeSpan.FromMinutes(2)).Wait();
        stop.Cancel();
        running.Wait();
        return pass;
    }

    private sealed class Pass(int total)
    {
        private readonly TaskCompletionSource done = new();
        private (long Count, long Timestamp, TimeSpan Busy)? start;
        private long count;

        public Task Done => done.Task;

        public double Rate { get; private set; }

        public double Microseconds { get; private set; }

        public void Add(long more)
        {
            count += more;
            if (count >= total / 10)
                start ??= (count, Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
            if (count < total || start is not var (before, timestamp, busy))
                return;
            Rate = (count - before) / Stopwatch.GetElapsedTime(timestamp).TotalSeconds;
            Microseconds = (Environment.CpuUsage.TotalTime - busy).TotalMicroseconds / (count - before);
            done.TrySetResult();
        }
    }
}
