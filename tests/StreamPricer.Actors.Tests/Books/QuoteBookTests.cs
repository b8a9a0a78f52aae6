using CsCheck;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using static StreamPricer.Actors.Tests.FlatMarket;

namespace StreamPricer.Actors.Tests.Books;

public class QuoteBookTests
{
    private static readonly TimeSpan Age = TimeSpan.FromMinutes(5);

    private readonly QuoteBook book = new(Age);

    [Fact]
    public void LateQuote_NeverOverwritesANewerOneOrUndoesAWithdrawal()
    {
        book.Apply(Call(Open.AddSeconds(2), bid: 3));
        book.Apply(Call(Open.AddSeconds(2), strike: 105, bid: 0, ask: 0));

        Assert.Equal(QuoteOutcome.Late, book.Apply(Call(Open, bid: 1)));
        Assert.Equal(QuoteOutcome.Late, book.Apply(Call(Open, strike: 105)));
        Assert.Equal([3, 0], Standing(book).Select(quote => quote.Bid));
        Assert.Equal(Open.AddSeconds(2), book.Time);
    }

    [Fact]
    public void SameQuoteAgain_IsADuplicate()
    {
        Quote[] quotes = [Spot(Open), Call(Open)];
        Assert.All(quotes, quote => Assert.Equal(QuoteOutcome.Accepted, book.Apply(quote)));
        Assert.All(quotes, quote => Assert.Equal(QuoteOutcome.Duplicate, book.Apply(quote)));
        Assert.Equal(QuoteOutcome.Accepted, book.Apply(Call(Open, bid: 3.5)));
    }

    [Fact]
    public void Quote_StandsUntilItIsExactlyTooOld()
    {
        book.Apply(Call(Open));
        book.Apply(Spot(Open + Age - TimeSpan.FromTicks(1)));
        Assert.Single(Standing(book));

        book.Apply(Spot(Open + Age));
        Assert.Empty(Standing(book));
        Assert.Equal(QuoteOutcome.Late, book.Apply(Call(Open, strike: 105)));
    }

    [Fact]
    public void SettledSeries_GoesAndOnlyItsTimeCounts()
    {
        book.Apply(Call(Near.AddMinutes(-1)));

        Assert.Equal(QuoteOutcome.Expired, book.Apply(Call(Near)));
        Assert.Empty(Standing(book));
        Assert.Equal(Near, book.Time);
    }

    [Theory]
    [InlineData(99, 101, 100.0)]
    [InlineData(99, 0, 99.0)]
    [InlineData(0, 101, 101.0)]
    [InlineData(0, 0, null)]
    public void Spot_IsTheMidOfTheSidesThatItHas(double bid, double ask, double? expected)
    {
        book.Apply(Spot(Open, 50, 50));
        book.Apply(Spot(Open.AddSeconds(1), bid, ask));
        Assert.Equal(expected, book.Standing().Spot);
    }

    [Theory]
    [InlineData(0, 1, 2)]
    [InlineData(double.NaN, 1, 2)]
    [InlineData(100, -1, 2)]
    [InlineData(100, 1, double.PositiveInfinity)]
    public void ImpossibleNumber_IsRefusedAndMovesNothing(double strike, double bid, double ask)
    {
        Assert.Equal(QuoteOutcome.Invalid, book.Apply(Call(Open, strike, bid, ask)));
        Assert.Equal(DateTimeOffset.MinValue, book.Time);
    }

    [Fact]
    public void FullBook_TakesUpdatesAndMakesRoomAsQuotesAge()
    {
        var small = new QuoteBook(Age, new PricerLimits { ContractsPerUnderlying = 2 });
        small.Apply(Call(Open, 100));
        small.Apply(Call(Open, 105));

        Assert.Equal(QuoteOutcome.TooManyContracts, small.Apply(Call(Open, 110)));
        Assert.Equal(QuoteOutcome.Accepted, small.Apply(Call(Open, 105, bid: 2)));
        Assert.Equal(QuoteOutcome.Accepted, small.Apply(Call(Open + Age, 110)));
    }

    [Fact]
    public void BookAtItsExpiryLimit_TakesNewStrikesOnly()
    {
        var small = new QuoteBook(Age, new PricerLimits { ExpiriesPerUnderlying = 1 });
        small.Apply(Call(Open));

        Assert.Equal(QuoteOutcome.Accepted, small.Apply(Call(Open, 105)));
        Assert.Equal(
            QuoteOutcome.TooManyExpiries, small.Apply(Call(Open) with { Contract = new OptionContract(Far, 100, OptionType.Put) }));
    }

    [Fact]
    public void AnyOrderAndRepetition_GivesTheNewestLiveQuoteOfEachContract()
    {
        var quotes = Gen.Select(Gen.Int[0, 900], Gen.Int[1, 6], (second, strike) => Call(Open.AddSeconds(second), strike, bid: second % 7));
        quotes.Array[1, 60].Sample(
            tape =>
            {
                var fresh = new QuoteBook(Age);
                foreach (var quote in tape.Concat(tape))
                    fresh.Apply(quote);

                var newest = tape.Max(quote => quote.Time);
                var expected = tape.Where(quote => newest - quote.Time < Age).GroupBy(quote => quote.Contract!.Value.Strike)
                    .OrderBy(strike => strike.Key).Select(strike => strike.MaxBy(quote => quote.Time));
                Assert.Equal(expected.Select(quote => (quote.Time, quote.Bid)), Standing(fresh).Select(quote => (quote.Time, quote.Bid)));
            },
            seed: "0000000000a1",
            threads: 1);
    }

    [Fact]
    public void SavedChain_ComesBackBitForBit()
    {
        book.Apply(Spot(Open));
        foreach (var quote in Chain("A", Open, exercise: ExerciseStyle.American))
            book.Apply(quote);
        book.Apply(Spot(Open.AddSeconds(1), 101, 101));
        book.Apply(
            new Quote(Open.AddSeconds(2), "A", new OptionContract(Far, 1 / 3.0, OptionType.Put, Premium: PremiumUnit.Underlying), 0, 0));

        var restored = ChainFormat.Read(ChainFormat.Write(book.Standing()));

        Assert.Equal(Standing(book), restored.Expiries.SelectMany(expiry => expiry.Quotes.ToArray()));
        Assert.Equal((101, Open.AddSeconds(1)), (restored.Spot, restored.SpotTime));
        Assert.Equal([100, 101], restored.Expiries.Select(expiry => restored.Spots.At(expiry.NewestTime)));
    }

    private static OptionQuote[] Standing(QuoteBook of) => [.. of.Standing().Expiries.SelectMany(expiry => expiry.Quotes.ToArray())];
}
