using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Benchmarks.Service;

/// <summary>
/// From when each quote was due to be produced, so that a stall is not hidden, to the consuming of the first surface that reflects it.
/// Each quote moves a random contract of the chain within its spread. The feed wakes every millisecond, and sends what is due.
/// </summary>
/// <param name="MedianMilliseconds">Over all quotes after the warm-up.</param>
/// <param name="Percentile99Milliseconds">Likewise.</param>
/// <param name="SurfacesPerSecond">How many were consumed.</param>
/// <param name="PricerCores">The pricer's processor time over the elapsed time.</param>
/// <param name="PeakMegabytes">The pricer's resident memory.</param>
internal sealed record LatencyMeasurement(
    double MedianMilliseconds, double Percentile99Milliseconds, double SurfacesPerSecond, double PricerCores, double PeakMegabytes)
{
    private const int QuotesPerSecond = 20_000;

    /// <param name="chain">The book at the start.</param>
    /// <param name="quotesPerMessage">The most that the feed puts in one message.</param>
    /// <param name="warmUpSeconds">How long it runs unmeasured.</param>
    /// <param name="seconds">How long it is measured.</param>
    public static LatencyMeasurement Run(IReadOnlyList<Quote> chain, int quotesPerMessage, int warmUpSeconds = 15, int seconds = 15)
    {
        using var rig = new ServiceRig(partitions: 1);
        using var producer = rig.Clients.Producer(compress: true, TimeSpan.FromSeconds(30));
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(warmUpSeconds + seconds + 120));
        using var surfaces = rig.Surfaces(patience.Token).Select(surface => OffsetOf(surface.Value) - chain.Count).GetEnumerator();
        string topic = rig.Clients.Settings.Topics.Quotes;
        foreach (var quote in chain)
            producer.Produce(topic, ServiceRig.MessageOf([quote]));
        while (NextCovered() < -1)
            continue;

        int warmUp = warmUpSeconds * QuotesPerSecond, total = warmUp + (seconds * QuotesPerSecond), received = 0;
        double[] latencies = new double[total];
        int[] sentByMessage = new int[total];
        var clock = Stopwatch.StartNew();
        var producing = Threads.Run(Produce);
        var (busyBefore, timeBefore) = (TimeSpan.Zero, TimeSpan.Zero);
        for (int next = 0; next < total;)
        {
            for (int covered = NextCovered() is >= 0 and var message ? sentByMessage[message] : 0; next < covered; next++)
                latencies[next] = clock.Elapsed.TotalMilliseconds - (1000.0 * next / QuotesPerSecond);
            if (next > warmUp && received++ == 0)
                (busyBefore, timeBefore) = (rig.ProcessorTime, clock.Elapsed);
        }

        var (elapsed, busy) = (clock.Elapsed - timeBefore, rig.ProcessorTime - busyBefore);
        producing.Wait();
        double[] sorted = [.. latencies.Skip(warmUp).Order()];
        return new(
            sorted[sorted.Length / 2],
            sorted[(int)(0.99 * sorted.Length)],
            received / elapsed.TotalSeconds,
            busy / elapsed,
            rig.PeakMegabytes);

        long NextCovered() => surfaces.MoveNext() ? surfaces.Current : throw new TimeoutException("The surfaces stopped.");

        void Produce()
        {
            var (ticks, start, due) = (new Ticks(chain), chain.Max(quote => quote.Time), new List<Quote>());
            for (int sent = 0, messages = 0; sent < total; Thread.Sleep(1))
            {
                for (int end = int.Min(total, (int)(clock.Elapsed.TotalSeconds * QuotesPerSecond) + 1); sent < end; due.Clear())
                {
                    while (sent < end && due.Count < quotesPerMessage)
                        due.Add(ticks.Next(start.AddSeconds((double)++sent / QuotesPerSecond)));
                    Volatile.Write(ref sentByMessage[messages++], sent);
                    producer.Produce(topic, ServiceRig.MessageOf(CollectionsMarshal.AsSpan(due)));
                }
            }
        }
    }

    // The message ends with its offset. Parsing all of it would take the pricer's cores.
    private static long OffsetOf(ReadOnlySpan<byte> surface) =>
        long.Parse(surface[(surface.LastIndexOf("\"offset\":"u8) + "\"offset\":".Length)..^1], CultureInfo.InvariantCulture);
}
