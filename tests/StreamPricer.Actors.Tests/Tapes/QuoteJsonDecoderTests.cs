using System.Buffers;
using System.Text;
using System.Text.Json;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Math.Options;

namespace StreamPricer.Actors.Tests.Tapes;

public class QuoteJsonDecoderTests
{
    private const string Put =
        """{"time":"2019-05-13T20:15:00Z","underlying":"SPX","expiry":"2019-06-21T13:30:00Z","""
        + "\"strike\":2800,\"type\":\"put\",\"bid\":61.2,\"ask\":62}";

    private static readonly Quote ThePut = new(
        new DateTimeOffset(2019, 5, 13, 20, 15, 0, TimeSpan.Zero),
        "SPX",
        new OptionContract(new DateTimeOffset(2019, 6, 21, 13, 30, 0, TimeSpan.Zero), 2800, OptionType.Put),
        61.2,
        62);

    [Theory]
    [InlineData("", "")]
    [InlineData("\"time\":\"2019-05-13T20:15:00Z\"", " \"Time\" : \"2019-05-13 16:15:00.000-04:00\"\n")]
    [InlineData("\"SPX\"", "\"S\\u0050X\"")]
    [InlineData("\"strike\":2800", "\"str\\u0069ke\":\"2.8e3\"")]
    [InlineData("\"put\"", "\"PUT\",\"exercise\":null,\"premium\":\"\"")]
    [InlineData("\"bid\"", "\"depth\":[{\"bid\":1,\"note\":\"]}\\\"\"}],\"bid\"")]
    public void Decode_EverySpellingOfAQuote_GivesThatQuote(string usual, string other)
    {
        var (quotes, rejections) = Decode(usual == "" ? Put : Put.Replace(usual, other));

        Assert.Empty(rejections);
        Assert.Equal([ThePut], quotes);
    }

    [Theory]
    [InlineData("\"bidPrice\":61,\"askPrice\":62", "bidPrice")]
    [InlineData("\"bid\":61, \"best_ask_price\" : \"62\"", "best_ask_price")]
    [InlineData("\"seq\":7,\"bids\":[[61,5]],\"ask\":62", "bids")]
    [InlineData("\"price\":61.5", "price")]
    public void Decode_SideUnderAnotherName_IsRejectedAndWithdrawsNothing(string sides, string named)
    {
        var (quotes, rejections) = Decode(Put.Replace("\"bid\":61.2,\"ask\":62", sides));

        Assert.Empty(quotes);
        Assert.Contains($"'{named}'", Assert.Single(rejections).Detail);
    }

    [Theory]
    [InlineData("\"seq\":7,\"last\":61.5,\"bidSize\":3")]
    [InlineData("\"bid\":null,\"ask\":null,\"bidPrice\":61")]
    [InlineData("\"bidPrice\":null,\"askPrice\":0")]
    [InlineData("\"bid\":-1,\"ask\":-1.0")]
    public void Decode_NoSides_IsAWithdrawalWhateverElseItCarries(string sides) =>
        Assert.Equal([ThePut with { Bid = 0, Ask = 0 }], Decode(Put.Replace("\"bid\":61.2,\"ask\":62", sides)).Quotes);

    [Theory]
    [InlineData("20:15:00Z", "20:15:00", "bad time")]
    [InlineData("2019-05-13", "2019-02-30", "bad time")]
    [InlineData("2019-06-21", "0001-01-01", "bad expiry")]
    [InlineData("\"SPX\"", "\"\"", "no underlying")]
    [InlineData("\"SPX\"", "true", "bad underlying")]
    [InlineData("SPX", "S\\u001b[2JX", "bad underlying")]
    [InlineData("SPX", "AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA", "bad underlying")]
    [InlineData("SPX", "\\ud800", "not JSON")]
    [InlineData("2800", "0", "bad strike")]
    [InlineData("2800", "[2800]", "bad strike")]
    [InlineData("61.2", "NaN", "bad bid")]
    [InlineData("61.2", "-0.05", "bad bid")]
    [InlineData(":62", ":1e999", "bad ask")]
    [InlineData("put", "future", "bad type")]
    [InlineData(":62", ":62,\"exercise\":\"bermudan\"", "bad exercise")]
    [InlineData(":62", ":62,\"bid\":1", "repeated field")]
    [InlineData(":62", ":62,\"x\":[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]", "too deep")]
    [InlineData(",\"ask\"", " \"ask\"", "not JSON")]
    public void Decode_BadElement_IsRejectedWithItsPlaceAndSparesItsArray(string good, string bad, string reason)
    {
        string element = Put.Replace(good, bad), message = $"[{Put}, {element},{Put}]";

        var (quotes, rejections) = Decode(message);

        Assert.Equal([ThePut, ThePut], quotes);
        var rejection = Assert.Single(rejections);
        Assert.Equal((reason, 1, element), (rejection.Reason, rejection.Element, message[rejection.Bytes]));
        Assert.DoesNotContain(rejection.Detail, char.IsControl);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("null", 0)]
    [InlineData(Put + Put, 0)]
    [InlineData("[" + Put, 1)]
    [InlineData("[" + Put + "]]", 1)]
    public void Decode_MessageThatIsNotOneValue_IsRejected(string message, int wholeQuotes)
    {
        var (quotes, rejections) = Decode(message);

        Assert.Equal((wholeQuotes, "not JSON"), (quotes.Count, Assert.Single(rejections).Reason));
    }

