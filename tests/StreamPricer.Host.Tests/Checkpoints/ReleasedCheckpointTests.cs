using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using StreamPricer.Actors.Books;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Checkpoints;

/// <summary>The checkpoint topic as a release left it after it had read the tape beside it: c1324a9 for version 1, e4092f2 for 2.</summary>
public sealed class ReleasedCheckpointTests : IDisposable
{
    private const long ReleasedSequence = 1_798_127_814_012_309;

    private readonly TestCluster cluster = TestCluster.Embedded(partitions: 1);

    public void Dispose() => cluster.Dispose();

    [Fact]
    public async Task Books_ComeBackQuoteForQuoteWithNoMemory()
    {
        await LayAsync(version: 1);
        using var probe = new ClusterProbe(cluster.Clients);
        using var reader = new CheckpointReader(cluster.Clients, probe);

        var restored = await reader.RestoreAsync(new(cluster.Settings, 0, new(1, 1, "any")), committed: 2, CancellationToken.None);

        Assert.Equal((2, ReleasedSequence), (restored.Offset, restored.Sequence));
        Assert.Equal(["INDEX", "STOCK"], restored.Books.Books.Select(book => book.Underlying).Order());
        Assert.All(restored.Books.Books, saved =>
        {
            var book = new QuoteBook(TimeSpan.FromMinutes(5));
            foreach (var quote in QuoteFiles.Read(PathOf("version-1.quotes.csv.gz")).Where(quote => quote.Underlying == saved.Underlying))
                book.Apply(quote);
            Assert.Equal(book.Time, saved.Time);
            Assert.Equal(saved.Chain, ChainFormat.Write(book.Standing())[..saved.Chain.Length]);
            Assert.Equal(saved.Chain, ChainFormat.Write(ChainFormat.Read(saved.Chain))[..saved.Chain.Length]);
            Assert.Empty(saved.Memory);
        });
    }

    [Fact]
    public async Task Service_GoesOnFromItWithoutReadingItsQuotesAgain()
    {
        await LayAsync(version: 1);
        await cluster.ProduceAsync(0, null, "junk"u8.ToArray());
        await cluster.ProduceAsync(0, null, "junk"u8.ToArray());
        using var subscriber = new Subscriber(cluster);

        await using var pricer = await LocalPricer.StartAsync(cluster.Settings);

        foreach (string underlying in new[] { "INDEX", "STOCK" })
        {
            var update = await subscriber.WaitForAsync(underlying, _ => true);
            Assert.Equal(2, update.Surface.Slices.Count);
            Assert.NotEqual(SurfaceStatus.Empty, update.Surface.Status);
            Assert.True(update.Sequence > ReleasedSequence);
        }

        Assert.Empty(pricer.Log.Events("Rejected", "CheckpointMissing", "TopicMadeAnew"));
    }

    [Fact]
    public async Task Version2_ComesBackQuoteForQuote_WithMemoriesWhole()
    {
        await LayAsync(version: 2);
        using var probe = new ClusterProbe(cluster.Clients);
        using var reader = new CheckpointReader(cluster.Clients, probe);

        var restored = await reader.RestoreAsync(new(cluster.Settings, 0, new(1, 1)), committed: 10, CancellationToken.None);

        Assert.Equal(["INDEX", "STOCK"], restored.Books.Books.Select(book => book.Underlying).Order());
        Assert.All(restored.Books.Books, saved =>
        {
            var (book, chain) = (new QuoteBook(TimeSpan.FromMinutes(5)), ChainFormat.Read(saved.Chain));
            foreach (var quote in QuoteFiles.Read(PathOf("version-2.quotes.csv.gz")).Where(quote => quote.Underlying == saved.Underlying))
                book.Apply(quote);
            Assert.Equal(ChainFormat.Write(book.Standing())[..saved.Chain.Length], ChainFormat.Write(chain)[..saved.Chain.Length]);

            var calibrator = new SurfaceCalibrator(saved.Underlying);
            calibrator.RestoreMemory(saved.Memory);
            Assert.Equal(saved.Memory, calibrator.SaveMemory());
            Assert.Contains("\"response\"", SurfaceJson.Serialize(calibrator.Fit(chain, saved.Time)));
        });
    }

    private async Task LayAsync(int version)
    {
        using var producer = new RenewingProducer(cluster.Clients, compress: false);
        foreach (var record in File.ReadLines(PathOf($"version-{version}.records.jsonl")).Select(line => JsonElement.Parse(line)))
        {
            var message = new Message<byte[]?, byte[]?>
            {
                Key = Encoding.UTF8.GetBytes(record.GetProperty("key").GetString()!),
                Value = record.GetProperty("value").GetBytesFromBase64(),
            };
            await producer.SendAsync(new TopicPartition(cluster.Settings.Topics.Checkpoints, 0), message, CancellationToken.None);
        }
    }

    private static string PathOf(string name) =>
        Path.Combine(SharedFiles.RepositoryRoot, "tests", "StreamPricer.Host.Tests", "Checkpoints", name);
}
