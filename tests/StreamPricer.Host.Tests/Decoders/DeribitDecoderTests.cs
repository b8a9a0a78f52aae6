using System.Text;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Decoders;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Tests.Decoders;

public class DeribitDecoderTests
{
    private const string Frame = """
        {"jsonrpc":"2.0","method":"subscription","params":{"channel":"ticker.ETH-5JAN24-2400-P.100ms","data":{"timestamp":1704189600250,
        "stats":{"low":null},"instrument_name":"ETH-5JAN24-2400-P","index_price":2391.5,"best_bid_price":0.02,"best_ask_price":0.0215}}}
        """;

    [Fact]
    public void Decode_TickerFrame_GivesTheIndexAndTheOptionUnderTheConventions()
    {
        var time = new DateTimeOffset(2024, 1, 2, 10, 0, 0, 250, TimeSpan.Zero);
        var option = new OptionContract(new(2024, 1, 5, 8, 0, 0, TimeSpan.Zero), 2400, OptionType.Put, Premium: PremiumUnit.Underlying);

        var (quotes, rejections) = Decode(Frame, Conventions.Default.With([new RootConvention { Root = "ETH", Underlying = "Ether" }]));

        Assert.Empty(rejections);
        Assert.Equal([new Quote(time, "Ether", null, 2391.5, 2391.5), new Quote(time, "Ether", option, 0.02, 0.0215)], quotes);
    }

    [Theory]
    [InlineData("5JAN24-2400-P", "PERPETUAL", "not an option's ticker")]
    [InlineData("\"best_bid_price\":0.02,", "", "not an option's ticker")]
    [InlineData("1704189600250", "1704189600", "bad time")]
    [InlineData("0.0215", "-1", "bad ask")]
    [InlineData("}}}", "}", "not JSON")]
    [InlineData("null", "[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]", "too deep")]
    public void Decode_AnyOtherFrame_IsRejectedWhole(string good, string bad, string reason)
    {
        var (quotes, rejections) = Decode(Frame.Replace(good, bad), Conventions.Default);

        Assert.Equal((0, reason), (quotes.Count, Assert.Single(rejections).Reason));
    }

    private static (List<Quote>, List<QuoteRejection>) Decode(string frame, Conventions conventions)
    {
        var (quotes, rejections) = (new List<Quote>(), new List<QuoteRejection>());
        QuoteDecoders.Create("deribit", conventions).Decode(Encoding.UTF8.GetBytes(frame), quotes, rejections);
        return (quotes, rejections);
    }
}
