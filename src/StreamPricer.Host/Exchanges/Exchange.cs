namespace StreamPricer.Host.Exchanges;

/// <summary>An exchange whose public quotes can be followed.</summary>
/// <param name="Name">Its name on the command line.</param>
/// <param name="Url">Its websocket.</param>
/// <param name="Currencies">What is followed when nobody says.</param>
/// <param name="NewProtocol">Makes the state of one connection.</param>
internal sealed record Exchange(string Name, Uri Url, IReadOnlyList<string> Currencies, Func<Feed, IExchangeProtocol> NewProtocol)
{
    public static IReadOnlyList<Exchange> All { get; } =
    [
        Deribit.Exchange,
    ];
}

/// <summary>
/// An exchange's side of one connection: frames in, requests and events out. It does no I/O, and is called on one thread at a time.
/// It must ask something every few seconds and report each <see cref="FeedEvent.Answered"/>, or the connection is taken for dead.
/// </summary>
internal interface IExchangeProtocol
{
    /// <summary>The request to send now, if one is due. It is called after every frame, and many times a second.</summary>
    byte[]? NextRequest();

    /// <summary>Appends what a frame says. Bad bytes never throw.</summary>
    /// <exception cref="FeedException">The connection is of no more use.</exception>
    /// <exception cref="Shell.BadInputException">The exchange has none of what was asked for.</exception>
    void Read(Frame frame, List<FeedEvent> events);
}
