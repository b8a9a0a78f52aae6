using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>What the market's move since a quote was sent does to it, in the quote's own unit.</summary>
/// <param name="Behind">By how many half spreads the smile has left its mid, as far as the move explains that.</param>
/// <param name="Shift">How far it would have moved, had it been sent again.</param>
/// <param name="Widening">By how much that is in doubt: infinite if the quote no longer says anything.</param>
/// <param name="Doubt">The same, as a share of its vol.</param>
internal readonly record struct Restatement(double Behind, double Shift, double Widening, double Doubt)
{
    /// <summary>The share of a forward's move that a price may fail to follow: a little, and more where exercise is near.</summary>
    private const double ForwardDoubt = 0.02, ExerciseDoubt = 0.05;

    public static Restatement Of(in OptionContract option, in SentQuote sent, in Level level, LevelPricer pricer)
    {
        var (now, then, move) = (pricer.At(option, level), pricer.At(option, sent.Level), level - sent.Level);

        // Its offset from the smile is one of vol, so it fades with the vega.
        double faded = now.PerVol < then.PerVol ? (sent.Mid - then.Price) * (1 - now.PerVol / then.PerVol) : 0;
        double moved = now.Price - then.Price - faded, missed = now.Price - sent.Mid, doubt = pricer.DoubtOver(move);
        bool isNearExercise = option.Exercise == ExerciseStyle.American && (option.Type == OptionType.Call) == now.Distance < 0;
        double widening = doubt * now.PerVol + (isNearExercise ? ExerciseDoubt : ForwardDoubt) * double.Abs(now.PerForward * move.Forward);

        // It is moved towards the smile, and no further past it than its own spread allows.
        double behind = moved * missed > 0 ? double.MinMagnitude(moved, missed) : 0;
        double shift = double.Clamp(moved, double.Min(missed - sent.Half, 0), double.Max(missed + sent.Half, 0));

        // Far from the money a price changes about 1 + z² times as fast as its vol.
        bool isLost = doubt * (1 + now.Distance * now.Distance) > 1 && doubt * now.PerVol + double.Abs(moved) > sent.Half;
        return new(double.Abs(behind) / sent.Half, shift, isLost ? double.PositiveInfinity : widening, doubt);
    }

    /// <summary>A quote with some prices, moved by a share of this.</summary>
    public OptionQuote Applied(in OptionQuote quote, double bid, double ask, double share)
    {
        if (double.IsInfinity(Widening))
            return share < 0.5 ? quote with { Bid = bid, Ask = ask } : quote with { Bid = 0, Ask = 0 };

        // An ask must stay one, however cheap the option has become. A locked quote is a mid, and a slight spread would make it firmer.
        double shift = double.Max(share * Shift, -(bid + ask) / 2);
        double widening = bid == ask && share * Widening < SentQuote.HalfOf(bid, ask) ? 0 : share * Widening;
        return quote with { Bid = double.Max(bid + shift - widening, 0), Ask = double.Max(ask + shift + widening, ask / 100) };
    }
}
