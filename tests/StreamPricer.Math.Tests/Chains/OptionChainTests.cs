using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Chains;

public class OptionChainTests
{
    private static OptionQuote Quote(double days, double strike, OptionType type, double bid, int second = 0) =>
        new(new(In(days), strike, type), bid, bid == 0 ? 0 : bid + 1, Now.AddSeconds(second));

    [Fact]
    public void Set_InAnyOrder_KeepsExpiriesAndStrikesSorted()
    {
        OptionQuote[] sorted =
            [.. from days in new[] { 1, 2, 3 } from strike in new[] { 90, 100, 110 } from type in Enum.GetValues<OptionType>()
                                   select Quote(days, strike, type, strike + days)];
        OptionQuote[] shuffled = [.. sorted, .. sorted];
        new Random(1).Shuffle(shuffled);
        var chain = new OptionChain();
        foreach (var quote in shuffled)
            chain.Set(quote);

        Assert.Equal(sorted, chain.Expiries.SelectMany(expiry => expiry.Quotes.ToArray()));
        Assert.Equal(sorted.Length, chain.Count);
    }

    [Fact]
    public void Set_LateQuote_DoesNotUndoAWithdrawal()
    {
        var chain = new OptionChain();
        chain.Set(Quote(1, 100, OptionType.Call, 0, second: 2));

        Assert.False(chain.Set(Quote(1, 100, OptionType.Call, 5, second: 1)));
        Assert.True(chain.Find(In(1), 100, OptionType.Call)!.Value.IsWithdrawal);
    }

    [Fact]
    public void Remove_OldAndExpired_LeavesTheRest()
    {
        var chain = new OptionChain();
        chain.SetSpot(100, Now);
        chain.Set(Quote(1, 100, OptionType.Call, 5, second: 9));
        chain.Set(Quote(2, 100, OptionType.Call, 5));
        chain.Set(Quote(3, 100, OptionType.Call, 5));
        chain.Set(Quote(3, 100, OptionType.Put, 5, second: 9));

        Assert.Equal(2, chain.RemoveQuotedUpTo(Now));
        Assert.Equal(1, chain.RemoveExpired(In(1)));
        Assert.Null(chain.Spot);
        Assert.Equal([Quote(3, 100, OptionType.Put, 5, second: 9)], Assert.Single(chain.Expiries).Quotes.ToArray());
    }

    [Fact]
    public void Spots_GiveEachQuoteItsOwn_WhicheverArrivesFirst()
    {
        var chain = new OptionChain();
        chain.Set(Quote(1, 100, OptionType.Call, 5));
        chain.SetSpot(100, Now);
        chain.Set(Quote(1, 110, OptionType.Call, 2, second: 1));
        chain.SetSpot(101, Now.AddSeconds(1));
        chain.SetSpot(102, Now.AddSeconds(2));

        Assert.Equal([100, 101], chain.Expiries[0].Quotes.ToArray().Select(quote => chain.Spots.At(quote.Time)));
    }

    [Fact]
    public void Spots_OverADayOfTicks_KeepOnlyThoseOfStandingQuotes()
    {
        var chain = new OptionChain();
        for (int second = 0; second < 20_000; second++)
        {
            chain.SetSpot(100 + second, Now.AddSeconds(second));
            if (second % 5000 == 17)
                chain.Set(Quote(1, 100 + second, OptionType.Call, 5, second));
        }

        Assert.InRange(chain.Spots.Prints.Length, 7, 300);
        Assert.All(chain.Expiries[0].Quotes.ToArray(), quote => Assert.Equal(quote.Contract.Strike, chain.Spots.At(quote.Time)));
    }

    [Fact]
    public void Set_ImpossibleNumber_NamesIt() => Assert.Contains(
        "strike must be positive and finite, but is -5",
        Assert.Throws<ArgumentOutOfRangeException>(() => new OptionChain().Set(Quote(1, -5, OptionType.Put, 1))).Message);
}
