using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Actors.Messages;

/// <summary>The strikes of one expiry that have a quote, rising. The same object serves for as long as they stay the same.</summary>
internal sealed record ListedStrikes(DateTimeOffset Expiry, double[] Strikes, ExerciseStyle Exercise, PremiumUnit Premium)
{
    /// <summary>Lists every expiry of a chain, reusing what has not changed since <paramref name="before"/>.</summary>
    public static ListedStrikes[] Of(OptionChain chain, ListedStrikes[] before)
    {
        var listed = new ListedStrikes[chain.Expiries.Count];
        for (int i = 0, old = 0; i < listed.Length; i++)
        {
            var expiry = chain.Expiries[i];
            while (old < before.Length && before[old].Expiry < expiry.Expiry)
                old++;
            listed[i] = Of(expiry, old < before.Length && before[old].Expiry == expiry.Expiry ? before[old] : null);
        }

        return listed;
    }

    private static ListedStrikes Of(ExpiryQuotes expiry, ListedStrikes? before)
    {
        const int mostOnStack = 2048;
        var quotes = expiry.Quotes;
        var strikes = quotes.Length <= mostOnStack ? stackalloc double[quotes.Length] : new double[quotes.Length];
        int count = 0, americanLead = 0, coinLead = 0;
        foreach (ref readonly var quote in quotes)
        {
            if (quote.IsWithdrawal)
                continue;
            americanLead += quote.Contract.Exercise == ExerciseStyle.American ? 1 : -1;
            coinLead += quote.Contract.Premium == PremiumUnit.Underlying ? 1 : -1;
            if (count == 0 || strikes[count - 1] != quote.Contract.Strike)
                strikes[count++] = quote.Contract.Strike;
        }

        var exercise = americanLead > 0 ? ExerciseStyle.American : ExerciseStyle.European;
        var premium = coinLead > 0 ? PremiumUnit.Underlying : PremiumUnit.Cash;
        return before?.Exercise == exercise && before.Premium == premium && strikes[..count].SequenceEqual(before.Strikes)
            ? before
            : new ListedStrikes(expiry.Expiry, strikes[..count].ToArray(), exercise, premium);
    }
}
