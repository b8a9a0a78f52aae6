using System.Diagnostics;
using System.Globalization;
using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Benchmarks.Service;

/// <summary>
/// One pricer process on a <see cref="UsMarket"/> that is played as fast as it keeps up. Every underlying is fitted once a round, so a
/// round's processor seconds are the cores that the market needs at its own speed. The first rounds are not timed.
/// </summary>
internal sealed record UsMarketMeasurement
{
    private const int Partitions = 48;

    /// <summary>How many underlyings may await their surfaces: enough to keep the pricer busy, and far from filling the broker.</summary>
    private const int Window = 400;

    /// <summary>From one set of Greeks, or one checkpoint, to the next.</summary>
    private const int GreeksRounds = 5;

    /// <summary>
    /// Greeks and checkpoints go by the wall clock, so theirs is slowed by this much, and no round is let run quicker. A slower round
    /// gets more than its share of them.
    /// </summary>
    private const int RoundSeconds = 9;

    /// <summary>After the cold round, these lay the anchors and move each quote once.</summary>
    private const int SettlingRounds = 3;

    /// <summary>Two turns of the Greeks, so that the window's ends matter little.</summary>
    private const int TimedRounds = 2 * GreeksRounds;

    public required double CoresAtFullRate { get; init; }

    public required double PeakMegabytes { get; init; }

    /// <summary>Those sent, less those that the pricer counts as accepted.</summary>
    public required double LostQuotes { get; init; }

    public required double QuotesPerSecond { get; init; }

    public required double PricerCores { get; init; }

    /// <summary>From the sending of a surface's quotes to the consuming of the surface that replaces it.</summary>
    public required double MedianAgeSeconds { get; init; }

    public required double Percentile99AgeSeconds { get; init; }

    /// <summary>The sizing has 1. Less would mean that the pricer skipped work.</summary>
    public required double GreeksInFiveRounds { get; init; }

    public required double OkShare { get; init; }

    public required double ColdSeconds { get; init; }

    public static UsMarketMeasurement Run(int underlyings)
    {
        var market = new UsMarket();
        string interval = $"{GreeksRounds * RoundSeconds}s";
        using var rig = new ServiceRig(Partitions, "--set", $"greeksInterval={interval}", "--set", $"checkpointInterval={interval}");
        using var feed = new Feed(rig, market, underlyings);
        var cold = feed.Play(round: 0);
        var last = Enumerable.Range(1, SettlingRounds).Select(feed.Play).ToList()[^1];

        long greeksBefore = GreeksMessages(rig);
        var (clock, busyBefore, quotesBefore, ages) = (Stopwatch.StartNew(), rig.ProcessorTime, feed.Sent, new List<double>());
        for (int timed = 0; timed < TimedRounds; timed++)
        {
            var pace = Task.Delay(TimeSpan.FromSeconds(RoundSeconds));
            var round = feed.Play(1 + SettlingRounds + timed);
            ages.AddRange(round.Select(trip => (trip.Value.Consumed - last[trip.Key].Sent).TotalSeconds));
            last = round;
            pace.Wait();
        }

        var (elapsed, busy) = (clock.Elapsed, rig.ProcessorTime - busyBefore);
        double greeksPerExpiry = (double)(GreeksMessages(rig) - greeksBefore) / (UsMarket.Expiries * underlyings);
        ages.Sort();
        return new()
        {
            CoresAtFullRate = busy.TotalSeconds / TimedRounds,
            GreeksInFiveRounds = greeksPerExpiry * GreeksRounds / TimedRounds,
            LostQuotes = long.Abs(feed.Sent - AcceptedQuotes(rig)),
            PeakMegabytes = rig.PeakMegabytes,
            QuotesPerSecond = (feed.Sent - quotesBefore) / elapsed.TotalSeconds,
            PricerCores = busy / elapsed,
            MedianAgeSeconds = ages[ages.Count / 2],
            Percentile99AgeSeconds = ages[(int)(0.99 * ages.Count)],
            OkShare = last.Values.Average(trip => trip.IsOk ? 1 : 0),
            ColdSeconds = (cold.Values.Max(trip => trip.Consumed) - cold.Values.Min(trip => trip.Sent)).TotalSeconds,
        };
    }

    private static long GreeksMessages(ServiceRig rig)
    {
        using var reader = rig.Clients.Reader();
        var partitions = Enumerable.Range(0, Partitions).Select(index => new TopicPartition(rig.Clients.Settings.Topics.Greeks, index));
        return partitions.Sum(partition => reader.QueryWatermarkOffsets(partition, TimeSpan.FromSeconds(30)).High.Value);
    }

    private static long AcceptedQuotes(ServiceRig rig)
    {
        using var http = new HttpClient { BaseAddress = rig.Url };
        return http.GetStringAsync("metrics").Result.Split('\n')
            .Where(line => line.StartsWith("streampricer_quotes_total{", StringComparison.Ordinal))
            .Where(line => line.Contains("outcome=\"accepted\"", StringComparison.Ordinal))
            .Sum(line => (long)double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));
    }

    private readonly record struct Trip(TimeSpan Sent, TimeSpan Consumed, bool IsOk);

    /// <summary>The market's producer and its subscriber, on one thread.</summary>
    private sealed class Feed : IDisposable
    {
        private readonly CancellationTokenSource patience = new(TimeSpan.FromMinutes(20));
        private readonly Stopwatch clock = Stopwatch.StartNew();
        private readonly UsMarket market;
        private readonly int underlyings;
        private readonly QuoteProducer producer;
        private readonly IEnumerator<Message<byte[]?, byte[]?>> surfaces;

        public Feed(ServiceRig rig, UsMarket market, int underlyings)
        {
            (this.market, this.underlyings) = (market, underlyings);
            producer = new QuoteProducer(rig.Clients.Settings, NullLogger.Instance);
            surfaces = rig.Surfaces(patience.Token).GetEnumerator();
        }

        public long Sent { get; private set; }

        /// <summary>Sends a round, and waits for every underlying's surface of that time.</summary>
        public Dictionary<string, Trip> Play(int round)
        {
            byte[] stamp = Encoding.UTF8.GetBytes($"\"time\":\"{IsoInstant.Format(UsMarket.TimeOf(round))}\",\"status\":");
            var (awaited, trips) = (new Dictionary<string, TimeSpan>(), new Dictionary<string, Trip>());
            foreach (var quotes in market.Round(round, underlyings))
            {
                AwaitAllBut(Window);
                awaited.Add(quotes[0].Underlying, clock.Elapsed);
                producer.Send(quotes, patience.Token);
                Sent += quotes.Length;
            }

            AwaitAllBut(0);
            return trips;

            void AwaitAllBut(int count)
            {
                while (awaited.Count > count)
                {
                    if (!surfaces.MoveNext())
                        throw new TimeoutException($"Only {trips.Count} underlyings were published in round {round}.");
                    string name = Encoding.UTF8.GetString(surfaces.Current.Key!);
                    ReadOnlySpan<byte> surface = surfaces.Current.Value;
                    if (surface.IndexOf(stamp) is >= 0 and var at && awaited.Remove(name, out var sent))
                        trips.Add(name, new(sent, clock.Elapsed, surface[(at + stamp.Length)..].StartsWith("\"ok\""u8)));
                }
            }
        }

        public void Dispose()
        {
            surfaces.Dispose();
            producer.Dispose();
            patience.Dispose();
        }
    }
}
