using System.Collections.Concurrent;
using System.Text;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;
using StreamPricer.Host.Tests.Rig;

namespace StreamPricer.Host.Tests.Exchanges;

/// <summary>The books that a pricer makes of a quote topic, to be held against the exchange's.</summary>
internal sealed class TopicBooks : IAsyncDisposable
{
    private readonly CancellationTokenSource stop = new();
    private readonly Dictionary<string, QuoteBook> books = [];
    private readonly Task reading;

    public TopicBooks(string brokers)
    {
        var settings = new Settings { Brokers = brokers, Consumer = new Dictionary<string, string> { ["fetch.wait.max.ms"] = "50" } };
        var reader = new TopicReader(new KafkaClients(settings, NullLogger.Instance), settings.Topics.Quotes, Offset.Beginning);
        reading = Task.Factory.StartNew(() => Read(reader), TaskCreationOptions.LongRunning);
    }

    public ConcurrentQueue<Quote> Quotes { get; } = new();

    public double? SpotOf(string underlying)
    {
        lock (books)
            return books.GetValueOrDefault(underlying)?.Standing().Spot;
    }

    /// <summary>Waits until the books hold the bid and ask of every open option of the exchange, and no other.</summary>
    public Task EqualAsync(LoopbackDeribit exchange) => Eventually.ClearAsync(() =>
    {
        Assert.Null(reading.Exception);
        var difference = Standing();
        difference.SymmetricExceptWith(
            from option in exchange.Book
            where option.Value.State == "open" && option.Value.Bid + option.Value.Ask > 0
            select (option.Key, option.Value.Bid, option.Value.Ask));
        return difference.Count == 0 ? null : $"{difference.Count} quotes are on one side only: {string.Join(", ", difference.Take(4))}";
    });

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await reading;
        stop.Dispose();
    }

    private HashSet<(string Name, double Bid, double Ask)> Standing()
    {
        lock (books)
        {
            return
            [
                .. from book in books
                   from expiry in book.Value.Standing().Expiries
                   from quote in expiry.Quotes.ToArray()
                   where !quote.IsWithdrawal
                   select (LoopbackDeribit.NameOf(book.Key, quote.Contract), quote.Bid, quote.Ask),
            ];
        }
    }

    private void Read(TopicReader reader)
    {
        var decoder = new QuoteJsonDecoder();
        foreach (var record in reader.Read(stop.Token).OfType<ConsumeResult<byte[]?, byte[]?>>())
        {
            List<Quote> quotes = [];
            List<QuoteRejection> rejections = [];
            decoder.Decode(record.Message.Value, quotes, rejections);
            Assert.Empty(rejections);
            lock (books)
            {
                foreach (var quote in quotes)
                {
                    Assert.Equal(quote.Underlying, Encoding.UTF8.GetString(record.Message.Key!));
                    books.TryAdd(quote.Underlying, new QuoteBook(TimeSpan.FromMinutes(5)));
                    books[quote.Underlying].Apply(quote);
                    Quotes.Enqueue(quote);
                }
            }
        }
    }
}
