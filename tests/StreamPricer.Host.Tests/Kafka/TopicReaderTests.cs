using Confluent.Kafka;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Service;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Host.Tests.Kafka;

public class TopicReaderTests
{
    [Fact]
    public async Task PartitionTooBusyForAnEmptyFetch_IsCaughtUpWithAtItsEndOffset()
    {
        using var cluster = TestCluster.Embedded();
        using var producer = cluster.Clients.Producer(compress: false, TimeSpan.FromMinutes(2));
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var source = new TopicPartition(cluster.Settings.Topics.Quotes, 0);
        await cluster.ProduceAsync(0, null, [1]);
        await cluster.ProduceAsync(1, null, [2]);

        // With the delay, a record always comes before a fetch is answered, as one does where Kafka holds the fetch for it.
        cluster.Broker.Delay(TimeSpan.FromMilliseconds(30));
        var writing = Threads.Run(() =>
        {
            while (!stop.Token.WaitHandle.WaitOne(10))
                producer.Produce(source, new() { Value = [3] });
        });
        var reader = new TopicReader(cluster.Clients, source.Topic, Offset.Beginning);

        var read = reader.Read(stop.Token).TakeWhile(_ => !reader.HasCaughtUp).Select(record => record?.Message.Value![0]).ToHashSet();

        await stop.CancelAsync();
        await writing;
        Assert.True(reader.HasCaughtUp);
        Assert.Superset(new HashSet<byte?> { 1, 2 }, read);
    }

    [Fact]
    public async Task LogWhoseOldestRecordIsAlwaysGoneByTheTimeItIsFetched_IsReadAllTheSame()
    {
        const int kept = 400;
        using var cluster = TestCluster.Embedded();
        var source = new TopicPartition(cluster.Settings.Topics.Quotes, 0);
        var sliding = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var producer = cluster.Clients.Producer(compress: false, TimeSpan.FromMinutes(2));
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        cluster.Broker.Delay(TimeSpan.FromMilliseconds(100));
        var writing = Threads.Run(() =>
        {
            while (!stop.Token.WaitHandle.WaitOne(5))
                producer.Produce(source, new() { Value = [1] }, report => Slide(report.Offset));
            producer.Flush();
        });
        await sliding.Task.WaitAsync(stop.Token);

        var first = new TopicReader(cluster.Clients, source.Topic, start: 0).Read(stop.Token).FirstOrDefault(record => record is not null);

        await stop.CancelAsync();
        await writing;
        Assert.True(first?.Offset > 0);

        void Slide(long newest)
        {
            if (newest <= kept)
                return;
            cluster.Broker.DeleteRecords(source.Topic, 0, newest - kept);
            sliding.TrySetResult();
        }
    }
}
