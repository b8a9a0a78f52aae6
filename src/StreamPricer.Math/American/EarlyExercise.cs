using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.American;

/// <summary>How an early-exercise premium is worked out.</summary>
internal enum ExerciseMethod
{
    /// <summary>Early exercise never pays, or lies too far off to be worth anything.</summary>
    None,
    Boundary,
    Grid,
}

/// <summary>
/// Early-exercise premiums of the calls or the puts of one expiry. Values are in <see cref="UnitBlack"/>'s units: undiscounted, on a
/// forward of 1, and less the European intrinsic value. An instance is reused, allocates nothing when warm, and is not thread-safe.
/// </summary>
internal sealed class EarlyExercise
{
    public const double LeastDeviation = 1e-6;
    public const double GreatestDeviation = 12;

    /// <summary>The boundary is solved at so many deviations, of which the greatest is at most so many times the least.</summary>
    private const int UsualSolves = 4, WidestRange = 30;

    /// <summary>So many deviations away, a boundary is out of reach.</summary>
    private const double Remote = 5.5;

    // In deviations too: the lower of two boundaries, about which exercise gains next to nothing, and the upper one's depth.
    private const double FloorRemote = 3.5;
    private const double UsualDepth = 2.5;

    /// <summary>What single precision leaves in the grid, on a forward of 1.</summary>
    private const double SingleNoise = 1.2e-6;

    private readonly bool isSingle;
    private readonly BoundaryPremium boundary;
    private readonly ExerciseGrid grid;
    private double[] scratch = [], logStrikes = [];
    private int[] places = [];
    private OptionType type;
    private (double Lowest, double Highest, int Count) range;
    private bool solved;

    /// <summary>A call with a strike above this, plus so much for each unit of the highest spot, waits through every dividend.</summary>
    private (double Strike, double PerSpot) waitingCall;

    // A call is a put with spot and strike, and interest and yield, swapped. These are the put's.
    private double interest, yield, logSpot, logStart, logFloor;

    public EarlyExercise(Resolution resolution)
    {
        boundary = new BoundaryPremium(resolution);
        (grid, isSingle) = (new ExerciseGrid(resolution, Carry), resolution.IsSingle);
    }

    public UnitCarry Carry { get; } = new();

    /// <summary>Whether no strike or vol has a premium.</summary>
    public bool NeverPays => interest <= 0 && yield >= interest && (type == OptionType.Put || !Carry.HasDividends);

    /// <summary>Whether the options need the grid, whose premiums do not depend on the range that was prepared.</summary>
    public bool IsOnGrid => !Carry.Stops.IsEmpty;

    /// <summary>By how much a premium may jump between inputs that hardly differ.</summary>
    public double Noise => IsOnGrid && isSingle ? SingleNoise : 0;

    /// <summary>Sets the options that later calls value: their deviations' range, and at how many of them to solve the boundary.</summary>
    public void Prepare(OptionType type, in CarryPath path, double lowest, double highest, int count)
    {
        Carry.Set(path);
        Prepare(type, lowest, highest, count);
    }

    /// <summary>The same on the carry last set.</summary>
    public void Prepare(OptionType type, double lowest, double highest, int count)
    {
        (this.type, range, solved) = (type, (Bounded(lowest), Bounded(highest), count), false);
        waitingCall = type == OptionType.Call && Carry.HasDividends ? WaitingCall() : default;
        (interest, yield) = type == OptionType.Put ? (Carry.Interest, Carry.Yield) : (Carry.Yield, Carry.Interest);
        logSpot = double.Log(Carry.Spot);
        logStart = ExerciseBoundary.LogStart(interest, yield);

        // With both negative, exercise stops paying again below this spot: the double boundary.
        logFloor = interest < 0 && yield < interest ? double.Log(interest / yield) : double.NegativeInfinity;
    }

    /// <summary>The same for options at these deviations, and up to some multiple of them. With no count, the range sets it.</summary>
    public void Prepare(OptionType type, ReadOnlySpan<double> deviations, double reach = 1, int? count = UsualSolves)
    {
        double highest = TensorPrimitives.Max(deviations), lowest = double.Max(TensorPrimitives.Min(deviations), highest / WidestRange);
        Prepare(type, lowest, highest * reach, count ?? SolvesFor(lowest, highest));
    }

    public static int SolvesFor(double lowest, double highest) =>
        int.Clamp((int)(3.5 + 2.5 * double.Log(highest / lowest)), 3, BoundaryPremium.MaxDeviations);

    /// <summary>What exercise gives now, which may be negative.</summary>
    public double ExerciseValue(double moneyness) => ExerciseValue<Scalar>(Payoff.Sign(type), Carry, moneyness).Value;

    /// <summary>The least that it is worth at any vol: exercise now or at a dividend, whichever gives more.</summary>
    public double SureValue(double moneyness) =>
        double.MaxNative(ExerciseValue(moneyness), Carry.SureExercise(type, moneyness) - Payoff.Intrinsic(type, 1, moneyness));

