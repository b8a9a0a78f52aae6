using System.Text;
using Confluent.Kafka;
using StreamPricer.Actors.Books;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Tests.Rig;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Tests.Checkpoints;

public sealed class CheckpointTests : IDisposable
{
    private const string Version1 =
        "0AcQgEFa7SQ93AgBAAAAA1NQWADY8u0kPdwIKQAAAAAAAACAbovuJD3cCACrwewkPdwIAUkAAAAAAAAAAPmlQADY8u"
        + "0kPdwIAQAAAABYV+a3VNwIAAAAAAD2pUABAAAAAwAAAAAA4KVAmpmZmZmZTkAAAAAAAABPQADY8u0kPdwIAw==";

    private readonly TestCluster cluster = TestCluster.Embedded();
    private readonly RenewingProducer producer;
    private readonly ClusterProbe probe;
    private CheckpointPlace place;

    public CheckpointTests() =>
        (producer, probe, place) = (new RenewingProducer(cluster.Clients, compress: false), new ClusterProbe(cluster.Clients), Place(1));

    public void Dispose()
    {
        producer.Dispose();
        probe.Dispose();
        cluster.Dispose();
    }

    [Fact]
    public void Version1_OpensInEveryLaterRelease()
    {
        var saved = CheckpointFormat.Read(Convert.FromBase64String(Version1), version: 1);

        var book = Assert.Single(saved.Books);
        Assert.Equal(("SPX", Market.Open, 41, Market.Open.AddSeconds(1)), (book.Underlying, book.Time, book.Offset, book.Heard));
        Assert.Equal((Market.Open.AddSeconds(-1), new BookGap(Market.Open.AddSeconds(-2), Bounded: true)), (saved.LostBefore, book.Gap));
        var chain = ChainFormat.Read(book.Chain);
        var contract = new OptionContract(Market.Open.AddDays(30), 2800, OptionType.Put, ExerciseStyle.American);
        Assert.Equal((2812.5, 2811), (chain.Spot, chain.Spots.At(chain.Expiries[0].NewestTime)));
        Assert.Equal([new OptionQuote(contract, 61.2, 62, Market.Open)], chain.Expiries[0].Quotes.ToArray());
    }

    [Fact]
    public void Memory_ComesBackWithItsBook()
    {
        SavedBook[] books = [new("A", Market.Open, 1, Market.Open, null, [1]) { Memory = [7, 8] }, new("B", default, 2, default, null, [])];

        var read = CheckpointFormat.Read([.. CheckpointFormat.Write(new SavedPartition(books))], CheckpointFormat.Version);

        Assert.Equal([[7, 8], []], read.Books.Select(book => book.Memory));
    }

    [Fact]
    public async Task BooksLargerThanAMessage_ComeBackWhole()
    {
        byte[] chain = new byte[1_500_000];
        new Random(1).NextBytes(chain);

        var manifest = await WriteAsync(offset: 10, sequence: 5, chain);

        Assert.Equal(3, manifest.Parts.Count);
        Assert.Equal(chain, Assert.Single((await RestoreAsync(committed: 10)).Books.Books).Chain);
    }

    [Fact]
    public async Task FormerOwnersLateCheckpointAndATornOne_ArePassedOver()
    {
        await WriteAsync(offset: 20, sequence: 900, [2]);
        await WriteAsync(offset: 10, sequence: 500, [1]);
        await SendAsync(place.PartKey(0), [3]);

        var restored = await RestoreAsync(committed: 20);

        Assert.Equal((20, 900), (restored.Offset, restored.Sequence));
        Assert.Equal([2], restored.Books.Books[0].Chain);
    }

