using System.Threading.Channels;
using Akka.Actor;
using Microsoft.Extensions.Time.Testing;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Logging;
using StreamPricer.Host.Partitions;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Host.Tests.Partitions;

/// <summary>Kafka, the graph and the clock, played by a test. Each call of the store waits for the test's answer.</summary>
/// <param name="graph">Gets what is put into the graph, the cursor of each partition that opens, and "stop reading".</param>
internal sealed class FakePorts(IActorRef graph) : IPartitionStore, IQuoteIntake
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);
    public static readonly TopicLayout Layout = new(2, 2, "first");

    public Calls<int, PartitionFound> Finds { get; } = new();

    public Calls<Checkpoint, CheckpointManifest> Commits { get; } = new();

    public Calls<int, CheckpointManifest?> Peeks { get; } = new();

    public Calls<CheckpointManifest, SavedPartition?> Opens { get; } = new();

    public Calls<int, bool> Flushes { get; } = new();

    public FakeTimeProvider Clock { get; } = new(Market.Open);

    public LogLines Log { get; } = new();

    public string? PublishFailure { get; set; }

    public PartitionPorts Ports => new(
        this, this, new PartitionRules(Interval), Clock, Logs.Create(new LogSettings { Format = LogFormat.Json }, Log).CreateLogger(""));

    public static PartitionFound Found(long end, Restored? restored = null) =>
        new(Layout, restored?.Offset ?? -1, restored ?? Restored.Nothing, Start: 0, end);

    public static SavedBook Book(string underlying, int heardSecond, long offset) =>
        new(underlying, Market.Open, offset, Market.Open.AddSeconds(heardSecond), null, [1]);

    public static CheckpointManifest Manifest(long offset, long sequence, params (string Name, BookTrace Trace)[] books) =>
        new(CheckpointFormat.Version, offset, sequence, Market.Open, [0], "", [.. books.Select(book => book.Name)])
        {
            Traces = [.. books.Select(book => book.Trace)],
        };

    /// <summary>Lets the next checkpoint through.</summary>
    public async Task<Checkpoint> CommitAsync()
    {
        var (checkpoint, answer) = await Commits.NextAsync();
        answer.SetResult(Manifest(checkpoint.Offset, checkpoint.Sequence, [.. checkpoint.Traces.Select(one => (one.Key, one.Value))]));
        return checkpoint;
    }

    Task<PartitionFound> IPartitionStore.FindAsync(int partition, CancellationToken cancellation) => Finds.MakeAsync(partition);

    Task<CheckpointManifest> IPartitionStore.CommitAsync(int partition, Checkpoint checkpoint, CancellationToken cancellation) =>
        Commits.MakeAsync(checkpoint);

    Task<CheckpointManifest?> IPartitionStore.PeekAsync(int partition, CancellationToken cancellation) => Peeks.MakeAsync(partition);

    Task<SavedPartition?> IPartitionStore.OpenAsync(CheckpointManifest manifest) => Opens.MakeAsync(manifest);

    Task IPartitionStore.FlushAsync(int partition) => Flushes.MakeAsync(partition);

    void IQuoteIntake.Open(PartitionCursor cursor, OpenPartition open) => graph.Tell((cursor, open));

    void IQuoteIntake.Post(PricerInput input) => graph.Tell(input);

    void IQuoteIntake.StopReading(int partition) => graph.Tell("stop reading");

    internal sealed class Calls<TRequest, TResult>
    {
        private readonly Channel<(TRequest, TaskCompletionSource<TResult>)> made =
            Channel.CreateUnbounded<(TRequest, TaskCompletionSource<TResult>)>();

        public Task<TResult> MakeAsync(TRequest request)
        {
            var answer = new TaskCompletionSource<TResult>(TaskCreationOptions.RunContinuationsAsynchronously);
            made.Writer.TryWrite((request, answer));
            return answer.Task;
        }

        public Task<(TRequest Request, TaskCompletionSource<TResult> Answer)> NextAsync() =>
            made.Reader.ReadAsync().AsTask().WaitAsync(Patience);

        public async Task AnswerAsync(TResult result) => (await NextAsync()).Answer.SetResult(result);

        public async Task FailAsync(Exception failure) => (await NextAsync()).Answer.SetException(failure);
    }
}
