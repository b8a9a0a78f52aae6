using System.Diagnostics.Metrics;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Service;

public sealed class PricerServiceTests : IAsyncLifetime
{
    private TestCluster cluster = null!;
    private Subscriber subscriber = null!;
    private Market market = null!;

    public async Task InitializeAsync()
    {
        cluster = await TestCluster.AnyAsync();
        (subscriber, market) = (new Subscriber(cluster), new Market(cluster));
    }

    public Task DisposeAsync()
    {
        subscriber.Dispose();
        cluster.Dispose();
        return Task.CompletedTask;
    }

    [Fact]
    public async Task PoisonMessages_GoToTheRejectsTopicAndSpoilNothing()
    {
        await using var pricer = await LocalPricer.StartAsync(cluster.Settings);
        long counted = 0;
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == pricer.Service.Metrics!.Meter && instrument.Name == "streampricer.rejects")
                listener.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<long>((_, count, _, _) => Interlocked.Add(ref counted, count));
        listener.Start();
        await market.StepAsync(2);
        var good = new Quote(market.Time, "INDEX", market.Sent[1].Contract!.Value with { Strike = 2e7 }, 0, 0);
        market.Sent.Add(good);
        byte[]?[] poison =
        [
            [0xFF, 0x00, 0xC3],
            null,
            Encoding.UTF8.GetBytes(new string('[', 100_000)),
            Market.Json(good with { Time = DateTimeOffset.UtcNow.AddHours(1) }),
            [.. """[{"type":"call"},"""u8, .. Market.Json(good)[1..]],
        ];

        var offsets = new List<long>();
        foreach (byte[]? value in poison)
            offsets.Add(await cluster.ProduceAsync(0, "INDEX", value));
        await market.StepAsync(2);

        await Undisturbed.ConfirmAsync(cluster, market, subscriber);
        var rejects = cluster.ReadAll(cluster.Settings.Topics.Rejects).DistinctBy(reject => Header(reject, "offset"))
            .ToDictionary(reject => Header(reject, "offset"));
        Assert.Equal(poison, offsets.Select(offset => rejects[$"{offset}"].Message.Value));
        Assert.All(
            rejects.Values,
            reject => Assert.Equal((cluster.Settings.Topics.Quotes, "0"), (Header(reject, "topic"), Header(reject, "partition"))));
        Assert.StartsWith("ahead of the clock", Header(rejects[$"{offsets[3]}"], "reason"), StringComparison.Ordinal);
        Assert.Equal(poison.Length, rejects.Count);
        Assert.InRange(counted, poison.Length, 2 * poison.Length);
    }

    [Fact]
    public async Task Backlog_GivesOnlyItsLastSurfacesAndTheirGreeks()
    {
        await market.StepAsync(40);

        await using var pricer = new LocalPricer(cluster.Settings);

        await Undisturbed.ConfirmAsync(cluster, market, subscriber);
        await pricer.StopAsync();
        Assert.All(cluster.ReadAll(cluster.Settings.Topics.Surfaces), surface => Assert.Equal(39, Field(surface, "offset").GetInt64()));
        var greeks =
            cluster.ReadAll(cluster.Settings.Topics.Greeks).Where(message => message.Message.Key.AsSpan().SequenceEqual("STOCK"u8));
        Assert.Equal(
            subscriber.Latest["STOCK"].Surface.Slices.Select(slice => slice.Expiry),
            greeks.Select(message => Field(message, "expiry").GetDateTimeOffset()).Distinct());
    }

    [Fact]
    public async Task Silence_ReachesSubscribersAsAStaleSurface()
    {
        await using var pricer =
            await LocalPricer.StartAsync(cluster.Settings with { Defaults = new() { StaleAfter = TimeSpan.FromSeconds(1) } });
        await market.StepAsync();
        await subscriber.WaitForAsync("INDEX", update => update.Surface.Status == SurfaceStatus.Stale);

        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        var current =
            SurfaceConsumer.Follow(cluster.Settings, NullLogger.Instance, patience.Token).First(update => update.Underlying == "INDEX");

        Assert.Equal((SurfaceStatus.Stale, 3), (current.Surface.Status, current.Surface.Slices.Count));
    }

    [Fact]
    public async Task UnderlyingOnTwoInstancesPartitions_IsReportedByBoth()
    {
        await using var one = new LocalPricer(cluster.Settings);
        await using var other = new LocalPricer(cluster.Settings);
        await Eventually.TrueAsync(() => one.Log.Partitions.Count == 2 && other.Log.Partitions.Count == 2, "they shared the partitions");
        await market.StepAsync();
        int stray = (one.Log.Partitions.Contains(0) ? other : one).Log.Partitions.First();

        var marked = subscriber.WaitForAsync("INDEX", update => update.Surface.Reason?.Contains("split", StringComparison.Ordinal) == true);
        var reports = Task.WhenAll(one.Log.WaitForAsync("UnderlyingSplit"), other.Log.WaitForAsync("UnderlyingSplit"));
        while (!Task.WhenAll(marked, reports).IsCompleted)
        {
            market.Moved["INDEX"] = market.PartitionOf("INDEX") == 0 ? stray : 0;
            await Task.WhenAll(market.StepAsync(), Task.Delay(100));
        }

        Assert.Equal(SurfaceStatus.Degraded, (await marked).Surface.Status);
        Assert.All(await reports, report => Assert.Equal("INDEX", report.GetProperty("underlying").GetString()));
    }

    [Fact]
    public async Task NewerGroupProtocol_WorksWhenItIsPassedThrough()
    {
        var consumer = new Dictionary<string, string> { ["group.protocol"] = "consumer", ["fetch.wait.max.ms"] = "20" };
        await using var pricer = new LocalPricer(cluster.Settings with { Consumer = consumer });

        await market.StepAsync(3);

        await Undisturbed.ConfirmAsync(cluster, market, subscriber);
        Assert.Empty(subscriber.Faults);
    }

    private static string Header(ConsumeResult<byte[]?, byte[]?> record, string name) =>
        Encoding.UTF8.GetString(record.Message.Headers.GetLastBytes(name));

    private static JsonElement Field(ConsumeResult<byte[]?, byte[]?> record, string name) =>
        JsonElement.Parse(record.Message.Value).GetProperty(name);
}
