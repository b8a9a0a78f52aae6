using StreamPricer.Math.American;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>
/// Prices one expiry's sample at trial carries. Each strike's vol is an unknown too, which the out-of-the-money option fixes:
/// miss = (in-the-money quote − price) − (its vega / the other's) × (out-of-the-money quote − price).
/// </summary>
internal sealed class PairPricer(PairSample sample, EarlyExercise rough)
{
    // Bumps, large enough to step over the grid's rounding: of a logarithm, of a deviation, and of a date as a share of its room.
    private const double LogBump = 4e-4;
    private const double DeviationBump = 0.02;
    private const double TimeBump = 0.1;

    /// <summary>A price is near enough linear in the vol over this share of itself.</summary>
    private const double NearShare = 0.05;

    private readonly QuotedPair[] pairs = sample.Pairs;
    private readonly double[] strikes = Array.ConvertAll(sample.Pairs, pair => pair.Strike);

    /// <summary>Those that the last carry's prices led to.</summary>
    private double[]? lastDeviations;

    /// <summary>They only steer the search, so they stand while the carry stays near.</summary>
    private Responses? responses;

    public PairMisses Misses(in ExpiryTerms terms, EventLumps events)
    {
        var path = terms.Path(events);
        var cheap = Array.ConvertAll(pairs, pair => pair.Strike < path.Spot ? OptionType.Put : OptionType.Call);
        var (deviations, prices) = Solved(path, cheap);
        if (responses is null || !terms.IsNear(responses.Terms) || !events.IsNear(responses.Events))
            responses = Respond(terms, events, deviations);

        // With the cheap option's price held, call less put changes by these weights on the two.
        double[] callWeights = new double[pairs.Length], putWeights = new double[pairs.Length], misses = new double[pairs.Length];
        var bands = new VolBand[pairs.Length];
        double[] next = lastDeviations = new double[pairs.Length];
        for (int i = 0; i < pairs.Length; i++)
        {
            var (quote, isCall) = (pairs[i].Of(cheap[i]), cheap[i] == OptionType.Call);
            double callVega = responses.Vegas.Calls[i], putVega = responses.Vegas.Puts[i], vega = isCall ? callVega : putVega;
            double ratio = vega > 1e-6 * pairs[i].HalfWidth ? double.Clamp((isCall ? putVega : callVega) / vega, 0, 2) : 1;
            (callWeights[i], putWeights[i]) = isCall ? (ratio, -1.0) : (1.0, -ratio);
            misses[i] = callWeights[i] * (Mid(pairs[i].Call) - prices.Calls[i]) + putWeights[i] * (Mid(pairs[i].Put) - prices.Puts[i]);

            double price = isCall ? prices.Calls[i] : prices.Puts[i], perPrice = DeviationBump * responses.Deviations[i] / vega;
            bands[i] = new VolBand(
                double.Log(pairs[i].Strike / path.Forward),
                quote.Bid > 0 && vega > 0 ? deviations[i] + (quote.Bid - price) * perPrice : 0,
                deviations[i] + (quote.Ask - price) * perPrice);
            next[i] = deviations[i] + (Mid(quote) - price) * perPrice;
        }

        double[][] slopes = Array.ConvertAll(
            responses.PerLever, each => each.Calls.Select((call, i) => callWeights[i] * call + putWeights[i] * each.Puts[i]).ToArray());
        return new PairMisses(pairs, misses, slopes, MoneyVariance.Of(bands) is { } money ? new(sample.Expiry, money, path) : null);
    }

    private static double Mid(in Chains.OptionQuote quote) => (quote.Bid + quote.Ask) / 2;

    private static (ExpiryTerms Terms, double Bump)? Bumped(in ExpiryTerms terms, Lever lever)
    {
        var paid = terms.Dividends;
        int last = paid.Length - 1;
        double cash = LogBump * terms.Spot, step = double.Min(LogBump, 0.02 * terms.Years);
        double wait = last < 0 ? 0 : -TimeBump * double.Min(paid[0].Years, 14 / 365.0);
        return lever switch
        {
            Lever.LogSpot => (terms with { Spot = terms.Spot * double.Exp(LogBump) }, LogBump),
            Lever.Rate => (terms with { Rate = terms.Rate + step / terms.Years }, step / terms.Years),
            Lever.Borrow => (terms with { Borrow = terms.Borrow + step }, step),
            Lever.LastAmount when last >= 0 => (terms with { Dividends = Moved(last.., 0, cash) }, cash),
            Lever.LastTime when last >= 0 => (terms with { Dividends = Moved(last.., wait, 0) }, wait),
            Lever.EarlierAmounts when last > 0 => (terms with { Dividends = Moved(..last, 0, cash) }, cash),
            Lever.EarlierTimes when last > 0 => (terms with { Dividends = Moved(..last, wait, 0) }, wait),
            _ => null,
        };

        (double, double)[] Moved(Range which, double years, double amount)
        {
            (double Years, double Amount)[] moved = [.. paid];
            foreach (ref var dividend in moved.AsSpan(which))
                dividend = (dividend.Years + years, dividend.Amount + amount);
            return moved;
        }
    }

