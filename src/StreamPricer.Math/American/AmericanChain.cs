using System.Numerics.Tensors;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.American;

/// <summary>
/// <see cref="AmericanValuation"/>'s Greeks for the calls or the puts of one expiry at once. Those that a boundary describes share it
/// and are bumped together; the others go to <see cref="GridGreeks"/>.
/// </summary>
internal sealed class AmericanChain
{
    /// <summary>Single precision would show in gamma below these deviations, and in vega above them.</summary>
    private const double LeastSingleDeviation = 0.02, GreatestSingleDeviation = 1.5;

    /// <summary>It would show in a bumped theta where the deviation times the bump's share of the time left is below this.</summary>
    private const double LeastSingleWait = 2e-4;

    [ThreadStatic]
    private static AmericanChain? instance;

    private readonly EarlyExercise engine = new(Resolution.Market), singleEngine = new(Resolution.Bulk);
    private readonly GridGreeks singles = new(Resolution.Bulk), doubles = new(Resolution.Market);
    private OptionType type;
    private CarryPath path;
    private double growth;

    // The options in hand: where each came from, and its inputs.
    private int count;
    private int[] places = [];
    private double[] ks = [], deviations = [], bumpedKs = [], bumpedDeviations = [], europeans = [], rows = [];
    private PremiumGreeks[] premiums = [];

    private double LeastDeviation => TensorPrimitives.Min<double>(deviations.AsSpan(0, count));

    private double GreatestDeviation => TensorPrimitives.Max<double>(deviations.AsSpan(0, count));

    /// <summary>Turns European Greeks into American ones. Each option is given by ln(strike / forward) and its Black deviation.</summary>
    public static void AddPremiums(
        OptionType type, in CarryPath path, ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<OptionGreeks> greeks)
    {
        var chain = instance ??= new AmericanChain();
        (chain.type, chain.path, chain.growth) = (type, path, path.Growth());
        foreach (var method in (ReadOnlySpan<ExerciseMethod>)[ExerciseMethod.Boundary, ExerciseMethod.Grid])
        {
            if (!chain.Gather(method, ks, deviations))
                continue;
            if (method == ExerciseMethod.Boundary)
                chain.OnBoundary();
            else
                chain.OnGrid();
            chain.AddTo(greeks);
            if (chain.KeepThoseNextToExercise())
                chain.BumpThetas(greeks);
        }
    }

    private bool Gather(ExerciseMethod method, ReadOnlySpan<double> allKs, ReadOnlySpan<double> allDeviations)
    {
        Buffers.Take(ref places, allKs.Length);
        Buffers.Take(ref ks, allKs.Length);
        Buffers.Take(ref deviations, allKs.Length);
        Buffers.Take(ref premiums, allKs.Length);
        engine.Prepare(type, path, 1, 1, 1);
        count = 0;
        for (int i = 0; i < allKs.Length; i++)
        {
            if (engine.MethodFor(allKs[i], allDeviations[i]) == method)
                (ks[count], deviations[count], places[count++]) = (allKs[i], allDeviations[i], i);
        }

        return count > 0;
    }

    private void OnGrid()
    {
        var grid = LeastDeviation < LeastSingleDeviation || GreatestDeviation > GreatestSingleDeviation ? doubles : singles;
        grid.Evaluate(type, path, ks.AsSpan(0, count), deviations.AsSpan(0, count), premiums);
    }

    /// <summary>Central differences. With no dividends, a move of the forward is one of the strike the other way.</summary>
    private void OnBoundary()
    {
        const ExerciseMethod method = ExerciseMethod.Boundary;
        const double volBump = AmericanValuation.VolBump;
        Buffers.Take(ref rows, 6 * count);
        Span<double> thetas = Row(0), up = Row(1), down = Row(2), higher = Row(3), lower = Row(4), values = Row(5);
        Thetas(engine, method, thetas);
        Prepare(engine, path, 1);
        Evaluate(engine, method, up, forwardSteps: 1);
        Evaluate(engine, method, down, forwardSteps: -1);
        Evaluate(engine, method, higher, volScale: 1 + volBump);
        Evaluate(engine, method, lower, volScale: 1 - volBump);
        Evaluate(engine, method, values);
        for (int i = 0; i < count; i++)
        {
            double step = Step(i), above = up[i] * (1 + step), below = down[i] * (1 - step), strike = double.Exp(ks[i]);
            double excess = europeans[i] + values[i] - engine.ExerciseValue(strike);
            premiums[i] = new(
                values[i], (above - below) / (2 * step), (above - 2 * values[i] + below) / (step * step),
                (higher[i] - lower[i]) / (2 * volBump), thetas[i],
                excess <= AmericanValuation.Rounding * strike ? Holding.Exercised : Holding.Held);
        }
    }

