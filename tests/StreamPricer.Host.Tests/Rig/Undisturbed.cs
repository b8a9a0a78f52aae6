using Confluent.Kafka;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Checkpoints;
using StreamPricer.Host.Kafka;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Rig;

/// <summary>Compares a service that has been through faults with a run over the same quotes that met none.</summary>
internal static class Undisturbed
{
    /// <summary>
    /// Waits until the offsets are committed, the books saved with them are the same quote for quote, and the published surfaces
    /// price every quote alike within its spread.
    /// </summary>
    /// <exception cref="TimeoutException">They never agree. It says where they differ.</exception>
    public static async Task ConfirmAsync(TestCluster cluster, Market market, Subscriber subscriber)
    {
        var books = market.Underlyings.ToDictionary(name => name, name => new QuoteBook(cluster.Settings.Pricer.For(name).MaxQuoteAge));
        market.Sent.ForEach(quote => books[quote.Underlying].Apply(quote));
        var surfaces = LastSurfaces.Fit(market.Sent, cluster.Settings.Pricer);
        await Eventually.ClearAsync(() => surfaces
            .Select(expected => Difference(expected, subscriber.Latest.GetValueOrDefault(expected.Underlying)?.Surface))
            .FirstOrDefault(difference => difference is not null));

        await UndisturbedMemory.ConfirmAsync(cluster, market, subscriber);

        using var probe = new ClusterProbe(cluster.Clients);
        using var checkpoints = new CheckpointReader(cluster.Clients, probe);
        using var offsets = cluster.Clients.Reader();
        await Eventually.ClearAsync(() =>
        {
            try
            {
                return books.Select(book => BookDifference(book.Key, book.Value)).FirstOrDefault(difference => difference is not null);
            }
            catch (KafkaException failure)
            {
                return failure.Message;
            }
        });

        string? BookDifference(string underlying, QuoteBook expected)
        {
            var partition = new TopicPartition(cluster.Settings.Topics.Quotes, market.PartitionOf(underlying));
            var patience = TimeSpan.FromSeconds(10);
            long committed = offsets.Committed([partition], patience)[0].Offset;
            long end = offsets.QueryWatermarkOffsets(partition, patience).High;
            if (committed != end)
                return $"{partition} is committed at {committed} of {end}";

            var place = new CheckpointPlace(cluster.Settings, partition.Partition, new(TestCluster.Partitions, TestCluster.Partitions));
            var saved = checkpoints.RestoreAsync(place, committed, CancellationToken.None).GetAwaiter().GetResult()
                .Books.Books.SingleOrDefault(book => book.Underlying == underlying);
            var chain = saved is null ? new OptionChain() : ChainFormat.Read(saved.Chain);
            return Quotes(chain).SequenceEqual(Quotes(expected.Standing())) && chain.Spot == expected.Standing().Spot
                ? null
                : $"{underlying}'s book lacks {Quotes(expected.Standing()).Except(Quotes(chain)).Count()} quotes, or has others";
        }
    }

    private static IEnumerable<OptionQuote> Quotes(OptionChain chain) => chain.Expiries.SelectMany(expiry => expiry.Quotes.ToArray());

    private static string? Difference(SurfaceUpdate undisturbed, Surface? actual)
    {
        var expected = undisturbed.Surface;
        if (actual is null || Outline(actual) != Outline(expected))
            return $"{expected.Underlying} is {Outline(actual)} ({actual?.Reason}), not {Outline(expected)}";

        var misses =
            from quote in undisturbed.Quotes!
            let gap = double.Abs(actual.Value(quote.Contract).Price - expected.Value(quote.Contract).Price)
            where quote.IsTwoSided && !(gap <= quote.Ask - quote.Bid)
            select $"{expected.Underlying}'s price of {quote} is off by {gap}";
        return misses.FirstOrDefault();
    }

    private static string Outline(Surface? surface) => $"{surface?.Status} at {surface?.Time:O} with {surface?.Slices.Count} slices";
}
