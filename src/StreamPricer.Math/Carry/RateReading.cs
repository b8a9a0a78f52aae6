using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>What one expiry's quotes alone say of its rate.</summary>
/// <param name="Parity">The fit of forward and discount to the pairs, if it is usable.</param>
/// <param name="Rate">The zero rate.</param>
/// <param name="Scattered">Whether the pairs agree so badly that they had to be widened many times over.</param>
/// <param name="American">The pairs that were fitted, if early exercise had to be taken out of them.</param>
internal readonly record struct RateReading(ParityFit? Parity, Belief Rate, bool Scattered, AmericanTrial? American)
{
    private const double HintYieldError = 0.03;
    private const double HintSpotError = 0.004;

    /// <summary>No premiums are linear over a longer step of the log forward.</summary>
    private const double LongestStep = 0.1;

    /// <summary>The forward before the rates are smoothed; not positive unless <see cref="WithHint"/> has found one.</summary>
    public double RoughForward { get; private init; }

    public int Agreeing => Parity?.Agreeing ?? 0;

    /// <summary>Whether the early-exercise premiums that the line was fitted with still hold at that line.</summary>
    public bool IsSettled => American is null || Parity is not { } fit || American.Parity.Covers(fit.Line);

    /// <param name="expiry">The expiry.</param>
    /// <param name="rateIsKnown">Whether its discount is held, so that only the forward is fitted.</param>
    /// <param name="american">Its trial carry, if it has American pairs.</param>
    public static RateReading Of(in ExpiryMarket expiry, bool rateIsKnown, AmericanTrial? american)
    {
        var none = new RateReading(null, default, false, american);
        if (expiry.Pairs.All.IsEmpty)
            return none;

        double discount = double.Exp(expiry.LogDiscount), years = expiry.Years;
        var trial = new ParityLine(expiry.Pairs.PrepaidNearTheMoney(discount), discount);
        if (american is not null && !(trial = american.Linearize(expiry, trial)).IsSound)
            return none;

        var pairs = none.PairsOf(expiry);
        var start = ParityConsensus.Find(pairs, expiry.Pairs.Money, trial, rateIsKnown ? 0 : RateCurve.MaxRate * years, out bool scattered);
        var fit = ParityFit.Solve(pairs, start, rateIsKnown ? 0 : start.Discount * RateCurve.PriorError * years);
        if (!none.Allows(fit))
            return none;

        double perRate = fit.Line.Discount * years;
        var change = new Belief(fit.DiscountPrecision * perRate * perRate, -fit.DiscountPull * perRate);
        var own = change.Shifted(-double.Log(fit.Line.Discount) / years);
        bool tells = !rateIsKnown && fit.Agreeing > 1 && own.Precision is > 1e-6 and < 1e30 && double.IsFinite(own.Weighted);
        return new RateReading(fit, tells ? own : default, scattered, american);
    }

    /// <summary>Pairs that are mostly exercise values hardly answer the forward, so their line can lead anywhere.</summary>
    public bool Allows(in ParityFit fit) =>
        fit.IsUsable && (American is null || double.Abs(double.Log(fit.Line.Forward / American.Parity.Trial.Forward)) < LongestStep);

    public Span<ParityPair> PairsOf(in ExpiryMarket expiry) => American is null ? expiry.Pairs.All : American.Parity.Pairs;

    /// <summary>
    /// With no slope to go by, the forward's lead over the spot hints at the rate, but for a yield and a stale spot.
    /// With no spot either, its lead over an earlier expiry's <see cref="RoughForward"/> does.
    /// </summary>
    public RateReading WithHint(in ExpiryMarket expiry, (double Forward, double Years) earlier)
    {
        double forward = Parity?.Line.Forward ?? double.Exp(WingJoin.LogForward(expiry, double.Exp(expiry.LogDiscount)).Mean);
        var (level, since) = expiry.Source.Spot is { } spot ? (spot, 0) : earlier;
        double owed = expiry.Terms.DividendValue(expiry.Years, 0) - expiry.Terms.DividendValue(since, 0);
        double rate = double.Log(forward / (level - owed)) / (expiry.Years - since);
        return this with
        {
            RoughForward = forward,
            Rate = !Rate.IsKnown && double.Abs(rate) < RateCurve.MaxRate
                ? Belief.Of(rate, double.Hypot(HintYieldError, HintSpotError / (expiry.Years - since)))
                : Rate,
        };
    }
}
