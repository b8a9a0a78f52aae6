using System.Text.Json;
using Microsoft.Extensions.Time.Testing;
using StreamPricer.Host.Exchanges;
using StreamPricer.Host.Tests.Http;

namespace StreamPricer.Host.Tests.Exchanges;

public class ExchangeConnectionTests
{
    [Fact]
    public async Task Exchange_ThatAnswersButSendsNoPrices_IsGivenUp()
    {
        await using var exchange = await LoopbackDeribit.StartAsync();
        var clock = new FakeTimeProvider(DateTimeOffset.UtcNow);
        var start = clock.GetUtcNow();
        var asking = Deribit.Exchange with { NewProtocol = _ => new Asking() };
        using var connection = new ExchangeConnection(new Feed(asking, exchange.Url, []) { Clock = clock });
        using var patience = new CancellationTokenSource(TestSite.Patience);

        var failure = await Assert.ThrowsAsync<FeedException>(async () =>
        {
            while (true)
            {
                await connection.NextAsync(patience.Token);
                clock.Advance(TimeSpan.FromSeconds(4));
            }
        });

        Assert.Equal("it answers, but has sent no price for 30s", failure.Message);
        Assert.Equal(32, (clock.GetUtcNow() - start).TotalSeconds);
    }

    /// <summary>Asks again as soon as it has an answer, and subscribes to nothing.</summary>
    private sealed class Asking : IExchangeProtocol
    {
        private readonly JsonRpcCalls calls = new();

        public byte[]? NextRequest() => calls.IsWaiting ? null : calls.Send(new JsonRpcCall("public/test", new { }));

        public void Read(Frame frame, List<FeedEvent> events)
        {
            Assert.True(calls.Receive(JsonElement.Parse(frame.Bytes.Span)));
            events.Add(new FeedEvent.Answered(DateTimeOffset.UtcNow));
        }
    }
}
