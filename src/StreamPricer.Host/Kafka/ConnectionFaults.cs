namespace StreamPricer.Host.Kafka;

/// <summary>
/// Says why a client gets no answer. Every cause fails a request alike, and only librdkafka's notes on its connections differ.
/// </summary>
internal sealed class ConnectionFaults
{
    private volatile string? cause;
    private volatile bool hasAnswered;

    /// <summary>Takes a note of a failed connection, which ends with the state that it had reached.</summary>
    public void Note(string failure)
    {
        // With one broker down and the others refusing us, the refusal is what matters.
        if (Meaning(failure) is { } meaning)
            cause = $"{meaning} ({failure[(failure.IndexOf("]: ", StringComparison.Ordinal) is >= 0 and var thread ? thread + 3 : 0)..]})";
    }

    public void Clear() => (cause, hasAnswered) = (null, true);

    public string Explain(string? brokers, string failure) => cause ?? $"no broker answers at {brokers} ({failure})";

    private string? Meaning(string failure)
    {
        if (Says("certificate verify failed"))
            return "the brokers' certificate is not trusted: check ssl.ca.location and the brokers' host names";
        if (Says("SASL ") && Says("in state AUTH"))
            return "the brokers refuse the login: check sasl.mechanism, sasl.username and sasl.password";

        // A broker that is going down hangs up too, so these are believed only of one that has never answered.
        return hasAnswered || Says("imed out") ? null
            : Says("in state SSL_HANDSHAKE") ? "the TLS handshake fails: the brokers may not speak TLS, or may want a client certificate"
            : Says("in state APIVERSION_QUERY") ? "the brokers hang up at once, as they do when they expect TLS: check security.protocol"
            : Says("in state UP") ? "the brokers hang up at the first request, as they do when they expect a login: check security.protocol"
            : null;

        bool Says(string words) => failure.Contains(words, StringComparison.Ordinal);
    }
}
