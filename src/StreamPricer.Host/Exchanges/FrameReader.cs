using System.Net.WebSockets;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Exchanges;

/// <summary>One websocket message.</summary>
/// <param name="Bytes">All of it, or only the start of one that is too large. Valid until the next is read.</param>
/// <param name="Length">How many bytes were sent.</param>
internal readonly record struct Frame(ReadOnlyMemory<byte> Bytes, long Length)
{
    public bool IsWhole => Bytes.Length == Length;
}

/// <summary>Joins a websocket's fragments into messages, and keeps no more of one than a quote message may hold.</summary>
internal sealed class FrameReader(WebSocket socket)
{
    private const int PieceBytes = 64 << 10;

    private readonly byte[] discarded = new byte[PieceBytes];
    private byte[] kept = new byte[PieceBytes];

    /// <exception cref="FeedException">The other end closed the connection.</exception>
    public async Task<Frame> ReadAsync(CancellationToken cancellation)
    {
        for (long length = 0; ;)
        {
            if (length == kept.Length && length < QuoteLimits.MessageBytes)
                Array.Resize(ref kept, int.Min(2 * kept.Length, QuoteLimits.MessageBytes));
            var piece = await socket.ReceiveAsync(length < kept.Length ? kept.AsMemory((int)length) : discarded, cancellation);
            if (piece.MessageType == WebSocketMessageType.Close)
            {
                string words = $"{(int?)socket.CloseStatus} {TerminalText.Safe(socket.CloseStatusDescription ?? "")}".TrimEnd();
                throw new FeedException($"it closed the connection with code {words}");
            }

            length += piece.Count;
            if (piece.EndOfMessage)
                return new Frame(kept.AsMemory(0, (int)long.Min(length, kept.Length)), length);
        }
    }
}
