using System.Runtime.InteropServices;
using Confluent.Kafka;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Kafka;

/// <summary>
/// A cluster in this process that speaks the Kafka protocol on loopback, for the demo and tests. It keeps everything in memory,
/// never compacts, and drops a partition's oldest records past <see cref="PartitionBytes"/>. It can be made to fail on purpose.
/// </summary>
internal sealed class EmbeddedBroker : IDisposable
{
    public const int PartitionBytes = 5 << 20;

    /// <summary>How the id of such a cluster starts.</summary>
    public const string ClusterIdPrefix = "mockCluster";

    private const int EveryBroker = -1;

    private readonly nint handle;
    private nint cluster;

    private EmbeddedBroker(nint handle, nint cluster)
    {
        (this.handle, this.cluster) = (handle, cluster);
        Address = Marshal.PtrToStringUTF8(MockCluster.Bootstraps(cluster))!;
    }

    /// <summary>The keys of the Kafka protocol's requests.</summary>
    internal enum Request : short
    {
        Produce = 0,
        Fetch = 1,
        ListOffsets = 2,
        Metadata = 3,
        OffsetCommit = 8,
        ConsumerGroupHeartbeat = 68,
    }

    /// <summary><c>HOST:PORT</c>, for each broker.</summary>
    public string Address { get; }

    private nint Cluster => cluster != 0 ? cluster : throw new ObjectDisposedException(nameof(EmbeddedBroker));

    public static EmbeddedBroker Start(TopicSettings? topics = null, int partitions = 4, int brokers = 1)
    {
        Span<byte> error = stackalloc byte[512];
        nint configuration = MockCluster.NewConfiguration();
        Check(MockCluster.Configure(configuration, "log_level", "0", error, (nuint)error.Length));
        nint handle = MockCluster.NewHandle(MockCluster.ProducerHandle, configuration, error, (nuint)error.Length);
        nint cluster = handle == 0 ? 0 : MockCluster.New(handle, brokers);
        if (cluster == 0)
            throw new CommandFailedException("The embedded broker could not listen on 127.0.0.1.");

        MockCluster.SetInitialRebalanceDelay(cluster, 0);
        MockCluster.SetController(cluster, 1);
        foreach (string topic in (topics ?? new TopicSettings()).All)
            Check(MockCluster.CreateTopic(cluster, topic, partitions, brokers));
        return new EmbeddedBroker(handle, cluster);
    }

    public void CreateTopic(string topic, int partitions) => Check(MockCluster.CreateTopic(Cluster, topic, partitions, replicas: 1));

    public void DeleteTopic(string topic) => Check(MockCluster.DeleteTopic(Cluster, topic));

    /// <summary>Speaks a request only up to a version, as an older Kafka does, or with null not at all.</summary>
    public void Limit(Request request, short? newestVersion) =>
        Check(MockCluster.SetVersions(Cluster, (short)request, (short)(newestVersion is null ? -1 : 0), newestVersion ?? -1));

    /// <summary>Names the controller. A cluster that another program starts names broker 0, which does not exist.</summary>
    public void NameController(int broker) => MockCluster.SetController(Cluster, broker);

    /// <summary>Closes a broker's connections and refuses new ones. Brokers count from 1.</summary>
    public void TakeDown(int broker = EveryBroker) => Check(MockCluster.SetDown(Cluster, broker));

    public void BringUp(int broker = EveryBroker) => Check(MockCluster.SetUp(Cluster, broker));

    public void Delay(TimeSpan roundTrip, int broker = EveryBroker) =>
        Check(MockCluster.SetRoundTrip(Cluster, broker, (int)roundTrip.TotalMilliseconds));

    public void MoveLeader(string topic, int partition, int broker) => Check(MockCluster.SetLeader(Cluster, topic, partition, broker));

    /// <summary>Drops a partition's oldest records, as retention does.</summary>
    public void DeleteRecords(string topic, int partition, long before) =>
        Check(MockCluster.DeleteRecords(Cluster, topic, partition, before));

    /// <summary>Answers the next requests of a kind with an error.</summary>
    public void FailNext(Request request, ErrorCode error, int count) =>
        MockCluster.PushRequestErrors(Cluster, (short)request, (nuint)count, [.. Enumerable.Repeat((int)error, count)]);

    public void Dispose()
    {
        nint running = Interlocked.Exchange(ref cluster, 0);
        if (running == 0)
            return;
        MockCluster.Destroy(running);
        MockCluster.DestroyHandle(handle);
    }

    private static void Check(int result)
    {
        if (result != 0)
            throw new KafkaException((ErrorCode)result);
    }
}
