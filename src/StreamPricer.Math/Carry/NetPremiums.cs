using StreamPricer.Math.American;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Carry;

/// <summary>
/// By how much early exercise breaks parity at each strike: the call's premium less the put's, both at the vol that the
/// out-of-the-money one's mid implies.
/// </summary>
internal static class NetPremiums
{
    /// <summary>An anchor may miss a premium by this share of the pair's half width.</summary>
    private const double ErrorShare = 0.03;

    [ThreadStatic]
    private static double[]? numbers;

    /// <param name="quotes">An expiry's quotes.</param>
    /// <param name="pairs">Some of its pairs.</param>
    /// <param name="path">The carry to try.</param>
    /// <param name="net">Gets each pair's net premium, in cash.</param>
    /// <param name="deviations">Gets each pair's deviation.</param>
    /// <param name="anchors">A slot for each quote, if they are kept.</param>
    public static void Evaluate(
        ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<ParityPair> pairs, in CarryPath path, Span<double> net, Span<double> deviations,
        PremiumAnchors? anchors)
    {
        int count = pairs.Length;
        var scratch = Buffers.Take(ref numbers, 2 * count);
        Span<double> ks = scratch[..count], mids = scratch[count..];
        double prepaid = path.Discount * path.Forward;
        for (int i = 0; i < count; i++)
        {
            ref readonly var quote = ref quotes[pairs[i].Index + (int)Cheap(quotes, pairs[i], path)];
            double moneyness = EuropeanBands.Moneyness(quote, 1 / path.Forward);
            var (bid, ask) = EuropeanBands.TimeValues(quote, moneyness, 1 / prepaid);
            double ceiling = double.Min(moneyness, 1);
            (ks[i], mids[i]) = (double.Log(moneyness), double.Clamp((bid + ask) / 2, 1e-12 * ceiling, 0.99 * ceiling));
        }

        UnitBlack.Deviations(ks, mids, deviations);
        net.Clear();

        // The cheap options give the deviations, and their own premiums with them. The others are then priced at those.
        var solver = AnchoredPrices.Shared;
        solver.Begin(path, anchors, quotes.Length);
        foreach (bool cheap in (ReadOnlySpan<bool>)[true, false])
        {
            foreach (var type in (ReadOnlySpan<OptionType>)[OptionType.Call, OptionType.Put])
            {
                if (solver.NeverPays(type))
                    continue;
                var prices = solver.Take(count);
                int taken = 0;
                for (int i = 0; i < count; i++)
                {
                    var option = quotes[pairs[i].Index + (int)type].Contract;
                    bool isCheap = Cheap(quotes, pairs[i], path) == type;
                    if (option.Exercise != ExerciseStyle.American || isCheap != cheap)
                        continue;
                    prices[taken++] = new SlotPrice(pairs[i].Index + (int)type, option.Strike, ks[i], mids[i], deviations[i])
                    {
                        Tolerance = (float)double.MaxNative(PremiumAnchor.Tolerance, ErrorShare * pairs[i].HalfWidth / option.Strike),
                    };
                }

                if (cheap)
                    solver.Invert(type, prices[..taken]);
                else
                    solver.Premiums(type, prices[..taken]);
                for (int i = 0, j = 0; j < taken; i++)
                {
                    if (prices[j].Slot != pairs[i].Index + (int)type)
                        continue;
                    var (_, _, k, value, deviation) = prices[j++];
                    deviations[i] = deviation;
                    net[i] += Payoff.Sign(type) * prepaid * (cheap ? value - UnitBlack.Price(k, deviation) : value);
                }
            }
        }
    }

    /// <summary>The option that gives a pair's vol. From the spot up that is the call, so never one that is exercised at once.</summary>
    public static OptionType Cheap(ReadOnlySpan<OptionQuote> quotes, in ParityPair pair, in CarryPath path) =>
        quotes[pair.Index].Contract.Strike < path.Spot ? OptionType.Put : OptionType.Call;
}
