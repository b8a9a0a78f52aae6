using Confluent.Kafka;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Host.Tests.Kafka;

public class RenewingProducerTests
{
    [Fact]
    public async Task PartitionAddedSinceItsLastLook_IsReachedAtTheSecondTry()
    {
        using var cluster = TestCluster.Embedded();
        using var producer = new RenewingProducer(cluster.Clients, compress: false);
        await SendAsync(0);
        cluster.RemakeQuoteTopic(partitions: 6);

        await Assert.ThrowsAnyAsync<KafkaException>(() => SendAsync(5));

        Assert.Equal(0, await SendAsync(5));

        Task<long> SendAsync(int partition) =>
            producer.SendAsync(new(cluster.Settings.Topics.Quotes, partition), new() { Value = [1] }, CancellationToken.None);
    }

    [Fact]
    public async Task ErrorOnOneOfSeveralRequestsInFlight_IsNeverTakenForADelivery()
    {
        using var cluster = TestCluster.Embedded();
        await cluster.ProduceAsync(0, null, [0]);
        cluster.Broker.Delay(TimeSpan.FromMilliseconds(200));
        cluster.Broker.FailNext(EmbeddedBroker.Request.Produce, ErrorCode.NotEnoughReplicas, 1);

        // Each is too large to share a request with the next.
        byte[][] values = [.. Enumerable.Range(1, 3).Select(value => Enumerable.Repeat((byte)value, 700_000).ToArray())];
        long[] offsets = await Task.WhenAll(values.Select(value => cluster.ProduceAsync(0, null, value)));

        cluster.Broker.Delay(TimeSpan.Zero);
        var held =
            cluster.ReadAll(cluster.Settings.Topics.Quotes).ToDictionary(record => record.Offset.Value, record => record.Message.Value![0]);
        Assert.Equal([1, 2, 3], offsets.Select(held.GetValueOrDefault));
    }
}
