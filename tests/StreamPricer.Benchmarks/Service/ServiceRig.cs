using System.Buffers;
using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Kafka;

namespace StreamPricer.Benchmarks.Service;

/// <summary>The embedded broker in this process, and <c>streampricer run</c> with its defaults, but for any flags, in another.</summary>
internal sealed class ServiceRig : IDisposable
{
    private readonly EmbeddedBroker broker;
    private readonly Process pricer;

    public ServiceRig(int partitions, params string[] flags)
    {
        broker = EmbeddedBroker.Start(partitions: partitions);
        Clients = new KafkaClients(new Settings { Brokers = broker.Address }, NullLogger.Instance) { IsEmbedded = true };
        string[] arguments = [typeof(Settings).Assembly.Location, "run", "--brokers", broker.Address, "--http", "0", .. flags];
        pricer = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardError = true })!;
        for (int publishing = 0; publishing < partitions;)
        {
            string line = pricer.StandardError.ReadLine() ?? throw new InvalidOperationException("The pricer ended.");
            publishing += line.Contains("\"Publishing\"", StringComparison.Ordinal) ? 1 : 0;
            if (line.Contains("\"Serving\"", StringComparison.Ordinal))
                Url = new Uri(JsonElement.Parse(line).GetProperty("url").GetString()!);
        }

        pricer.StandardError.BaseStream.CopyToAsync(Console.OpenStandardError());
    }

    public KafkaClients Clients { get; }

    /// <summary>Where the pricer serves HTTP.</summary>
    public Uri Url { get; } = null!;

    public TimeSpan ProcessorTime => Refreshed().TotalProcessorTime;

    public double PeakMegabytes => Refreshed().PeakWorkingSet64 / 1e6;

    /// <summary>One underlying's quotes as a message: one object, or an array of them.</summary>
    public static Message<byte[]?, byte[]?> MessageOf(ReadOnlySpan<Quote> quotes)
    {
        var json = new ArrayBufferWriter<byte>(QuoteJson.MaxBytes);
        if (quotes is [var only])
            json.Advance(QuoteJson.Write(only, json.GetSpan(QuoteJson.MaxBytes)));
        else
            QuoteJson.WriteArray(quotes, json);
        return new() { Key = Encoding.UTF8.GetBytes(quotes[0].Underlying), Value = json.WrittenSpan.ToArray() };
    }

    /// <summary>The surface topic's records as they arrive, until cancelled.</summary>
    public IEnumerable<Message<byte[]?, byte[]?>> Surfaces(CancellationToken stop) =>
        new TopicReader(Clients, Clients.Settings.Topics.Surfaces, Offset.Beginning).Read(stop)
            .Where(record => record is not null).Select(record => record!.Message);

    public void Dispose()
    {
        pricer.Kill();
        pricer.WaitForExit();
        pricer.Dispose();
        broker.Dispose();
    }

    private Process Refreshed()
    {
        pricer.Refresh();
        return pricer;
    }
}
