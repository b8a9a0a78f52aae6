using System.Diagnostics.Metrics;
using StreamPricer.Host.Service;
using Tag = System.Collections.Generic.KeyValuePair<string, object?>;

namespace StreamPricer.Host.Exchanges;

/// <summary>A connector's instruments. docs/live-market.md lists them.</summary>
internal sealed class ConnectorMetrics : IDisposable
{
    private readonly Counter<long> received, sent, badFrames, refusals, disconnects, produceErrors;

    public ConnectorMetrics(QuoteBoard board, Func<bool> isReady)
    {
        received = Counter("quotes_received", "Quotes from the exchange");
        sent = Counter("quotes_sent", "Quotes that the brokers have acknowledged, renewals included");
        badFrames = Counter("bad_frames", "Frames skipped, by reason");
        refusals = Counter("refusals", "Requests that the exchange turned down, wholly or in part");
        disconnects = Counter("disconnects", "Connections that ended or could not be made");
        produceErrors = Counter("produce_errors", "Failed attempts to publish");
        Gauge("ready", "1 when quotes flow from the exchange to Kafka", () => isReady() ? 1 : 0);
        Gauge("options", "Options with a bid or an ask", () => board.Options);
        Gauge("unsent", "Quotes that wait for Kafka", () => board.Unsent);
    }

    public Meter Meter { get; } = new(ServiceMetrics.MeterName);

    public void Count(FeedEvent heard)
    {
        switch (heard)
        {
            case FeedEvent.Quoted:
                received.Add(1);
                break;
            case FeedEvent.BadFrame(var fault):
                badFrames.Add(1, new Tag("reason", fault.Reason));
                break;
            case FeedEvent.Refused:
                refusals.Add(1);
                break;
            case FeedEvent.Lost:
                disconnects.Add(1);
                break;
        }
    }

    public void CountSent(int quotes) => sent.Add(quotes);

    public void CountProduceError() => produceErrors.Add(1);

    public void Dispose() => Meter.Dispose();

    private Counter<long> Counter(string name, string description) =>
        Meter.CreateCounter<long>($"streampricer.feed.{name}", null, description);

    private void Gauge(string name, string description, Func<int> read) =>
        Meter.CreateObservableGauge($"streampricer.feed.{name}", read, null, description);
}
