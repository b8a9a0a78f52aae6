using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.American;

/// <summary>
/// A premium's Greeks from two solves of the grid, at a vol bumped down and up. Their difference is vega, their mean is the premium P,
/// and the nodes either side of the spot are the forward's bumps. Theta is the pricing equation's:
/// <code>
/// θ = r P − E s² S² P_FF / 2 + (∂ ln s/∂t + E/2) ∂P/∂ln s
/// </code>
/// S is the spot grown to expiry, s its deviation, and E the share of variance that accrues evenly. Time alone would take E/2 off ln s;
/// the last term makes that up to what a fixed Black vol takes. An instance is reused, and is not thread-safe.
/// </summary>
internal sealed class GridGreeks
{
    /// <summary>Rows of samples: the forward bumped down, as it is, and bumped up.</summary>
    private const int Down = 0, Middle = 1, Up = 2, Rows = 3;

    /// <summary>What single precision leaves of an exercised option's time value, over the greater of the strike and the forward.</summary>
    private const double SingleRounding = 4e-7;

    /// <summary>How far from the exercise boundary Crank-Nicolson's long last steps leave ripples in gamma.</summary>
    private const double RippledSpacings = 5;

    /// <summary>What the mean of two bumps may miss of the premium next to exercise: about the deviation times the bump squared.</summary>
    private const double MeanError = 3e-6;

    /// <summary>Below this relative bump, single precision would show in vega.</summary>
    private const double LeastVolBump = 0.0025;

    private readonly UnitCarry carry = new(), aged = new();
    private readonly ExerciseGrid grid;
    private readonly double spacing, rounding;

    // An option has two neighbouring lanes, the lower vol first. All but the first two arrays have a row of lanes for each forward.
    private double[] logStrikes = [], spotDeviations = [], forwards = [], blackDeviations = [], premiums = [], excesses = [];
    private int lanes;

    public GridGreeks(Resolution resolution)
    {
        (grid, spacing) = (new ExerciseGrid(resolution, carry), resolution.GridSpacing);
        rounding = resolution.IsSingle ? SingleRounding : AmericanValuation.Rounding;
    }

    /// <summary>Values at least one option, each given by ln(strike / forward) and its Black deviation.</summary>
    public void Evaluate(
        OptionType type, in CarryPath path, ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<PremiumGreeks> greeks)
    {
        carry.Set(path);
        double grownSpot = carry.Spot * double.Exp(carry.Growth), wait = path.ThetaStep();
        aged.Set(AmericanValuation.Aged(path, carry.Growth, wait));
        lanes = (2 * ks.Length + grid.Width - 1) / grid.Width * grid.Width;
        Lay(ks, deviations, grownSpot);

        Span<double> values = Buffers.Take(ref premiums, Rows * lanes), puts = Buffers.Take(ref excesses, Rows * lanes);
        grid.Evaluate(type, logStrikes.AsSpan(0, lanes), spotDeviations.AsSpan(0, lanes), values, puts);
        Lanes.Run(new RestateKernel(this, Payoff.Sign(type), double.Exp(-carry.Growth)), Rows * lanes);

        for (int i = 0; i < ks.Length; i++)
        {
            // ∂ ln s/∂t: the Black deviation goes as the root of the time left, and the dividends' leverage shifts.
            double ageing = (aged.SpotDeviation(ks[i], 1) / carry.SpotDeviation(ks[i], 1) - 1) * path.Years / wait - 0.5;
            greeks[i] = Differences(2 * i, grownSpot, ageing);
        }
    }

    /// <summary>Sets each lane's inputs, and for each of its nodes the forward and the Black deviation that the node stands for.</summary>
    private void Lay(ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, double grownSpot)
    {
        Buffers.Take(ref logStrikes, lanes);
        Buffers.Take(ref spotDeviations, lanes);
        Buffers.Take(ref forwards, Rows * lanes);
        Buffers.Take(ref blackDeviations, Rows * lanes);
        for (int lane = 0; lane < lanes; lane += 2)
        {
            int option = int.Min(lane / 2, ks.Length - 1);
            double k = ks[option], spot = EarlyExercise.Bounded(carry.SpotDeviation(k, deviations[option]));
            (logStrikes[lane], logStrikes[lane + 1]) = (k, k);
            double bump = double.Clamp(double.Sqrt(MeanError / spot), LeastVolBump, AmericanValuation.VolBump);
            (spotDeviations[lane], spotDeviations[lane + 1]) = (spot * (1 - bump), spot * (1 + bump));
        }

        Lanes.Run(new ForwardKernel(this, grownSpot), lanes);
        for (int at = 0; at < Rows * lanes; at += 2)
        {
            int lane = at % lanes;
            double forward = Mean(forwards, at);
            double perSpot = carry.HasDividends ? 1 / carry.SpotDeviation(logStrikes[lane] - double.Log(forward), 1, forward) : 1;
            (blackDeviations[at], blackDeviations[at + 1]) = (perSpot * spotDeviations[lane], perSpot * spotDeviations[lane + 1]);
        }
    }