    public ExerciseMethod MethodFor(double k, double deviation)
    {
        if (NeverPays)
            return ExerciseMethod.None;
        if (Carry.HasDividends)
            return type == OptionType.Call && CallIsNeverExercised(k, deviation) ? ExerciseMethod.None : ExerciseMethod.Grid;

        double nearest = PutLogSpot(k) + double.MinNative(interest - yield - deviation * deviation / 2, 0);
        if (nearest - logStart > Remote * deviation)
            return ExerciseMethod.None;

        // The upper boundary alone serves while neither the spot nor that boundary can reach the lower one.
        bool single = double.MinNative(nearest, -UsualDepth * deviation) - logFloor > FloorRemote * deviation;
        return single && Carry.Stops.IsEmpty ? ExerciseMethod.Boundary : ExerciseMethod.Grid;
    }

    /// <summary>Gives each option's European value, and the premium on top of it.</summary>
    /// <param name="ks">ln(strike / forward).</param>
    /// <param name="deviations">European Black deviations.</param>
    /// <param name="europeans">Gets the European values.</param>
    /// <param name="premiums">Gets the premiums.</param>
    /// <param name="method">One method for all, so that bumps of one option are smooth; null picks for each.</param>
    public void Evaluate(
        ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<double> europeans, Span<double> premiums,
        ExerciseMethod? method = null)
    {
        premiums.Clear();
        Run(ExerciseMethod.Boundary, method, ks, deviations, premiums);
        Run(ExerciseMethod.Grid, method, ks, deviations, premiums);
        Lanes.Run(new FloorKernel(Payoff.Sign(type), Carry, ks, deviations, europeans, premiums), ks.Length);
    }

    /// <summary>The same in cash, for calls or puts at a carry of their own: each European price, and the premium on top of it.</summary>
    public void Price(
        OptionType type, in CarryPath path, ReadOnlySpan<double> strikes, ReadOnlySpan<double> deviations, Span<double> europeans,
        Span<double> premiums, ExerciseMethod? method = null)
    {
        var ks = Buffers.Take(ref logStrikes, strikes.Length);
        for (int i = 0; i < ks.Length; i++)
            ks[i] = double.Log(strikes[i] / path.Forward);
        Carry.Set(path);
        Prepare(type, deviations);
        Evaluate(ks, deviations, europeans, premiums, method);
        for (int i = 0; i < ks.Length; i++)
        {
            europeans[i] = path.Discount * (path.Forward * europeans[i] + Payoff.Intrinsic(type, path.Forward, strikes[i]));
            premiums[i] *= path.Discount * path.Forward;
        }
    }

    /// <summary>The premium of one option.</summary>
    public double Premium(double k, double deviation, ExerciseMethod? method = null)
    {
        Span<double> european = [0], premium = [0];
        Evaluate([k], [deviation], european, premium, method);
        return premium[0];
    }

    /// <summary>The value of one option whose deviation is the spot's own, all of it from the grid.</summary>
    public double GridValue(double k, double spotDeviation)
    {
        Span<double> premium = [k], put = [Bounded(spotDeviation)];
        grid.Evaluate(type, premium, put);
        double moneyness = double.Exp(k);
        return double.Max(double.Max(put[0] + premium[0] - double.Max(moneyness - 1, 0), 0), ExerciseValue(moneyness));
    }

    /// <summary>
    /// The grid's premium, restated over Black's value. The grid's error on the European option is taken for its error on the
    /// American one too, but less and less so towards the exercise boundary, where the grid is exact.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T OverBlack<T>(T premium, T gridEuropean, T black, T exercise)
        where T : struct, ILanes<T>
    {
        T excess = T.Max(gridEuropean + premium - exercise, 0);
        return T.Select(T.LessThan(0, premium), premium + (gridEuropean - black) * premium / (premium + excess), 0);
    }

    public static double Bounded(double deviation) => double.Clamp(deviation, LeastDeviation, GreatestDeviation);

    /// <summary>
    /// Whether waiting from each dividend to the next, or to expiry, earns more interest on the strike than the call's holder forgoes:
    /// that dividend, and the yield on as high a spot as is within reach.
    /// </summary>
    private bool CallIsNeverExercised(double k, double deviation) =>
        double.Exp(k) - waitingCall.Strike is >= 0 and var spare
        && (waitingCall.PerSpot == 0 || spare >= waitingCall.PerSpot * double.Exp(FloorRemote * deviation));

