using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.Exchanges;

/// <summary>What a connection to an exchange reports, in the same terms for every exchange.</summary>
internal abstract record FeedEvent
{
    /// <summary>The websocket is open.</summary>
    public sealed record Opened : FeedEvent;

    /// <summary>An option's quote, its withdrawal, or an index as the spot.</summary>
    public sealed record Quoted(Quote Quote) : FeedEvent;

    /// <summary>The exchange answered a request at this time of its own, so what it had sent before has arrived.</summary>
    public sealed record Answered(DateTimeOffset Time) : FeedEvent;

    /// <summary>Every listed option is subscribed to, and has had the time to give its first quote.</summary>
    public sealed record Synchronised : FeedEvent;

    /// <summary>All the underlyings whose trading the exchange has frozen.</summary>
    public sealed record Locked(IReadOnlySet<string> Underlyings) : FeedEvent;

    /// <summary>A frame that was skipped.</summary>
    public sealed record BadFrame(Fault Fault) : FeedEvent;

    /// <summary>The exchange turned down a part of what was asked, and the rest goes on.</summary>
    public sealed record Refused(string Cause) : FeedEvent;

    /// <summary>The connection ended, or could not be made.</summary>
    public sealed record Lost(Exception Cause) : FeedEvent;
}

/// <summary>Ends a connection, after which another is tried. The message says why, in plain words.</summary>
internal sealed class FeedException(string message, Exception? cause = null) : Exception(message, cause);
