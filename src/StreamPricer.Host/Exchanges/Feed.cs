using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;

namespace StreamPricer.Host.Exchanges;

/// <summary>What to follow, and where.</summary>
internal sealed record Feed(Exchange Exchange, Uri Url, IReadOnlyList<string> Currencies)
{
    public Conventions Conventions { get; init; } = Conventions.Default;

    public TimeSpan ClockSkew { get; init; } = new PricerLimits().ClockSkew;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>The address without a password or a query, for messages.</summary>
    public string Address => Url.GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped);

    /// <summary>The fault in a time that the pricers would reject, and that would pass to every later quote of its contract.</summary>
    public Fault? Disbelieve(DateTimeOffset time) => time - Clock.GetUtcNow() is var ahead && ahead > ClockSkew
        ? new Fault("ahead of the clock", $"its time is {ahead.TotalSeconds:0} s ahead of this machine's")
        : null;
}
