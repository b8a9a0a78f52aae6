using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Carry;

/// <summary>An expiry's ln(forward / spot), from earlier fits.</summary>
internal delegate Belief RememberedBasis(DateTimeOffset expiry, DateTimeOffset now);

/// <summary>
/// Finds the forwards that parity does not give. The logarithm of a prepaid forward, with the known dividends added back and
/// over its own reference spot, is taken for a random walk with drift, which starts near zero if there is a spot.
/// </summary>
/// <param name="remembered">Stands in for the walk while no expiry has a forward of its own, as after a gap in the feed.</param>
internal sealed class ForwardCurve(RememberedBasis? remembered)
{
    private const double SpotError = 0.003;
    private const double YieldError = 0.05;
    private const double Roughness = 0.006 * 0.006;
    private const double SeparateFutureError = 0.1;

    /// <summary>In-the-money quotes move a borrowed forward by at most this many of its errors.</summary>
    private const double Leash = 2.5;

    private const string SpotAlone = "no call and put imply a forward, so it rests on the spot alone";
    private const string Loose = "the quotes leave the forward uncertain by over 1%";

    private RandomWalk.Node[] nodes = [];
    private ForwardEstimate[] forwards = [];

    /// <returns>Each expiry's forward, valid until the next call; none at all if parity gives them all.</returns>
    public ReadOnlySpan<ForwardEstimate> Fill(ReadOnlySpan<ExpiryCarry> expiries, bool separateFutures)
    {
        bool needed = false, anyOwn = false;
        double? anySpot = null;
        foreach (var expiry in expiries)
        {
            needed |= expiry.OwnForward.Alone is null;
            anyOwn |= expiry.OwnForward.LogForward.IsKnown;
            anySpot ??= expiry.Source.Spot;
        }

        if (!needed)
            return [];
        var walk = separateFutures ? default : Walk(expiries, anySpot);
        var found = Buffers.Take(ref forwards, expiries.Length);
        for (int i = 0; i < expiries.Length; i++)
        {
            var expiry = expiries[i];
            bool hasOwn = expiry.OwnForward.LogForward.IsKnown;
            found[i] = expiry.OwnForward.Alone ?? (expiry.Pairs.LiveQuotes == 0 ? default
                : separateFutures ? Settle(expiry, hasOwn ? default : SpotAsFuture(expiry), fromSpot: !hasOwn)
                : Settle(expiry, (anyOwn ? null : Recall(expiry)) ?? LogForward(expiry, walk[i + 1].Others, anySpot), fromSpot: !anyOwn));
        }

        return found;
    }

    private static double Level(ExpiryCarry expiry, double? anySpot) => expiry.Source.Spot ?? anySpot ?? 1;

    private static Belief SpotAsFuture(ExpiryCarry expiry) =>
        expiry.Source.Spot is { } spot ? Belief.Of(double.Log(spot), SeparateFutureError) : default;

    private static ForwardEstimate Settle(ExpiryCarry expiry, Belief others, bool fromSpot)
    {
        // The expiry's own wings overrule neighbours that they flatly contradict.
        var own = expiry.OwnForward.LogForward;
        double gap = own.Mean - others.Mean;
        if (own.IsKnown && others.IsKnown)
            others = others.Blurred(double.Max(gap * gap - 9 * (own.Variance + others.Variance), 0));

        var belief = own + others;
        double forward = double.Exp(belief.Mean), error = double.Min(double.Sqrt(belief.Variance), 1);
        if (forward is not (> 1e-150 and < 1e150))
            return default;
        if (!own.IsKnown)
            forward = WithinIntrinsicBounds(expiry.Source.Quotes, forward, expiry.Discount, Leash * error);
        return new ForwardEstimate(forward, error, fromSpot ? SpotAlone : error > ForwardReading.LooseError ? Loose : null);
    }

