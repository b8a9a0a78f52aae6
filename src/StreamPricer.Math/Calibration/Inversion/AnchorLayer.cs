using StreamPricer.Math.American;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.Calibration.Inversion;

/// <summary>Finds the slopes of new anchors, by bumps. It is working space.</summary>
internal sealed class AnchorLayer
{
    private const double DeviationBump = 0.02;

    /// <summary>Next to exercise the price no longer answers the vol, and this stands for that.</summary>
    private const double LeastGearing = 1e-3;

    /// <summary>A price shares the slopes of the one before it, if that has the same strike and about the same deviation.</summary>
    private const double SharedDrift = 0.02;

    private readonly EarlyExercise exercise = new(Resolution.Bulk);

    // The options that are bumped. Their prices are undiscounted and over the strike, in a row for each bump.
    private double[] strikes = [], deviations = [], ks = [], scratch = [], europeans = [], premiums = [];
    private int count;
    private OptionType type;

    private enum Bump
    {
        None,
        Wilder,
        SpotUp,
        SpotDown,
        GrowthUp,
        GrowthDown,
        InterestUp,
        InterestDown,
        Count,
    }

    /// <summary>Gives some solved prices new anchors, unless the market is moving too fast for them to be used again.</summary>
    public void Lay(OptionType type, in CarryPath path, ReadOnlySpan<SlotPrice> all, ReadOnlySpan<int> places, PremiumAnchors anchors)
    {
        this.type = type;
        Gather(all, places);
        deviations.AsSpan(0, count).CopyTo(Buffers.Take(ref scratch, count));
        double step = PremiumAnchor.SpotBump * double.Min(Robust.Median(scratch.AsSpan(0, count)), 1), rise = anchors.CarryBump;
        if (!anchors.AreWorthLaying(step))
            return;
        double growth = path.Growth();
        var lowest = Along(path, -step, growth);
        if (!(lowest.Forward > path.Forward / 2))
            return;

        Solve(Bump.None, path);
        Solve(Bump.Wilder, path);
        Solve(Bump.SpotUp, Along(path, step, growth));
        Solve(Bump.SpotDown, lowest);
        Solve(Bump.GrowthUp, Along(path, 0, growth + rise));
        Solve(Bump.GrowthDown, Along(path, 0, growth - rise));
        Solve(Bump.InterestUp, path with { Discount = path.Discount * double.Exp(-rise) });
        Solve(Bump.InterestDown, path with { Discount = path.Discount * double.Exp(rise) });

        anchors.BeginLaying();
        for (int j = 0, option = -1; j < places.Length; j++)
        {
            option += option >= 0 && Shares(all[places[j]], option) ? 0 : 1;
            anchors[all[places[j]].Slot] = AnchorOf(option, anchors.Carry, step, rise);
        }
    }

    private static CarryPath Along(in CarryPath path, double logMove, double growth) =>
        CarryPath.FromSpot(path.Years, path.Spot * double.Exp(logMove), path.Discount, growth, path.Dividends) with
        {
            Events = path.Events,
        };

    private static double Held(double deviation) => double.Clamp(deviation, 1e-4, EarlyExercise.GreatestDeviation);

    private bool Shares(in SlotPrice price, int option) =>
        price.Strike == strikes[option] && double.Abs(Held(price.Deviation) / deviations[option] - 1) < SharedDrift;

    private void Gather(ReadOnlySpan<SlotPrice> all, ReadOnlySpan<int> places)
    {
        Buffers.Take(ref strikes, places.Length);
        Buffers.Take(ref deviations, places.Length);
        count = 0;
        foreach (int place in places)
        {
            if (count == 0 || !Shares(all[place], count - 1))
                (strikes[count], deviations[count++]) = (all[place].Strike, Held(all[place].Deviation));
        }

        Buffers.Take(ref ks, count);
        Buffers.Take(ref europeans, (int)Bump.Count * count);
        Buffers.Take(ref premiums, (int)Bump.Count * count);
    }

    private void Solve(Bump bump, in CarryPath path)
    {
        // Without cash dividends, the spot and the vol leave the carry and its boundary as they were.
        if (bump is Bump.None or > Bump.SpotDown || (bump != Bump.Wilder && exercise.Carry.HasDividends))
        {
            exercise.Carry.Set(path);
            exercise.Prepare(type, deviations.AsSpan(0, count), 1 + DeviationBump, count: null);
        }

        for (int j = 0; j < count; j++)
            (ks[j], scratch[j]) = (double.Log(strikes[j] / path.Forward), deviations[j] * (bump == Bump.Wilder ? 1 + DeviationBump : 1));
        Span<double> values = europeans.AsSpan((int)bump * count, count), extras = premiums.AsSpan((int)bump * count, count);
        exercise.Evaluate(ks.AsSpan(0, count), scratch.AsSpan(0, count), values, extras);
        for (int j = 0; j < count; j++)
        {
            double moneyness = strikes[j] / path.Forward;
            (values[j], extras[j]) = ((values[j] + Payoff.Intrinsic(type, 1, moneyness)) / moneyness, extras[j] / moneyness);
        }
    }

    private PremiumAnchor AnchorOf(int option, in CarryPoint carry, double step, double rise)
    {
        double vega = europeans[count + option] - europeans[option];
        double gearing = vega > PremiumAnchor.Tolerance / 10 ? 1 + (premiums[count + option] - premiums[option]) / vega : 1;
        gearing = (float)double.Clamp(gearing, LeastGearing, 10);
        double level = Rest(Bump.None);
        var (spot, growth, interest) = (Parabola(Bump.SpotUp), Parabola(Bump.GrowthUp), Parabola(Bump.InterestUp));
        double carryBend = double.Max(double.Abs(growth.Even), double.Abs(interest.Even));
        return new(PremiumAnchor.ContractOf(type, strikes[option]), carry, (float)deviations[option], (float)carryBend)
        {
            Gearing = (float)gearing,
            Level = (float)level,
            PerSpot = (float)(spot.Odd / step),
            Bend = (float)(spot.Even / (step * step)),
            PerGrowth = (float)(growth.Odd / rise),
            PerInterest = (float)(interest.Odd / rise),
        };

        double Rest(Bump bump) => premiums[(int)bump * count + option] + (1 - gearing) * europeans[(int)bump * count + option];

        (double Odd, double Even) Parabola(Bump up) => ((Rest(up) - Rest(up + 1)) / 2, (Rest(up) + Rest(up + 1)) / 2 - level);
    }
}
