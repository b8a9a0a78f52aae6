using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Partitions;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Host.Tests.Partitions;

public class RivalryTests
{
    [Fact]
    public void OldBook_RetiresOnlyWhenItsHeirHoldsItsLastRecord()
    {
        var old = Trace(heard: 0, offset: 7);

        Assert.Null(Judge(0, old, Trace(heard: 1, offset: 0)).Rivals["A"].RetireAt);
        Assert.Null(Judge(0, old, Trace(heard: 1, offset: 0, absorbed: (0, 6))).Rivals["A"].RetireAt);
        Assert.Equal(7, Judge(0, old, Trace(heard: 1, offset: 0, absorbed: (0, 7))).Rivals["A"].RetireAt);
    }

    [Fact]
    public void Heir_AbsorbsTheOldBookAgainOnlyIfThatHasMovedOn()
    {
        var heir = Trace(heard: 5, offset: 0, absorbed: (0, 7));

        Assert.Empty(Judge(1, heir, Trace(heard: 0, offset: 7)).Inheritances);
        Assert.Single(Judge(1, heir, Trace(heard: 1, offset: 8)).Inheritances);
    }

    [Fact]
    public void HeirToTwoBooks_TakesTheMemoryOfTheOldest()
    {
        var books = Enumerable.Range(0, 3).Select(at => Trace(heard: at, offset: 0) with { Since = Market.Open.AddSeconds(at) }).ToList();
        var survey = new Survey(books.Select((book, partition) => KeyValuePair.Create(partition, FakePorts.Manifest(0, 0, ("A", book)))));

        var heir = new Rivalry(2, new Dictionary<string, BookTrace> { ["A"] = books[2] }, survey);

        Assert.Equal([(0, true), (1, false)], heir.Inheritances.Select(one => (one.From.Partition, one.IsOldest)));
    }

    [Fact]
    public void TwoBooks_WhateverEachHasAbsorbed_HaveOneHeirWhichNeverRetires()
    {
        int[] few = [0, 1, 2];
        var states = (from heard in few from offset in few from absorbed in few select (heard, offset, absorbed)).ToList();
        foreach (var (one, other) in states.SelectMany(_ => states, (one, other) => (one, other)))
        {
            var (first, second) = (Trace(one.heard, one.offset, (1, one.absorbed)), Trace(other.heard, other.offset, (0, other.absorbed)));

            var heir = Assert.Single([Judge(0, first, second), Judge(1, second, first)], rivalry => rivalry.Sequence > 0);

            Assert.Null(heir.Rivals["A"].RetireAt);
        }
    }

    private static BookTrace Trace(int heard, long offset, (int Partition, long Offset)? absorbed = null) =>
        new(Market.Open, Partitions: 2, Market.Open.AddSeconds(heard), offset)
        {
            Absorbed = absorbed is { } one ? new Dictionary<int, long> { [one.Partition] = one.Offset } : null,
        };

    private static Rivalry Judge(int partition, BookTrace own, BookTrace other) => new(
        partition,
        new Dictionary<string, BookTrace> { ["A"] = own },
        new Survey([new(1 - partition, FakePorts.Manifest(0, 2 * PartitionLedger.SequenceReserve, ("A", other)))]));
}
