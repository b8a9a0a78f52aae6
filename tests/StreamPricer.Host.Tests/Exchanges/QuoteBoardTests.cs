using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Exchanges;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Tests.Exchanges;

public class QuoteBoardTests
{
    private static readonly DateTimeOffset Start = new(2026, 8, 1, 12, 0, 0, TimeSpan.Zero);

    private readonly QuoteBoard board = new(new PricerSettings());

    public QuoteBoardTests()
    {
        Answer(0);
        board.Apply(new FeedEvent.Synchronised());
    }

    [Fact]
    public void QuietQuote_IsRenewedByAnAnswer_AtAThirdOfTheTimeToStale()
    {
        Hear(Call(100, 0), Call(200, 0) with { Bid = 0, Ask = 0 }, new Quote(Start, "BTC", null, 64000, 64000));
        Send();

        Answer(9);
        Assert.Empty(Send());
        Answer(10);
        Assert.Equal([Call(100, 10)], Send());
    }

    [Fact]
    public void LostConnection_SendsNothing_UntilTheNextHasEveryQuote_AndWithdrawsWhatThatLacks()
    {
        Hear(Call(100, 0), Call(200, 0), new Quote(Start, "BTC", null, 64000, 64000));

        board.Apply(new FeedEvent.Lost(new FeedException("cut")));
        Assert.Empty(Send());
        Answer(60);
        Hear(Call(100, 61));
        Assert.Empty(Send());
        board.Apply(new FeedEvent.Synchronised());

        Assert.Equal([Call(200, 60) with { Bid = 0, Ask = 0 }, Call(100, 61)], Send());
    }

    [Fact]
    public void ChangeThatCrossedARenewal_IsNotStampedBeforeIt()
    {
        Hear(Call(100, 0));
        Answer(10);
        Send();

        Hear(Call(100, 9.9) with { Bid = 1.5 });

        Assert.Equal([Call(100, 10) with { Bid = 1.5 }], Send());
    }

    [Fact]
    public void Flood_WithKafkaAway_LeavesOneQuoteAContract_AndNoneOnceTheyExpire()
    {
        for (int tick = 0; tick < 30_000; tick++)
            Hear(Call(100 + (tick % 3), tick));
        Assert.Equal([Call(100, 29_997), Call(101, 29_998), Call(102, 29_999)], board.Due());

        Answer(TimeSpan.FromDays(1).TotalSeconds);

        Assert.Equal((0, 0), (board.Options, board.Unsent));
    }

    [Fact]
    public void QuoteThatChangedInFlight_StaysDue()
    {
        Hear(Call(100, 0), Call(200, 0));
        var inFlight = board.Due();
        Hear(Call(100, 1));

        board.Delivered(inFlight);

        Assert.Equal([Call(100, 1)], board.Due());
    }

    private static Quote Call(double strike, double seconds) =>
        new(Start.AddSeconds(seconds), "BTC", new OptionContract(Start.AddDays(1), strike, OptionType.Call), 1, 2);

    private void Hear(params Quote[] quotes) => Array.ForEach(quotes, quote => board.Apply(new FeedEvent.Quoted(quote)));

    private void Answer(double seconds) => board.Apply(new FeedEvent.Answered(Start.AddSeconds(seconds)));

    private Quote[] Send()
    {
        var due = board.Due();
        board.Delivered(due);
        return due;
    }
}
