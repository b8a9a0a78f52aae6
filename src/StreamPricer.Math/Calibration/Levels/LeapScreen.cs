using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>
/// Finds the fresh quotes of one expiry that leapt alone: clear of their own predecessors and of the smile, both carried to their level,
/// while their neighbours stood. The fit alone would follow one at the end of a wing.
/// </summary>
internal readonly ref struct LeapScreen(
    ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<SentQuote> sent, Span<FreshQuote> fresh, LevelPricer pricer, DateTimeOffset now)
{
    /// <summary>The least leap, as a share of the vol. Following a smaller one does little harm.</summary>
    private const double LeastLeap = 0.02;

    /// <summary>It must also be so many times the usual drift since the neighbours were quoted, and the doubt of the level.</summary>
    private const double Drifts = 4, Doubts = 8;

    /// <summary>A neighbour confirms a leap by moving this share of the way.</summary>
    private const double ConfirmingShare = 1.0 / 3;

    /// <summary>How many neighbours are asked on either side, and how many there must be in all.</summary>
    private const int Neighbours = 2;

    /// <summary>So many leaps the same way, anywhere in the expiry, are a smile that is changing its shape.</summary>
    private const int Crowd = 3;

    private readonly ReadOnlySpan<OptionQuote> quotes = quotes;
    private readonly ReadOnlySpan<SentQuote> sent = sent;
    private readonly Span<FreshQuote> fresh = fresh;

    /// <summary>Sets each fresh quote's <see cref="FreshQuote.IsHeld"/>.</summary>
    public void Mark()
    {
        int rises = 0, falls = 0;
        foreach (ref var each in fresh)
        {
            ref readonly var quote = ref quotes[each.Place];
            ref readonly var was = ref sent[each.Place];
            bool isClear = was.IsBounded && (quote.Bid > was.Ask || (quote.Ask < was.Bid && quote.Ask > 0));
            double leap = isClear && (quote.IsBounded || quote.Ask == 0) && Leads(each.Place, each.Level) ? LoneLeap(each) : 0;
            (each.IsHeld, rises, falls) = (leap != 0, rises + (leap > 0 ? 1 : 0), falls + (leap < 0 ? 1 : 0));
        }

        for (int i = 0; i < fresh.Length && int.Max(rises, falls) >= Crowd; i++)
            fresh[i].IsHeld &= (quotes[fresh[i].Place].Bid > sent[fresh[i].Place].Ask ? rises : falls) < Crowd;
    }

    /// <summary>A price z deviations from the money changes about 1 + z² times as fast as its vol.</summary>
    private static double InVol(double price, double expected, in LevelPrice model) =>
        double.Log(price / double.Max(expected, 1e-9 * price)) / (1 + model.Distance * model.Distance);

    /// <summary>How far a quote lies above a range of prices, in log vol: negative if it is below, and 0 if they meet.</summary>
    private static double Gap(in OptionQuote quote, double low, double high, in LevelPrice model) =>
        quote.Bid > high ? InVol(quote.Bid, high, model) : quote.Ask < low && quote.Ask > 0 ? InVol(quote.Ask, low, model) : 0;

    /// <summary>Whether a quote is out of the money, or alone at its strike. The vol of any other is mostly the forward's noise.</summary>
    private bool Leads(int place, in Level level)
    {
        var option = quotes[place].Contract;
        int twin = option.Type == OptionType.Call ? place + 1 : place - 1;
        return (option.Type == OptionType.Call) == (option.Strike >= pricer.Forward * (1 + level.Forward - pricer.Origin.Forward))
            || (uint)twin >= (uint)quotes.Length || quotes[twin].Contract.Strike != option.Strike;
    }

    /// <returns>The leap in log vol, or 0 if there is none or a neighbour confirms it.</returns>
    private double LoneLeap(in FreshQuote each)
    {
        var (quote, was) = (quotes[each.Place], sent[each.Place]);
        var model = pricer.At(quote.Contract, each.Level);
        double least = LeastLeap + Doubts * pricer.DoubtOver(each.Level - was.Level);
        double fromSmile = Gap(quote, model.Price, model.Price, model);
        if (double.Abs(fromSmile) < least)
            return 0;
        double moved = model.Price - pricer.At(quote.Contract, was.Level).Price, leap = Gap(quote, was.Bid + moved, was.Ask + moved, model);
        if (double.Sign(fromSmile) * leap < least)
            return 0;

        int asked = 0;
        var newest = DateTimeOffset.MinValue;
        for (int step = -1; step <= 1; step += 2)
        {
            for (int i = each.Place + step, enough = asked + Neighbours; (uint)i < (uint)quotes.Length && asked < enough; i += step)
            {
                if (!quotes[i].IsBounded || !Leads(i, each.Level))
                    continue;
                if (Surprise(i) / leap > ConfirmingShare)
                    return 0;
                (asked, newest) = (asked + 1, quotes[i].Time > newest ? quotes[i].Time : newest);
            }
        }

        return asked >= Neighbours && double.Abs(leap) > Drifts * VolDrift.Over(DayCount.Years(newest, now), pricer.Years) ? leap : 0;
    }

    /// <summary>How far a quote has moved beyond what its level explains, in log vol; 0 unless it is fresh.</summary>
    private double Surprise(int place)
    {
        foreach (ref readonly var each in fresh)
        {
            if (each.Place != place || !sent[place].IsBounded)
                continue;
            var model = pricer.At(quotes[place].Contract, each.Level);
            double moved = model.Price - pricer.At(quotes[place].Contract, sent[place].Level).Price;
            return InVol(quotes[place].Mid, sent[place].Mid + moved, model);
        }

        return 0;
    }
}
