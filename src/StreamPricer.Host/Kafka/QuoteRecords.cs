using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using Confluent.Kafka;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.Kafka;

/// <summary>Makes the quote topic's records: JSON arrays, keyed by underlying.</summary>
internal static class QuoteRecords
{
    // Well below the 1 MB that a broker takes by default.
    private const int QuotesPerMessage = 1000;

    public static List<Message<byte[]?, byte[]?>> Of(ReadOnlySpan<Quote> quotes)
    {
        var gathered = new Dictionary<string, List<Quote>>();
        foreach (ref readonly var quote in quotes)
            (CollectionsMarshal.GetValueRefOrAddDefault(gathered, quote.Underlying, out _) ??= []).Add(quote);

        var records = new List<Message<byte[]?, byte[]?>>();
        var json = new ArrayBufferWriter<byte>();
        foreach (var (underlying, own) in gathered)
        {
            for (int start = 0; start < own.Count; start += QuotesPerMessage)
            {
                json.ResetWrittenCount();
                QuoteJson.WriteArray(CollectionsMarshal.AsSpan(own).Slice(start, int.Min(QuotesPerMessage, own.Count - start)), json);
                records.Add(new() { Key = Encoding.UTF8.GetBytes(underlying), Value = json.WrittenSpan.ToArray() });
            }
        }

        return records;
    }
}
