using System.Text;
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
    private readonly CheckpointPlace place;

    public CheckpointTests() =>
        (producer, place) =
            (new RenewingProducer(cluster.Clients, compress: false), new CheckpointPlace(cluster.Settings, 1, TestCluster.Partitions));

    public void Dispose()
    {
        producer.Dispose();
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
        Assert.Equal((2812.5, 2811), (chain.Spot, chain.Expiries[0].ReferenceSpot));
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
        Assert.Equal(chain, Assert.Single(Restore(committed: 10).Books.Books).Chain);
    }

    [Fact]
    public async Task FormerOwnersLateCheckpointAndATornOne_ArePassedOver()
    {
        await WriteAsync(offset: 20, sequence: 900, [2]);
        await WriteAsync(offset: 10, sequence: 500, [1]);
        await SendAsync(place.PartKey(0), [3]);

        var restored = Restore(committed: 20);

        Assert.Equal((20, 900), (restored.Offset, restored.Sequence));
        Assert.Equal([2], restored.Books.Books[0].Chain);
    }

    [Fact]
    public async Task CheckpointOfALaterFormat_IsNotGuessedAtButItsSequenceHolds()
    {
        var manifest = await WriteAsync(offset: 10, sequence: 500, [1]);
        await SendAsync(place.ManifestKey, (manifest with { Version = 99, Offset = 20, Sequence = 900 }).ToBytes());
        await SendAsync(place.ManifestKey, Encoding.UTF8.GetBytes("{}"));

        var restored = Restore(committed: 20);

        Assert.Equal((10, 900), (restored.Offset, restored.Sequence));
        Assert.Contains("format version 99", restored.Fault, StringComparison.Ordinal);
    }

    [Fact]
    public async Task AnotherGroupsCheckpoint_IsNotOurs()
    {
        await WriteAsync(offset: 10, sequence: 500, [1]);
        using var reader = new CheckpointReader(cluster.Clients);

        var elsewhere = new CheckpointPlace(cluster.Settings with { Group = "other" }, 1, TestCluster.Partitions);

        Assert.Null(reader.Restore(elsewhere, committed: -1, CancellationToken.None).Offset);
    }

    private Task<long> SendAsync(byte[] key, byte[] value) =>
        producer.SendAsync(place.Partition, new() { Key = key, Value = value }, CancellationToken.None);

    private Task<CheckpointManifest> WriteAsync(long offset, long sequence, byte[] chain) => new CheckpointWriter(producer, (_, _) => true)
        .WriteAsync(
            place,
            new SavedPartition([new("A", Market.Open, offset - 1, Market.Open, null, chain)]),
            offset,
            sequence,
            CancellationToken.None);

    private Restored Restore(long committed)
    {
        using var reader = new CheckpointReader(cluster.Clients);
        return reader.Restore(place, committed, CancellationToken.None);
    }
}