    private Responses Respond(ExpiryTerms terms, EventLumps events, double[] deviations)
    {
        var here = PricesAt(rough, terms.Path(events), deviations);
        var vegas = Change(terms, [.. deviations.Select(each => each * (1 + DeviationBump))], 1);
        return new(terms, events, deviations, vegas, [.. Enum.GetValues<Lever>().Select(PerUnit)]);

        Prices PerUnit(Lever lever) => Bumped(terms, lever) is var (moved, bump)
            ? Change(moved, deviations, bump)
            : new(new double[pairs.Length], new double[pairs.Length]);

        Prices Change(ExpiryTerms to, double[] at, double unit)
        {
            var prices = PricesAt(rough, to.Path(events), at);
            for (int i = 0; i < pairs.Length; i++)
                (prices.Calls[i], prices.Puts[i]) = ((prices.Calls[i] - here.Calls[i]) / unit, (prices.Puts[i] - here.Puts[i]) / unit);
            return prices;
        }
    }

    /// <summary>The last deviations, while they price the cheap options so nearly that their vegas can make up the rest.</summary>
    private (double[] Deviations, Prices Prices) Solved(in CarryPath path, OptionType[] cheap)
    {
        if (lastDeviations is { } last && Array.TrueForAll(last, deviation => deviation is > 0 and < EarlyExercise.GreatestDeviation))
        {
            var prices = PricesAt(AnchoredPrices.Shared.Exercise, path, last);
            double Miss(int i) => (cheap[i] == OptionType.Call ? prices.Calls : prices.Puts)[i] / Mid(pairs[i].Of(cheap[i])) - 1;
            if (Enumerable.Range(0, pairs.Length).All(i => double.Abs(Miss(i)) < NearShare))
                return (last, prices);
        }

        double[] deviations = Deviations(path, cheap);
        return (deviations, PricesAt(AnchoredPrices.Shared.Exercise, path, deviations));
    }

    private double[] Deviations(in CarryPath path, OptionType[] cheap)
    {
        double[] ks = new double[pairs.Length], values = new double[pairs.Length], deviations = new double[pairs.Length];
        for (int i = 0; i < pairs.Length; i++)
        {
            double moneyness = pairs[i].Strike / path.Forward, ceiling = double.Min(moneyness, 1);
            double price = Mid(pairs[i].Of(cheap[i])) / (path.Discount * path.Forward);
            double value = price - Payoff.Intrinsic(cheap[i], 1, moneyness);
            (ks[i], values[i]) = (double.Log(moneyness), double.Clamp(double.Max(value, 0.01 * price), 1e-12 * ceiling, 0.99 * ceiling));
        }

        UnitBlack.Deviations(ks, values, deviations);
        double lowest = deviations.Min() / 30;
        var solver = AnchoredPrices.Shared;
        solver.Begin(path);
        foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
        {
            SlotPrice[] prices =
            [
                .. Enumerable.Range(0, pairs.Length).Where(i => cheap[i] == type && PairSample.IsEarly(pairs[i].Of(type)))
                    .Select(i => new SlotPrice(i, strikes[i], ks[i], values[i])),
            ];
            solver.Invert(type, prices);
            foreach (var price in prices)
                deviations[price.Slot] = double.Clamp(price.Deviation, lowest, EarlyExercise.GreatestDeviation);
        }

        return deviations;
    }

    private Prices PricesAt(EarlyExercise exercise, CarryPath path, double[] deviations)
    {
        return new(Of(OptionType.Call), Of(OptionType.Put));

        double[] Of(OptionType type)
        {
            double[] values = new double[pairs.Length];
            Span<double> premiums = stackalloc double[pairs.Length];
            exercise.Price(type, path, strikes, deviations, values, premiums, sample.IsAmerican ? null : ExerciseMethod.None);
            for (int i = 0; i < values.Length; i++)
                values[i] += PairSample.IsEarly(pairs[i].Of(type)) ? premiums[i] : 0;
            return values;
        }
    }

    /// <summary>The changes of the prices at a carry: for a bump of the deviations, and for a unit of each <see cref="Lever"/>.</summary>
    private sealed record Responses(ExpiryTerms Terms, EventLumps Events, double[] Deviations, Prices Vegas, Prices[] PerLever);

    /// <summary>In cash.</summary>
    private sealed record Prices(double[] Calls, double[] Puts);
}
