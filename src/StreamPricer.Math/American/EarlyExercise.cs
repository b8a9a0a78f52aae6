using System.Runtime.CompilerServices;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Simd;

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
    private double[] scratch = [];
    private int[] places = [];
    private OptionType type;
    private (double Lowest, double Highest, int Count) range;
    private bool solved;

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
        (this.type, range, solved) = (type, (Bounded(lowest), Bounded(highest), count), false);
        (interest, yield) = type == OptionType.Put ? (Carry.Interest, Carry.Yield) : (Carry.Yield, Carry.Interest);
        logSpot = double.Log(Carry.Spot);
        logStart = ExerciseBoundary.LogStart(interest, yield);

        // With both negative, exercise stops paying again below this spot: the double boundary.
        logFloor = interest < 0 && yield < interest ? double.Log(interest / yield) : double.NegativeInfinity;
    }

    /// <summary>What exercise gives now, which may be negative.</summary>
    public double ExerciseValue(double moneyness) =>
        Payoff.Sign(type) * (Carry.Spot - moneyness) / Carry.Discount - Payoff.Intrinsic(type, 1, moneyness);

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
    private bool CallIsNeverExercised(double k, double deviation)
    {
        double highest = Carry.Spot * double.Exp(double.Max(Carry.Growth, 0) + FloorRemote * deviation), end = 1;
        double gain = double.Exp(k) * (1 - Carry.Discount) - double.Max(Carry.Yield, 0) * highest;
        for (int i = Carry.Stops.Length - 1; i >= 0; i--)
        {
            var (time, dividend, _) = Carry.Stops[i];
            if (dividend > 0 && (dividend > gain * (end - time) || Carry.Interest <= 0))
                return false;
            end = dividend > 0 ? time : end;
        }

        return true;
    }

    private double PutLogSpot(double k) => type == OptionType.Put ? logSpot - k : k - logSpot;

    private double OverBlack(double k, double deviation, double premium, double gridPut)
    {
        double moneyness = double.Exp(k), european = gridPut - double.Max(moneyness - 1, 0);
        return OverBlack<Scalar>(premium, european, UnitBlack.Price(k, deviation), ExerciseValue(moneyness)).Value;
    }

    private void Run(
        ExerciseMethod method, ExerciseMethod? forced, ReadOnlySpan<double> ks, ReadOnlySpan<double> deviations, Span<double> premiums)
    {
        int width = method == ExerciseMethod.Grid ? grid.Width : (int)Lanes.Widest, room = ks.Length + width, count = 0;
        if (places.Length < room)
            (places, scratch) = (new int[2 * room], new double[4 * room]);
        Span<double> values = scratch.AsSpan(0, room), spreads = scratch.AsSpan(room, room);
        for (int i = 0; i < ks.Length; i++)
        {
            if ((forced ?? MethodFor(ks[i], deviations[i])) != method)
                continue;
            values[count] = method == ExerciseMethod.Boundary ? PutLogSpot(ks[i]) : ks[i];
            spreads[count] = Bounded(method == ExerciseMethod.Boundary ? deviations[i] : Carry.SpotDeviation(ks[i], deviations[i]));
            places[count++] = i;
        }

        if (count == 0)
            return;

        // A whole vector costs no more than one scalar, so the last one is filled up.
        width = count % width is > 0 and var rest && rest <= (int)Lanes.Widest ? (int)Lanes.Widest : width;
        int padded = (count + width - 1) / width * width;
        values[count..padded].Fill(values[count - 1]);
        spreads[count..padded].Fill(spreads[count - 1]);
        if (method == ExerciseMethod.Grid)
        {
            grid.Evaluate(type, values[..padded], spreads[..padded]);
            for (int i = 0; i < count; i++)
                values[i] = OverBlack(ks[places[i]], deviations[places[i]], values[i], spreads[i]);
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
            T k = T.Load(ks, index), moneyness = T.Exp(k), european = UnitBlack.Price(k, T.Load(deviations, index));
            T exercise = sign / carry.Discount * (carry.Spot - moneyness) - T.Max(sign * (1 - moneyness), 0);
            european.Store(europeans, index);
            T.Max(T.Max(T.Load(premiums, index), exercise - european), 0).Store(premiums, index);
        }
    }
}
