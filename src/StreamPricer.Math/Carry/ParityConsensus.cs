using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>Finds the parity line that most pairs agree with, however wrong the others are: the start of <see cref="ParityFit"/>.</summary>
internal static class ParityConsensus
{
    private const int NearMoney = 9;
    private const int Samples = 14;
    private const double ClearMajority = 0.85;

    // Pairs are scattered when they typically miss by so many half widths, and by this share of the forward.
    private const double Scatter = 3;
    private const double ScatterOfForward = 1e-3;

    /// <summary>Also widens the pairs that are tighter than they agree.</summary>
    /// <param name="pairs">At least one, by rising strike.</param>
    /// <param name="money">The share of them that lie below the money.</param>
    /// <param name="line">The line to try first.</param>
    /// <param name="reach">How far the discount's logarithm may lie from that line's.</param>
    /// <param name="scattered">Whether the pairs agree so badly that they had to be widened many times over.</param>
    public static ParityLine Find(Span<ParityPair> pairs, double money, ParityLine line, double reach, out bool scattered)
    {
        scattered = false;
        var near = NearTheMoney(pairs, money);
        WidenLocked(pairs, money, line.Prepaid);
        if (Support(pairs, line) >= ClearMajority * pairs.Length)
            return line;

        line = Search(pairs, line, reach);
        Span<double> misses = stackalloc double[near.Length];
        for (int i = 0; i < near.Length; i++)
            misses[i] = double.Abs(near[i].Residual(line)) - near[i].HalfWidth;
        double miss = Robust.Median(misses);
        scattered = miss > Scatter * near[near.Length / 2].HalfWidth && miss > ScatterOfForward * line.Prepaid;
        Widen(pairs, miss);
        return line;
    }

    /// <summary>The median of the prepaid forwards that the pairs nearest the money imply.</summary>
    public static double Prepaid(Span<ParityPair> pairs, double money, double discount)
    {
        var near = NearTheMoney(pairs, money);
        Span<double> values = stackalloc double[near.Length];
        for (int i = 0; i < near.Length; i++)
            values[i] = near[i].Prepaid(discount);
        return Robust.Median(values);
    }

    /// <summary>Gives every pair at least one usual quote's width, so that a locked one does not outweigh all others.</summary>
    public static void WidenLocked(Span<ParityPair> pairs, double money, double prepaid)
    {
        var near = NearTheMoney(pairs, money);
        Span<double> widths = stackalloc double[near.Length];
        for (int i = 0; i < near.Length; i++)
            widths[i] = near[i].TighterHalf;
        Widen(pairs, double.Max(Robust.Median(widths), 1e-7 * double.Abs(prepaid)));
    }

    private static Span<ParityPair> NearTheMoney(Span<ParityPair> pairs, double money)
    {
        int length = int.Min(NearMoney, pairs.Length);
        return pairs.Slice(int.Clamp((int)(money * pairs.Length + 0.5) - length / 2, 0, pairs.Length - length), length);
    }

    private static void Widen(Span<ParityPair> pairs, double floor)
    {
        foreach (ref var pair in pairs)
        {
            if (pair.HalfWidth < floor)
                pair.HalfWidth = floor;
        }
    }

    /// <summary>Tries the lines through one or two of an even sample of the pairs.</summary>
    private static ParityLine Search(ReadOnlySpan<ParityPair> pairs, ParityLine start, double reach)
    {
        double lowest = start.Discount * double.Exp(-reach), highest = start.Discount * double.Exp(reach);
        int samples = int.Min(Samples, pairs.Length);
        var (best, most) = (start, Support(pairs, start));
        for (int i = 0; i < samples; i++)
        {
            ref readonly var first = ref pairs[(2 * i + 1) * pairs.Length / (2 * samples)];
            for (int j = i; j < (reach > 0 ? samples : i + 1); j++)
            {
                ref readonly var second = ref pairs[(2 * j + 1) * pairs.Length / (2 * samples)];
                double discount = j == i
                    ? start.Discount
                    : (first.Value * second.Shares - second.Value * first.Shares)
                        / (second.Bonds * first.Shares - first.Bonds * second.Shares);
                if (!(discount >= lowest && discount <= highest))
                    continue;

                // Any two pairs agree on some line, so a new slope has to win more than the pair that sets it.
                var line = new ParityLine(first.Prepaid(discount), discount);
                double support = Support(pairs, line) - (j == i ? 0 : 0.5);
                if (support > most && line.Prepaid > 0)
                    (best, most) = (line, support);
            }
        }

        return best;
    }

    /// <summary>The number of pairs whose bounds the line meets, with part marks for near misses.</summary>
    private static double Support(ReadOnlySpan<ParityPair> pairs, in ParityLine line)
    {
        double support = 0;
        foreach (ref readonly var pair in pairs)
        {
            double miss = pair.Residual(line) / pair.HalfWidth;
            miss *= miss;
            support += 1 / (1 + miss * miss / 4);
        }

        return support;
    }
}