    private void AddTo(Span<OptionGreeks> greeks)
    {
        double cash = path.Discount * path.Forward, rootYears = double.Sqrt(path.Years);
        for (int i = 0; i < count; i++)
        {
            var (premium, european) = (premiums[i], greeks[places[i]]);
            if (premium.Value == 0)
                continue;
            greeks[places[i]] = premium.Holding switch
            {
                Holding.Exercised => AmericanValuation.Exercised(type, Payoff.Sign(type) * (path.Spot - Strike(i)), path, growth),
                Holding.Undecided => AmericanValuation.Greeks(type, Strike(i), deviations[i] / rootYears, path),
                _ => new(
                    european.Price + cash * premium.Value,
                    european.Delta + path.Discount * premium.Delta,
                    european.Gamma + path.Discount * premium.Gamma / path.Forward,
                    european.Vega + cash * premium.Vega * rootYears / deviations[i],
                    european.Theta + (premium.Holding == Holding.Held ? cash * premium.Theta / path.Years : 0)),
            };
        }
    }

    private bool KeepThoseNextToExercise()
    {
        int kept = 0;
        for (int i = 0; i < count; i++)
        {
            if (premiums[i] is { Holding: Holding.NextToExercise, Value: > 0 })
                (ks[kept], deviations[kept], places[kept++]) = (ks[i], deviations[i], places[i]);
        }

        return (count = kept) > 0;
    }

    private void BumpThetas(Span<OptionGreeks> greeks)
    {
        Buffers.Take(ref rows, 2 * count);
        var thetas = Row(0);
        var solver = LeastDeviation * path.ThetaStep() / path.Years < LeastSingleWait ? engine : singleEngine;
        Thetas(solver, ExerciseMethod.Grid, thetas);
        for (int i = 0; i < count; i++)
        {
            ref var option = ref greeks[places[i]];
            option = option with { Theta = option.Theta + path.Discount * path.Forward * thetas[i] / path.Years };
        }
    }

    /// <summary>By central differences in time. It uses the second row.</summary>
    private void Thetas(EarlyExercise solver, ExerciseMethod method, Span<double> thetas)
    {
        double wait = path.ThetaStep();
        var values = Row(1);
        thetas.Clear();
        for (int side = -1; side <= 1; side += 2)
        {
            var aged = AmericanValuation.Aged(path, growth, side * wait);
            double scale = double.Sqrt(aged.Years / path.Years);
            Prepare(solver, aged, scale);
            Evaluate(solver, method, values, volScale: scale);
            TensorPrimitives.MultiplyAdd(values, side * aged.Discount / path.Discount * path.Years / (2 * wait), thetas, thetas);
        }
    }

    /// <summary>The boundary spans the vol's bumps, and is solved more densely than for prices, since vega is its slope.</summary>
    private void Prepare(EarlyExercise solver, in CarryPath carry, double scale)
    {
        double lowest = scale * LeastDeviation * (1 - AmericanValuation.VolBump);
        double highest = scale * GreatestDeviation * (1 + AmericanValuation.VolBump);
        int solves = int.Min((int)(4.5 + 3 * double.Log(highest / lowest)), BoundaryPremium.MaxDeviations);
        solver.Prepare(type, carry, lowest, highest, solves);
    }

    private void Evaluate(EarlyExercise solver, ExerciseMethod method, Span<double> values, int forwardSteps = 0, double volScale = 1)
    {
        Span<double> movedKs = Buffers.Take(ref bumpedKs, count), moved = Buffers.Take(ref bumpedDeviations, count);
        for (int i = 0; i < count; i++)
            movedKs[i] = forwardSteps == 0 ? ks[i] : ks[i] - double.Log(1 + forwardSteps * Step(i));
        TensorPrimitives.Multiply(deviations.AsSpan(0, count), volScale, moved);
        solver.Evaluate(movedKs, moved, Buffers.Take(ref europeans, count), values, method);
    }

    private double Strike(int option) => path.Forward * double.Exp(ks[option]);

    private double Step(int option) => AmericanValuation.ForwardStep(AmericanValuation.ForwardBump, deviations[option]);

    private Span<double> Row(int row) => rows.AsSpan(row * count, count);
}