    private PremiumGreeks Differences(int lane, double grownSpot, double ageing)
    {
        int down = Down * lanes + lane, middle = Middle * lanes + lane, up = Up * lanes + lane;
        double value = Mean(premiums, middle), vega = Rise(premiums, middle) / Rise(spotDeviations, lane) * Mean(spotDeviations, lane);
        double fall = 1 - Mean(forwards, down), rise = Mean(forwards, up) - 1;
        var (slope, bend) = Parabola(Mean(premiums, down), Mean(premiums, up));
        var (delta, gamma) = Parabola(AtFixedVol(down), AtFixedVol(up));

        double spread = Mean(spotDeviations, lane) * grownSpot, even = carry.EvenShare;
        double theta = carry.Interest * value - even * spread * spread * bend / 2 + (ageing + even / 2) * vega;
        var holding = double.IsFinite(gamma + theta) ? HoldingAt(down, middle, up) : Holding.Undecided;
        return new(value, delta, gamma, vega, theta, holding);

        (double Slope, double Bend) Parabola(double below, double above)
        {
            double left = (value - below) / fall, right = (above - value) / rise;
            return ((left * rise + right * fall) / (fall + rise), 2 * (right - left) / (fall + rise));
        }

        // With dividends, one deviation of the spot is a slightly different Black vol at each node. The node's own vega undoes that.
        double AtFixedVol(int at) => Mean(premiums, at)
            + (Rise(premiums, at) - slope * Rise(forwards, at)) / Rise(blackDeviations, at)
            * (Mean(blackDeviations, middle) - Mean(blackDeviations, at));
    }

    /// <summary>The value above exercise grows as the square of the distance from the boundary: that is twice it over its slope.</summary>
    private Holding HoldingAt(int down, int middle, int up)
    {
        if (excesses[middle] <= rounding)
            return excesses[middle + 1] <= rounding ? Holding.Exercised : Holding.Undecided;
        double perSpacing = double.Abs(Mean(excesses, up) - Mean(excesses, down)) / 2;
        return 2 * Mean(excesses, middle) < RippledSpacings * perSpacing ? Holding.NextToExercise : Holding.Held;
    }

    private static double Mean(double[] pairs, int at) => (pairs[at] + pairs[at + 1]) / 2;

    private static double Rise(double[] pairs, int at) => pairs[at + 1] - pairs[at];

    /// <summary>A node's forward is 1 + S (exp(± spacing × s) − 1).</summary>
    private readonly struct ForwardKernel(GridGreeks owner, double grownSpot) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T ratio = T.Exp(owner.spacing * T.Load(owner.spotDeviations, index)), one = 1;
            (1 + grownSpot * (1 / ratio - 1)).Store(owner.forwards, Down * owner.lanes + index);
            one.Store(owner.forwards, Middle * owner.lanes + index);
            (1 + grownSpot * (ratio - 1)).Store(owner.forwards, Up * owner.lanes + index);
        }
    }

    /// <summary>
    /// Restates the grid's premiums over Black's values, as <see cref="EarlyExercise"/> does, and replaces its European puts by what
    /// each option is worth above exercise.
    /// </summary>
    private readonly struct RestateKernel(GridGreeks owner, double sign, double spotPerForward) : ILaneKernel
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T k = T.Load(owner.logStrikes, index % owner.lanes), strike = T.Exp(k), forward = T.Load(owner.forwards, index);
            T black = forward * UnitBlack.Price(k - T.Log(forward), T.Load(owner.blackDeviations, index));
            T spot = owner.carry.Spot + (forward - 1) * spotPerForward;
            T exercise = sign / owner.carry.Discount * (spot - strike) - T.Max(sign * (forward - strike), 0);
            T european = T.Load(owner.excesses, index) - T.Max(strike - forward, 0);
            T premium = EarlyExercise.OverBlack(T.Load(owner.premiums, index), european, black, exercise);
            premium = T.Max(T.Max(premium, exercise - black), 0);
            premium.Store(owner.premiums, index);
            ((black + premium - exercise) / T.Max(strike, 1)).Store(owner.excesses, index);
        }
    }
}