    private (double Strike, double PerSpot) WaitingCall()
    {
        double fastest = 0, end = 1, earned = 1 - Carry.Discount;
        for (int i = Carry.Stops.Length - 1; i >= 0; i--)
        {
            if (Carry.Stops[i] is (var time, > 0 and var dividend, _))
                (fastest, end) = (double.Max(fastest, dividend / (end - time)), time);
        }

        return earned > 0
            ? (fastest / earned, double.Max(Carry.Yield, 0) * Carry.Spot * double.Exp(double.Max(Carry.Growth, 0)) / earned)
            : (double.PositiveInfinity, 0);
    }

    private double PutLogSpot(double k) => type == OptionType.Put ? logSpot - k : k - logSpot;

    private void Run(
        ExerciseMethod method, ExerciseMethod? forced, ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<double> premiums)
    {
        int width = method == ExerciseMethod.Grid ? grid.Width : (int)Lanes.Widest, room = ks.Length + width, count = 0;
        if (places.Length < room)
            (places, scratch) = (new int[2 * room], new double[8 * room]);
        Span<double> values = scratch.AsSpan(0, room), spreads = scratch.AsSpan(room, room);
        for (int i = 0; i < ks.Length; i++)
        {
            if ((forced ?? MethodFor(ks[i], deviations[i])) != method)
                continue;
            values[count] = method == ExerciseMethod.Boundary ? PutLogSpot(ks[i]) : ks[i];
            spreads[count] = method == ExerciseMethod.Boundary ? Bounded(deviations[i]) : deviations[i];
            places[count++] = i;
        }

        if (count == 0)
            return;

        // A whole vector costs no more than one scalar, so the last one is filled up.
        int padded = Padded(count, width);
        values[count..padded].Fill(values[count - 1]);
        spreads[count..padded].Fill(spreads[count - 1]);
        if (method == ExerciseMethod.Grid)
        {
            Span<double> found = scratch.AsSpan(2 * room, padded), puts = scratch.AsSpan(3 * room, padded);
            int used = Padded(count, (int)Lanes.Widest);
            Lanes.Run(new SpotKernel(Carry, values, spreads, puts), used);
            puts[used..].Fill(puts[0]);
            grid.Evaluate(type, values[..padded], puts, found, puts);
            Lanes.Run(new RestateKernel(Payoff.Sign(type), Carry, values, spreads, found, puts), used);
            values = found;
        }
        else
        {
            if (!solved)
                boundary.Prepare(interest, yield, range.Lowest, range.Highest, range.Count);
            solved = true;
            boundary.Evaluate(values[..padded], spreads[..padded]);
            for (int i = 0; i < count; i++)
                values[i] *= (type == OptionType.Put ? double.Exp(ks[places[i]]) : Carry.Spot) / Carry.Discount;
        }

        for (int i = 0; i < count; i++)
            premiums[places[i]] = double.IsFinite(values[i]) ? values[i] : 0;
    }

    private static int Padded(int count, int width) => (count + width - 1) / width * width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T ExerciseValue<T>(double sign, UnitCarry carry, T moneyness)
        where T : struct, ILanes<T> => sign / carry.Discount * (carry.Spot - moneyness) - T.Max(sign * (1 - moneyness), 0);

    private readonly ref struct SpotKernel(UnitCarry carry, Span<double> ks, Span<double> deviations, Span<double> spotDeviations)
        : ILaneKernel
    {
        private readonly Span<double> ks = ks, deviations = deviations, spotDeviations = spotDeviations;

        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T deviation = carry.SpotDeviation<T>(T.Load(ks, index), T.Load(deviations, index), 1);
            T.Min(T.Max(deviation, LeastDeviation), GreatestDeviation).Store(spotDeviations, index);
        }
    }

    private readonly ref struct RestateKernel(
        double sign, UnitCarry carry, Span<double> ks, Span<double> deviations, Span<double> premiums, Span<double> gridPuts) : ILaneKernel
    {
        private readonly Span<double> ks = ks, deviations = deviations, premiums = premiums, gridPuts = gridPuts;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T k = T.Load(ks, index), moneyness = T.Exp(k), european = T.Load(gridPuts, index) - T.Max(moneyness - 1, 0);
            T black = UnitBlack.Price(k, T.Load(deviations, index));
            OverBlack(T.Load(premiums, index), european, black, ExerciseValue(sign, carry, moneyness)).Store(premiums, index);
        }
    }

    /// <summary>Adds the European values, and keeps each option worth at least that and its exercise.</summary>
    private readonly ref struct FloorKernel(
        double sign, UnitCarry carry, ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<double> europeans,
        Span<double> premiums) : ILaneKernel
    {
        private readonly ReadOnlySpan<double> ks = ks, deviations = deviations;
        private readonly Span<double> europeans = europeans, premiums = premiums;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T k = T.Load(ks, index), exercise = ExerciseValue(sign, carry, T.Exp(k));
            T european = UnitBlack.Price(k, T.Load(deviations, index));
            european.Store(europeans, index);
            T.Max(T.Max(T.Load(premiums, index), exercise - european), 0).Store(premiums, index);
        }
    }
}