    /// <summary>No option is worth less than its intrinsic value, so deep calls cap the forward and deep puts floor it.</summary>
    private static double WithinIntrinsicBounds(ReadOnlySpan<OptionQuote> quotes, double forward, double discount, double reach)
    {
        double lowest = forward * double.Exp(-reach), highest = forward * double.Exp(reach), cap = forward, floor = forward;
        foreach (ref readonly var quote in quotes)
        {
            if (!quote.IsTwoSided)
                continue;
            double sign = quote.Contract.Type == OptionType.Call ? 1 : -1, mid = sign * (quote.Bid + quote.Ask) / 2;
            double strike = quote.Contract.Strike;
            double bound = quote.Contract.Premium == PremiumUnit.Cash ? strike + mid / discount : strike / (1 - mid);
            if (bound >= lowest && bound <= highest)
                (cap, floor) = sign > 0 ? (double.Min(cap, bound), floor) : (cap, double.Max(floor, bound));
        }

        return cap < forward && floor > forward ? forward : cap < forward ? cap : floor;
    }

    private Belief? Recall(ExpiryCarry expiry) =>
        expiry.Source is { Spot: { } spot } source
            && remembered?.Invoke(source.Expiry, source.NewestTime) is { IsKnown: true } basis
            ? basis.Shifted(double.Log(spot))
            : null;

    private Span<RandomWalk.Node> Walk(ReadOnlySpan<ExpiryCarry> expiries, double? anySpot)
    {
        var walk = Buffers.Take(ref nodes, expiries.Length + 1);
        walk[0] = new RandomWalk.Node { Reading = anySpot is null ? default : Belief.Of(0, SpotError) };
        for (int i = 0; i < expiries.Length; i++)
        {
            walk[i + 1].StepVariance = Roughness * (expiries[i].Market.Years - (i == 0 ? 0 : expiries[i - 1].Market.Years));
            walk[i + 1].Reading = Reading(expiries[i], anySpot);
        }

        var (drift, first, last) = Drift(walk, expiries);
        for (int i = 0; i < expiries.Length; i++)
            walk[i + 1].Reading = walk[i + 1].Reading.Shifted(-drift.Mean * expiries[i].Market.Years);
        RandomWalk.Smooth(walk);
        for (int i = 0; i < expiries.Length; i++)
        {
            double years = expiries[i].Market.Years, beyond = double.Max(0, double.Max(first - years, years - last));
            walk[i + 1].Others = walk[i + 1].Others.Shifted(drift.Mean * years).Blurred(drift.Variance * beyond * beyond);
        }

        return walk;
    }

    /// <summary>The slope of a weighted line through the readings, and the years of the first and the last of them.</summary>
    private static (Belief Drift, double First, double Last) Drift(ReadOnlySpan<RandomWalk.Node> walk, ReadOnlySpan<ExpiryCarry> expiries)
    {
        var equations = new NormalEquations(stackalloc double[2 * 3], 2);
        equations.Add([0, 1], 0, 1 / (YieldError * YieldError));
        double first = double.PositiveInfinity, last = 0;
        for (int i = 0; i < walk.Length; i++)
        {
            if (!walk[i].Reading.IsKnown)
                continue;
            last = i == 0 ? 0 : expiries[i - 1].Market.Years;
            first = double.Min(first, last);
            equations.Add([1, last], walk[i].Reading.Mean, walk[i].Reading.Blurred(Roughness * last).Precision);
        }

        Span<double> line = [0, 0];
        double variance = equations.Solve(line);
        return variance > 0 && double.IsFinite(line[1])
            ? (Belief.Of(line[1], double.Sqrt(variance)), first, last)
            : (Belief.Of(0, YieldError), 0, 0);
    }

    private static Belief Reading(ExpiryCarry expiry, double? anySpot)
    {
        var own = expiry.OwnForward.LogForward;
        if (!own.IsKnown)
            return default;
        double prepaid = double.Exp(own.Mean) * expiry.Discount + expiry.Market.DividendsOwed;
        return Belief.Of(double.Log(prepaid) - double.Log(Level(expiry, anySpot)), double.Sqrt(own.Variance));
    }

    /// <summary>The inverse of <see cref="Reading"/>.</summary>
    private static Belief LogForward(ExpiryCarry expiry, Belief reading, double? anySpot)
    {
        double prepaid = double.Exp(reading.Mean) * Level(expiry, anySpot) - expiry.Market.DividendsOwed;
        return prepaid is > 0 and < double.MaxValue
            ? Belief.Of(double.Log(prepaid / expiry.Discount), double.Sqrt(reading.Variance))
            : default;
    }
}
