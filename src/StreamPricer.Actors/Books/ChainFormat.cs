using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Actors.Books;

/// <summary>
/// A chain as it lies in a checkpoint: every bit of every quote, withdrawals included, little-endian. The spots at which they were sent
/// come last. Without them, as in older checkpoints, each expiry's spot as of its newest quote serves.
/// </summary>
internal static class ChainFormat
{
    private const int PutFlag = 1;
    private const int AmericanFlag = 2;
    private const int CoinsFlag = 4;

    public static byte[] Write(OptionChain chain)
    {
        const int fixedBytes = 24, bytesPerExpiry = 20, bytesPerQuote = 33, bytesPerSpot = 16;
        var spots = chain.Spots.Needed(chain.Expiries);
        byte[] bytes = new byte[
            fixedBytes + (chain.Expiries.Count * bytesPerExpiry) + (chain.Count * bytesPerQuote) + (spots.Count * bytesPerSpot)];
        using var writer = new BinaryWriter(new MemoryStream(bytes));
        writer.Write(chain.Spot ?? 0);
        writer.Write(chain.SpotTime.UtcTicks);
        writer.Write(chain.Expiries.Count);
        foreach (var expiry in chain.Expiries)
        {
            writer.Write(expiry.Expiry.UtcTicks);
            writer.Write(chain.Spots.At(expiry.NewestTime) ?? 0);
            writer.Write(expiry.Quotes.Length);
            foreach (ref readonly var quote in expiry.Quotes)
            {
                writer.Write(Flags(quote.Contract));
                writer.Write(quote.Contract.Strike);
                writer.Write(quote.Bid);
                writer.Write(quote.Ask);
                writer.Write(quote.Time.UtcTicks);
            }
        }

        writer.Write(spots.Count);
        foreach (var (ticks, price) in spots)
        {
            writer.Write(ticks);
            writer.Write(price);
        }

        return bytes;
    }

    public static OptionChain Read(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        var chain = new OptionChain();
        var (spot, spotTime) = (ReadPrice(reader), ReadInstant(reader));
        List<SpotPrint> spots = [];
        for (int expiries = reader.ReadInt32(); expiries > 0; expiries--)
        {
            var expiry = ReadInstant(reader);
            double? expirySpot = ReadPrice(reader);
            for (int quotes = reader.ReadInt32(); quotes > 0; quotes--)
            {
                var contract = Contract(expiry, reader.ReadByte(), reader.ReadDouble());
                chain.Set(new OptionQuote(contract, reader.ReadDouble(), reader.ReadDouble(), ReadInstant(reader)));
            }

            if (expirySpot is { } then && chain.Expiries[^1].NewestTime <= spotTime)
                spots.Add(new(chain.Expiries[^1].NewestTime.UtcTicks, then));
        }

        if (reader.BaseStream.Position < bytes.Length)
            spots = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => new SpotPrint(reader.ReadInt64(), reader.ReadDouble()))];
        chain.RestoreSpots(spots, spot, spotTime);
        return chain;
    }

    private static byte Flags(in OptionContract contract) => (byte)(
        (contract.Type == OptionType.Put ? PutFlag : 0)
        | (contract.Exercise == ExerciseStyle.American ? AmericanFlag : 0)
        | (contract.Premium == PremiumUnit.Underlying ? CoinsFlag : 0));

    private static OptionContract Contract(DateTimeOffset expiry, byte flags, double strike) => new(
        expiry,
        strike,
        (flags & PutFlag) != 0 ? OptionType.Put : OptionType.Call,
        (flags & AmericanFlag) != 0 ? ExerciseStyle.American : ExerciseStyle.European,
        (flags & CoinsFlag) != 0 ? PremiumUnit.Underlying : PremiumUnit.Cash);

    private static double? ReadPrice(BinaryReader reader) => reader.ReadDouble() is > 0 and var price ? price : null;

    private static DateTimeOffset ReadInstant(BinaryReader reader) => new(reader.ReadInt64(), TimeSpan.Zero);
}