    [Fact]
    public async Task CheckpointOfALaterFormat_IsNotGuessedAtButItsSequenceHolds()
    {
        var manifest = await WriteAsync(offset: 10, sequence: 500, [1]);
        await SendAsync(place.ManifestKey, (manifest with { Version = 99, Offset = 20, Sequence = 900 }).ToBytes());
        await SendAsync(place.ManifestKey, Encoding.UTF8.GetBytes("{}"));

        var restored = await RestoreAsync(committed: 20);

        Assert.Equal((10, 900), (restored.Offset, restored.Sequence));
        Assert.Contains("format version 99", restored.Fault, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnotherGroupsCheckpoint_IsNotOurs()
    {
        await WriteAsync(offset: 10, sequence: 500, [1]);

        place = new CheckpointPlace(cluster.Settings with { Group = "other" }, 1, new TopicLayout(4, 4));

        Assert.Null((await RestoreAsync(committed: -1)).Offset);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task CheckpointTopicThatHasGrown_StillGivesUpItsCheckpoints(int before)
    {
        foreach (int partition in new[] { 7, 3 })
        {
            place = Place(partition, checkpoints: before);
            await WriteAsync(offset: 10, sequence: 400, [0]);
            await WriteAsync(offset: 20 + partition, sequence: 500, [(byte)partition]);
        }

        place = Place(7, checkpoints: 4);
        var restored = await RestoreAsync(committed: 27);

        Assert.Equal((27, 500), (restored.Offset, restored.Sequence));
        Assert.Equal([7], restored.Books.Books[0].Chain);
    }

    [Fact]
    public async Task CheckpointsOfAnEarlierTopic_GiveOnlyTheirSequence()
    {
        await WriteAsync(offset: 5, sequence: 400, [1], topicId: null);
        await WriteAsync(offset: 10, sequence: 500, [1], topicId: "deleted");

        place = Place(1, topicId: "present");
        var restored = await RestoreAsync(committed: -1);

        Assert.Equal((null, 500, true, 0), (restored.Offset, restored.Sequence, restored.TopicIsNew, restored.Books.Books.Count));
    }

    [Fact]
    public async Task LongLog_IsSearchedToItsStartOnlyForAGroupThatHasCommitted()
    {
        await WriteAsync(offset: 10, sequence: 500, [1]);
        await Task.WhenAll(Enumerable.Range(0, place.RecentRecords).Select(_ => SendAsync("another group"u8.ToArray(), [0])));

        Assert.Equal((null, 10), ((await RestoreAsync(committed: -1)).Offset, (await RestoreAsync(committed: 10)).Offset));
    }

    [Fact]
    public async Task ManyRestoresAtOnceFromSharedLogs_EachGetTheirOwn()
    {
        var places = Enumerable.Range(0, 12).Select(partition => Place(partition, quotes: 12)).ToList();
        foreach (var (partition, one) in places.Index())
        {
            place = one;
            await WriteAsync(offset: 100 + partition, sequence: 1, [(byte)partition]);
        }

        using var reader = new CheckpointReader(cluster.Clients, probe);
        var restored = await Task.WhenAll(places.Select(one => reader.RestoreAsync(one, committed: 100, CancellationToken.None)));

        Assert.Equal(Enumerable.Range(0, 12), restored.Select(one => (int)one.Books.Books[0].Chain[0]));
    }

    [Fact]
    public async Task ForbiddenRead_NamesTheTopic()
    {
        await WriteAsync(offset: 10, sequence: 500, [1]);
        cluster.Broker.FailNext(EmbeddedBroker.Request.Fetch, ErrorCode.TopicAuthorizationFailed, 50);

        var refusal = await Assert.ThrowsAsync<KafkaException>(() => RestoreAsync(committed: 10));

        Assert.StartsWith("the topic streampricer-checkpoints cannot be read", refusal.Message, StringComparison.Ordinal);
    }

    private CheckpointPlace Place(int partition, int quotes = 4, int checkpoints = 4, string? topicId = null) =>
        new(cluster.Settings, partition, new TopicLayout(quotes, checkpoints, topicId));

    private Task<long> SendAsync(byte[] key, byte[] value) =>
        producer.SendAsync(new TopicPartition(place.Topic, place.Log), new() { Key = key, Value = value }, CancellationToken.None);

    private Task<CheckpointManifest> WriteAsync(long offset, long sequence, byte[] chain, string? topicId = null)
    {
        var books = new SavedPartition([new("A", Market.Open, offset - 1, Market.Open, null, chain)]);
        var checkpoint = new Checkpoint(books, offset, sequence, Market.Open, topicId, new Dictionary<string, BookTrace>());
        return new CheckpointWriter(producer).WriteAsync(place, checkpoint, CancellationToken.None);
    }

    private async Task<Restored> RestoreAsync(long committed)
    {
        using var reader = new CheckpointReader(cluster.Clients, probe);
        return await reader.RestoreAsync(place, committed, CancellationToken.None);
    }
}
