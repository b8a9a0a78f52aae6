using System.Runtime.CompilerServices;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Carry;

/// <summary>Reads an expiry's quotes: its call-put pairs, and what kind of quotes they are.</summary>
internal sealed class ParityPairs
{
    private ParityPair[] pairs = [];
    private int count;

    /// <summary>By rising strike.</summary>
    public Span<ParityPair> All => pairs.AsSpan(0, count);

    /// <summary>How many quotes have a side.</summary>
    public int LiveQuotes { get; private set; }

    /// <summary>Whether most premiums are in coins.</summary>
    public bool InCoins { get; private set; }

    public bool HasAmerican { get; private set; }

    /// <summary>The smallest spread, as a share of its ask: a relative change of prices far below this goes unnoticed.</summary>
    public double FinestSpread { get; private set; }

    /// <summary>The smallest spread in cash, which is seldom far from a tick.</summary>
    public double TightestSpread { get; private set; }

    /// <summary>The share of the pairs whose call is the dearer, which finds the money even if some of them are wrong.</summary>
    public double Money { get; private set; }

    /// <summary>A first, robust reading of the pairs as European ones.</summary>
    public double PrepaidNearTheMoney(double discount) => ParityConsensus.Prepaid(All, Money, discount);

    public void Read(ExpiryQuotes source)
    {
        var quotes = source.Quotes;
        var found = Buffers.Take(ref pairs, quotes.Length / 2);
        int live = 0, coins = 0, american = 0, paired = 0, below = 0;
        double finest = 1, tightest = double.PositiveInfinity;
        for (int i = 0; i < quotes.Length; i++)
        {
            ref readonly var put = ref quotes[i];
            if (put.IsWithdrawal)
                continue;
            live++;
            coins += put.Contract.Premium == PremiumUnit.Underlying ? 1 : 0;
            american += put.Contract.Exercise == ExerciseStyle.American ? 1 : 0;
            if (!put.IsBounded)
                continue;
            double spread = put.Ask - put.Bid;
            if (spread < finest * put.Ask && spread > 0)
                finest = spread / put.Ask;
            tightest = double.MinNative(tightest, CashSpread(put));
            if (i == 0 || quotes[i - 1].Contract.Strike != put.Contract.Strike)
                continue;

            ref readonly var call = ref quotes[i - 1];
            if (call.IsBounded && call.Bid + put.Bid > 0 && TryPair(call, put, ref found[paired]))
            {
                below += found[paired].Value > (found[paired].Shares - 1) * found[paired].Bonds ? 1 : 0;
                found[paired++].Index = i - 1;
            }
        }

        Money = paired == 0 ? 0 : (double)below / paired;
        (count, LiveQuotes, InCoins, HasAmerican) = (paired, live, 2 * coins > live, american > 0);
        (FinestSpread, TightestSpread) = (finest, tightest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryPair(in OptionQuote call, in OptionQuote put, ref ParityPair pair)
    {
        (pair.Value, pair.Shares, pair.Bonds, pair.HalfWidth) = (0, 1, put.Contract.Strike, 0);
        double coinWidth = Add(call, 1, ref pair) + Add(put, -1, ref pair);
        if (coinWidth > 0)
            pair.HalfWidth += coinWidth * pair.Prepaid(1);
        pair.TighterHalf = double.MinNative(CashSpread(call), CashSpread(put)) / 2;

        // A put is worth less than its strike and a call less than a coin, whatever the forward.
        return pair.Shares > 0 && pair.Value > -2 * pair.Bonds && pair.HalfWidth is >= 0 and < double.MaxValue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double CashSpread(in OptionQuote quote) =>
        (quote.Ask - quote.Bid) * (quote.Contract.Premium == PremiumUnit.Cash ? 1 : quote.Contract.Strike);

    /// <returns>The half spread, if it is in coins.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Add(in OptionQuote quote, int sign, ref ParityPair pair)
    {
        double half = (quote.Ask - quote.Bid) / 2, mid = quote.Bid + half;
        if (quote.Contract.Premium == PremiumUnit.Underlying)
        {
            pair.Shares -= sign * mid;
            return half;
        }

        pair.Value += sign * mid;
        pair.HalfWidth += half;
        return 0;
    }
}
