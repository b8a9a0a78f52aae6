using System.Numerics.Tensors;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.American;

/// <summary>
/// Turns the European Greeks of one expiry's calls or puts into American ones. Delta and gamma are in the forward, and theta at a fixed
/// one. <see cref="PremiumBumps"/> gives them all, but many on the grid are quicker read off it, by <see cref="GridGreeks"/>.
/// </summary>
internal sealed class AmericanGreeks
{
    /// <summary>Single precision would show in gamma below these deviations, and in vega above them.</summary>
    private const double LeastSingleDeviation = 0.02, GreatestSingleDeviation = 1.5;

    /// <summary>It would show in a bumped theta where the deviation times the bump's share of the time left is below this.</summary>
    private const double LeastSingleWait = 2e-4;

    /// <summary>A basis point, as rho is quoted.</summary>
    private const double RateBump = 1e-4;

    [ThreadStatic]
    private static AmericanGreeks? own;

    private readonly EarlyExercise chooser = new(Resolution.Market);
    private readonly PremiumBumps bumps = new(Resolution.Market), singleBumps = new(Resolution.Bulk);
    private readonly GridGreeks singles = new(Resolution.Bulk), doubles = new(Resolution.Market);

    // The options in hand: where each came from, and its inputs.
    private int count;
    private int[] places = [];
    private double[] ks = [], deviations = [];
    private PremiumGreeks[] premiums = [];

    private Span<double> Ks => ks.AsSpan(0, count);

    private Span<double> Deviations => deviations.AsSpan(0, count);

    /// <summary>Each option is given by ln(strike / forward) and its Black deviation.</summary>
    public static void AddPremiums(
        OptionType type, in CarryPath path, ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<OptionGreeks> greeks)
    {
        var work = own ??= new();
        foreach (var method in (ReadOnlySpan<ExerciseMethod>)[ExerciseMethod.Boundary, ExerciseMethod.Grid])
        {
            if (!work.Gather(type, path, method, ks, deviations))
                continue;
            if (method == ExerciseMethod.Boundary || ks.Length == 1)
                work.bumps.Of(type, method, path, work.Ks, work.Deviations).Greeks(work.premiums);
            else
                work.ReadOffTheGrid(type, path);
            work.AddTo(type, path, greeks);
        }
    }

    /// <summary>One option's, at a European Black vol. The further ones too, if it is told how the forward answers the rate.</summary>
    public static (OptionGreeks Greeks, FurtherGreeks Further) Of(
        OptionType type, double strike, double vol, CarryPath carry, double? forwardPerRate = null)
    {
        Span<OptionGreeks> greeks = [Black.Greeks(type, carry.Forward, strike, carry.Years, vol, carry.Discount)];
        if (carry.Years == 0)
            return (greeks[0], default);

        var further = Black.Further(greeks[0], carry.Forward, strike, carry.Years, vol, carry.Discount, forwardPerRate ?? 0);
        double european = greeks[0].Price;
        AddPremiums(type, carry, [Payoff.LogMoneyness(carry.Forward, strike)], [vol * double.Sqrt(carry.Years)], greeks);
        if (greeks[0].Price == european || forwardPerRate is not { } perRate)
            return (greeks[0], further);
        if (own!.premiums[0].Holding == Holding.Exercised)
            return (greeks[0], new(0, 0, greeks[0].Delta * (carry.Growth() / carry.Years), 0));

        var (vanna, volga, charm) = own.bumps.Bends();
        return (greeks[0], new(
            further.Vanna + carry.Discount * vanna / vol,
            further.Volga + carry.Discount * carry.Forward * volga / (vol * vol),
            further.Charm + carry.Discount * charm / carry.Years,
            further.Rho + (AtRate(RateBump) - AtRate(-RateBump)) / (2 * RateBump)));

        double AtRate(double rise) => AmericanValuation.Premium(type, strike, vol, carry with
        {
            Forward = carry.Forward + rise * perRate,
            Discount = carry.Discount * double.Exp(-rise * carry.Years),
        });
    }

    private bool Gather(
        OptionType type, in CarryPath path, ExerciseMethod method, ReadOnlySpan<double> allKs, ReadOnlySpan<double> allDeviations)
    {
        Buffers.Take(ref places, allKs.Length);
        Buffers.Take(ref ks, allKs.Length);
        Buffers.Take(ref deviations, allKs.Length);
        Buffers.Take(ref premiums, allKs.Length);
        chooser.Prepare(type, path, 1, 1, 1);
        count = 0;
        for (int i = 0; i < allKs.Length; i++)
        {
            if (chooser.MethodFor(allKs[i], allDeviations[i]) == method)
                (ks[count], deviations[count], places[count++]) = (allKs[i], allDeviations[i], i);
        }

        return count > 0;
    }

    /// <summary>What the grid cannot tell, next to exercise, is bumped after all.</summary>
    private void ReadOffTheGrid(OptionType type, in CarryPath path)
    {
        double least = TensorPrimitives.Min<double>(Deviations);
        (least < LeastSingleDeviation || TensorPrimitives.Max<double>(Deviations) > GreatestSingleDeviation ? doubles : singles)
            .Evaluate(type, path, Ks, Deviations, premiums);
        Span<double> nearKs = stackalloc double[count], nearDeviations = stackalloc double[count];
        int near = 0;
        for (int i = 0; i < count; i++)
        {
            if (premiums[i] is { Holding: Holding.Undecided, Value: not 0 })
                bumps.Of(type, ExerciseMethod.Grid, path, [ks[i]], [deviations[i]]).Greeks(premiums.AsSpan(i));
            else if (premiums[i].Holding == Holding.NextToExercise)
                (nearKs[near], nearDeviations[near++]) = (ks[i], deviations[i]);
        }

        if (near == 0)
            return;
        bool isFine = TensorPrimitives.Min<double>(nearDeviations[..near]) * path.ThetaStep() / path.Years < LeastSingleWait;
        var thetas = (isFine ? bumps : singleBumps).Of(type, ExerciseMethod.Grid, path, nearKs[..near], nearDeviations[..near]).Thetas();
        for (int i = 0, next = 0; i < count; i++)
            premiums[i] = premiums[i].Holding == Holding.NextToExercise ? premiums[i] with { Theta = thetas[next++] } : premiums[i];
    }

    private void AddTo(OptionType type, in CarryPath path, Span<OptionGreeks> greeks)
    {
        double cash = path.Discount * path.Forward, sign = Payoff.Sign(type), growth = path.Growth();
        for (int i = 0; i < count; i++)
        {
            var (premium, european) = (premiums[i], greeks[places[i]]);

            // At a fixed forward, the spot of an option that is exercised drifts up to it.
            greeks[places[i]] = premium.Value == 0 ? european
                : premium.Holding == Holding.Exercised
                    ? new(sign * (path.Spot - path.Forward * double.Exp(ks[i])), sign * double.Exp(-growth), 0, 0,
                        sign * growth / path.Years * path.Spot)
                : new(
                    european.Price + cash * premium.Value,
                    european.Delta + path.Discount * premium.Delta,
                    european.Gamma + path.Discount * premium.Gamma / path.Forward,
                    european.Vega + (deviations[i] > 0 ? cash * premium.Vega * double.Sqrt(path.Years) / deviations[i] : 0),
                    european.Theta + cash * premium.Theta / path.Years);
        }
    }
}
