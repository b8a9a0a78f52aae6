using System.Text;
using System.Text.Json;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Decoders;

/// <summary>
/// Decodes Deribit's <c>ticker</c> frames: a subscription's notification, the answer to <c>public/ticker</c>, or the bare data.
/// Each gives the option's best bid and ask, and the index as the spot.
/// </summary>
internal sealed class DeribitDecoder(Conventions conventions) : IQuoteDecoder
{
    private const string NotTicker = "not an option's ticker";

    private readonly TextCache<Instrument?> instruments = new();

    public void Decode(ReadOnlySpan<byte> message, List<Quote> quotes, List<QuoteRejection> rejections)
    {
        Fault? fault;
        try
        {
            fault = message.Length > QuoteLimits.MessageBytes ? Fault.TooLarge(message.Length) : Add(Read(message), quotes);
        }
        catch (JsonException bad)
        {
            bool deep = bad.Message.Contains("depth", StringComparison.Ordinal)
                && bad.Message.Contains("exceeded", StringComparison.Ordinal);
            fault = deep
                ? new Fault("too deep", $"it nests past the limit of {QuoteLimits.Depth} levels")
                : new Fault(QuoteJsonDecoder.NotJson, $"it is malformed at byte {bad.BytePositionInLine}");
        }

        if (fault is not null)
            rejections.Add(QuoteRejection.OfMessage(fault));
    }

    private static Ticker Read(ReadOnlySpan<byte> message)
    {
        var reader = new Utf8JsonReader(message, new JsonReaderOptions { MaxDepth = QuoteLimits.Depth });
        var ticker = default(Ticker);
        while (reader.Read())
        {
            if (reader.TokenType != JsonTokenType.PropertyName)
                continue;
            var name = reader.ValueSpan;
            reader.Read();
            var value = reader.TokenType == JsonTokenType.Null ? "0"u8 : reader.ValueSpan;
            if (name.SequenceEqual("instrument_name"u8))
            {
                ticker.Name = value;
                ticker.Names++;
            }
            else if (name.SequenceEqual("timestamp"u8))
                ticker.Time = value;
            else if (name.SequenceEqual("best_bid_price"u8))
                ticker.Bid = value;
            else if (name.SequenceEqual("best_ask_price"u8))
                ticker.Ask = value;
            else if (name.SequenceEqual("index_price"u8))
                ticker.Index = value;
        }

        return ticker;
    }

    private Fault? Add(Ticker ticker, List<Quote> quotes)
    {
        // An incremental ticker leaves out the side that did not change, which must not be taken for a withdrawal.
        if (ticker.Names != 1 || ticker.Bid.IsEmpty || ticker.Ask.IsEmpty)
            return new Fault(NotTicker, "expected one instrument_name with best_bid_price and best_ask_price");
        if (!instruments.TryGet(ticker.Name, out var instrument))
            instruments.Add(ticker.Name, instrument = InstrumentNamed(Encoding.UTF8.GetString(ticker.Name)));
        if (instrument is null)
            return new Fault(NotTicker, $"{Fault.Show(ticker.Name)} is not an option");
        if (!PlainNumber.TryParse(ticker.Time, out double milliseconds) || milliseconds is < 1e12 or > 7e12)
            return Fault.Of("time", ticker.Time, "a timestamp in milliseconds since 1970");
        if (!PlainNumber.TryParse(ticker.Bid, out double bid) || bid < 0)
            return Fault.Of("bid", ticker.Bid, "a price of 0 or more");
        if (!PlainNumber.TryParse(ticker.Ask, out double ask) || ask < 0)
            return Fault.Of("ask", ticker.Ask, "a price of 0 or more");

        var time = DateTimeOffset.FromUnixTimeMilliseconds((long)milliseconds);
        if (PlainNumber.TryParse(ticker.Index, out double index) && index > 0)
            quotes.Add(new Quote(time, instrument.Underlying, null, index, index));
        quotes.Add(new Quote(time, instrument.Underlying, instrument.Contract, bid, ask));
        return null;
    }

    private Instrument? InstrumentNamed(string name)
    {
        if (OptionSymbol.Read(name) is not { Scheme: SymbolScheme.Deribit } symbol)
            return null;
        var listing = conventions.Find(symbol.Root) ?? Listing.Deribit(symbol.Root);
        var contract = new OptionContract(
            listing.SettlementOn(symbol.Expiry), symbol.Strike, symbol.Type, listing.Exercise, listing.Premium);
        return new Instrument(listing.Underlying, contract);
    }

    private sealed record Instrument(string Underlying, OptionContract Contract);

    private ref struct Ticker
    {
        public ReadOnlySpan<byte> Name, Time, Bid, Ask, Index;
        public int Names;
    }
}