    [Fact]
    public void Decode_PastItsLimits_RefusesInBoundedWords()
    {
        Assert.Equal("too large", Assert.Single(Decode(Put + new string(' ', QuoteLimits.MessageBytes)).Rejections).Reason);

        var (quotes, rejections) = Decode($"[{string.Concat(Enumerable.Repeat("1,", 5000))}{Put}]");
        Assert.Equal([ThePut], quotes);
        Assert.Equal((QuoteLimits.RejectionsPerMessage + 1, "4000 more are not listed"), (rejections.Count, rejections[^1].Detail));
    }

    [Fact]
    public void Decode_WhatWasWritten_GivesItBackAndIsJson()
    {
        var quotes = RandomQuotes(new Random(1), 2000);
        var message = new ArrayBufferWriter<byte>();
        QuoteJson.WriteArray(quotes, message);

        using var document = JsonDocument.Parse(message.WrittenMemory);
        Assert.Equal(
            quotes.Select(quote => (quote.Time, quote.Underlying, quote.Ask)),
            document.RootElement.EnumerateArray().Select(
                json => (
                    json.GetProperty("time").GetDateTimeOffset(),
                    json.GetProperty("underlying").GetString()!,
                    json.GetProperty("ask").GetDouble())));
        Assert.Equal(quotes, Decode(Encoding.UTF8.GetString(message.WrittenSpan)).Quotes);
    }

    [Fact]
    public void Decode_GoodQuotes_AllocatesNothing()
    {
        var message = new ArrayBufferWriter<byte>();
        QuoteJson.WriteArray(RandomQuotes(new Random(2), 1000), message);
        var (decoder, quotes, rejections) = (new QuoteJsonDecoder(), new List<Quote>(2000), new List<QuoteRejection>());
        decoder.Decode(message.WrittenSpan, quotes, rejections);

        long before = GC.GetAllocatedBytesForCurrentThread();
        decoder.Decode(message.WrittenSpan, quotes, rejections);

        Assert.Equal((0, 2000), (GC.GetAllocatedBytesForCurrentThread() - before, quotes.Count));
    }

    [Fact]
    public void Decode_MutatedMessages_EndsInSoundQuotesOrRejections()
    {
        var (random, decoder) = (new Random(3), new QuoteJsonDecoder());
        byte[] marks = [.. "{}[]\",:\\-.e0u \n"u8, 0, 0xFF];
        int spared = 0;
        for (int round = 0; round < 10_000; round++)
        {
            var message = Encoding.UTF8.GetBytes($"[{Put},{Put}]").ToList();
            for (int edits = random.Next(1, 5); edits > 0 && message.Count > 0; edits--)
            {
                int at = random.Next(message.Count);
                message.RemoveRange(at, int.Min(random.Next(random.Next(10) == 0 ? 200 : 2), message.Count - at));
                message.InsertRange(at, random.GetItems(marks, random.Next(3)));
            }

            var (quotes, rejections) = (new List<Quote>(), new List<QuoteRejection>());
            decoder.Decode([.. message], quotes, rejections);

            Assert.True(quotes.Count + rejections.Count > 0 || message.Count < 8);
            Assert.All(quotes, quote => Assert.True(quote is { Bid: >= 0, Ask: >= 0, Contract.Strike: > 0, Underlying.Length: > 0 }));
            Assert.All(rejections, rejection => Assert.InRange(rejection.Bytes.GetOffsetAndLength(message.Count).Length, 0, message.Count));
            spared += quotes.Count > 0 && rejections.Count > 0 ? 1 : 0;
        }

        Assert.InRange(spared, 1000, 10_000);
    }

    private static Quote[] RandomQuotes(Random random, int count) =>
    [
        .. Enumerable.Range(0, count).Select(_ => new Quote(
            ThePut.Time.AddTicks(random.Next(1000) * (long)double.Pow(10, random.Next(8))),
            random.GetItems(["SPX", "BRK.B", "Société \"G\"", "日経<225>\\"], 1)[0],
            random.Next(10) == 0 ? null : new OptionContract(
                ThePut.Time.AddDays(random.Next(1, 99)),
                Price(random),
                (OptionType)random.Next(2),
                (ExerciseStyle)random.Next(2),
                (PremiumUnit)random.Next(2)),
            random.Next(4) == 0 ? 0 : Price(random),
            Price(random))),
    ];

    private static double Price(Random random) =>
        random.Next(2) == 0 ? random.Next(1, 10_000_000) / double.Pow(10, random.Next(7)) : double.Exp((60 * random.NextDouble()) - 30);

    private static (List<Quote> Quotes, List<QuoteRejection> Rejections) Decode(string message)
    {
        var (quotes, rejections) = (new List<Quote>(), new List<QuoteRejection>());
        new QuoteJsonDecoder().Decode(Encoding.UTF8.GetBytes(message), quotes, rejections);
        return (quotes, rejections);
    }
}
