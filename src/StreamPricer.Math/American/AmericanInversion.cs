using System.Numerics.Tensors;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Math.American;

/// <summary>What is known of an inversion beforehand. The default is nothing.</summary>
/// <param name="Deviation">A guess at the answer.</param>
/// <param name="Gearing">The slope of the American value in the European one there.</param>
/// <param name="Error">The share of itself by which that slope may be off.</param>
internal readonly record struct InversionStart(double Deviation, double Gearing, double Error);

/// <summary>
/// Finds the European deviations at which American options have given values. The search runs on the square roots of the European
/// value and of the American value's excess over what it is sure of: one is nearly a line in the other, even next to the exercise boundary.
/// </summary>
internal sealed class AmericanInversion
{
    /// <summary>The error allowed in a value, on a forward of 1, and relative to a very small one.</summary>
    private const double Tolerance = 2e-7;
    private const double RelativeTolerance = 1e-3;

    /// <summary>A secant's slope changes by about its own size over the value itself, or over this much if that is less.</summary>
    private const double Curved = 0.03;
    private const double Caution = 2;

    /// <summary>Where the value hardly answers the vol, a small miss asks for a long step, over which no slope holds.</summary>
    private const double LongestUntried = 0.03;

    /// <summary>A solver's noise is less for small values: about a quarter of it, and this share of them.</summary>
    private const double NoisyShare = 0.01;

    /// <summary>Most answers lie between this share of the least European deviation, and the greatest or this much.</summary>
    private const double LowestShare = 0.4, UsualHighest = 2;

    private const double LeastExcess = 1e-10;
    private const int MaxSteps = 40;

    private Search[] searches = [];
    private double[] scratch = [], strays = [];

    /// <summary>The few answers that the first boundary does not cover get a second.</summary>
    /// <param name="exercise">With its carry set.</param>
    /// <param name="type">That of all the options.</param>
    /// <param name="ks">ln(strike / forward).</param>
    /// <param name="values">In <see cref="EarlyExercise"/>'s units; positive, and not below the value of exercise.</param>
    /// <param name="deviations">
    /// Holds the deviations that the values would have as European ones, and gets the answers: infinity where none is high enough.
    /// </param>
    /// <param name="starts">One for each.</param>
    public void Solve(
        EarlyExercise exercise, OptionType type, ReadOnlySpan<double> ks, ReadOnlySpan<double> values, Span<double> deviations,
        ReadOnlySpan<InversionStart> starts)
    {
        int all = ks.Length, count = 0;
        Span<double> room = Buffers.Take(ref strays, 4 * all), europeans = room[..all], found = room[(3 * all)..];
        deviations.CopyTo(europeans);
        double lowest = LowestShare * double.Min(TensorPrimitives.Min<double>(deviations), UsualHighest);
        double highest = double.Min(TensorPrimitives.Max<double>(deviations), UsualHighest);
        exercise.Prepare(type, lowest, highest, EarlyExercise.SolvesFor(lowest, highest));
        Solve(exercise, ks, values, deviations, starts);
        for (int i = 0; i < all && !exercise.IsOnGrid; i++)
        {
            if (IsStray(deviations[i]))
                (room[all + count], room[2 * all + count], found[count], europeans[count++]) =
                    (ks[i], values[i], deviations[i], europeans[i]);
        }

        if (count == 0)
            return;
        double least = TensorPrimitives.Min<double>(found[..count]) / 1.5, greatest = TensorPrimitives.Max<double>(found[..count]) * 1.5;
        exercise.Prepare(type, least, greatest, EarlyExercise.SolvesFor(least, greatest));
        Solve(exercise, room.Slice(all, count), room[(2 * all)..], europeans, []);
        for (int i = 0, next = 0; i < all; i++)
            deviations[i] = IsStray(deviations[i]) ? europeans[next++] : deviations[i];

        bool IsStray(double deviation) => deviation < lowest || (deviation > highest && double.IsFinite(deviation));
    }

    private void Solve(
        EarlyExercise exercise, ReadOnlySpan<double> ks, ReadOnlySpan<double> values, Span<double> deviations,
        ReadOnlySpan<InversionStart> starts)
    {
        int count = ks.Length;
        if (exercise.NeverPays)
            return;
        if (searches.Length < count)
            (searches, scratch) = (new Search[2 * count], new double[8 * count]);
        Span<double> openKs = scratch.AsSpan(0, count), trials = scratch.AsSpan(count, count);
        Span<double> europeans = scratch.AsSpan(2 * count, count), premiums = scratch.AsSpan(3 * count, count);
        ks.CopyTo(openKs);
        double noise = exercise.Noise;
        for (int i = 0; i < count; i++)
        {
            double moneyness = double.Exp(ks[i]), sure = exercise.SureValue(moneyness);
            double floor = double.MaxNative(values[i] > sure ? sure : exercise.ExerciseValue(moneyness), 0);
            double wanted = floor > 0 ? double.MaxNative(values[i] - floor, LeastExcess) : values[i];
            bool isWarm = !starts.IsEmpty && starts[i].Deviation > 0 && starts[i].Deviation < deviations[i]
                && deviations[i] < EarlyExercise.GreatestDeviation;
            searches[i] = new Search(i, floor, wanted, noise, isWarm ? starts[i] : default);
            trials[i] = isWarm ? starts[i].Deviation : double.MinNative(deviations[i], EarlyExercise.GreatestDeviation);
        }

        for (int step = 0; count > 0; step++)
        {
            exercise.Evaluate(openKs[..count], trials[..count], europeans[..count], premiums[..count]);
            int moved = 0;
            for (int i = 0; i < count; i++)
            {
                ref var search = ref searches[i];
                if (step == 0 && !search.IsWarm
                    && (premiums[i] == 0 || (trials[i] < deviations[search.Place] && search.Exceeds(europeans[i] + premiums[i]))))
                {
                    continue;
                }

                europeans[moved] = search.Next(europeans[i], premiums[i], step);
                (openKs[moved], searches[moved++]) = (openKs[i], search);
            }

            UnitBlack.Deviations(openKs[..moved], europeans[..moved], trials[..moved]);
            count = 0;
            for (int i = 0; i < moved; i++)
            {
                deviations[searches[i].Place] = trials[i] = double.MinNative(trials[i], EarlyExercise.GreatestDeviation);
                if (!searches[i].IsDone && step < MaxSteps)
                    (openKs[count], trials[count], searches[count++]) = (openKs[i], trials[i], searches[i]);
            }
        }
    }

    /// <summary>A secant search inside a bracket.</summary>
    private struct Search(int place, double floor, double wanted, double noise, InversionStart start)
    {
        private double low, high, lastRoot, lastExcess;

        public readonly int Place => place;

        public readonly bool IsWarm => start.Deviation > 0;

        public bool IsDone { get; private set; }

        public readonly bool Exceeds(double value) => floor + wanted > value;

        /// <summary>The European value to try next.</summary>
        public double Next(double european, double premium, int step)
        {
            double excess = double.MaxNative(european + premium - floor, 0), miss = excess - wanted, root = double.Sqrt(european), next;
            double tolerance = double.MinNative(Tolerance, RelativeTolerance * wanted + (floor > 0 ? Tolerance : 0))
                + double.MinNative(noise, noise / 4 + NoisyShare * wanted);
            bool held = excess > LeastExcess / 2 || floor == 0;
            high = step > 0 ? high : IsWarm ? double.Sqrt(floor + wanted) : root;
            (low, high) = miss > 0 || (step == 0 && !IsWarm) ? (low, root) : (root, high);
            if (step == 0 && IsWarm)
            {
                double height = double.Sqrt(excess);
                next = root + (double.Sqrt(wanted) - height) * height / (start.Gearing * root);
            }
            else if (step == 0)
            {
                // Out of the money the premium is about a fixed share; in it, the excess is about E²/(E + c).
                double c = european * (european / excess - 1);
                next = double.Sqrt(c > 0 ? wanted / 2 + double.Sqrt(wanted * (wanted / 4 + c)) : european * wanted / excess);
            }
            else
            {
                double height = double.Sqrt(excess);
                next = root + (double.Sqrt(wanted) - height) * (root - lastRoot) / (height - double.Sqrt(lastExcess));
            }

            // The next point's error is this one's times that of the slope, so it is often taken untried.
            double slopeError = step > 0 ? double.Abs(lastExcess - wanted) / double.MinNative(wanted, Curved)
                : IsWarm ? start.Error + double.Abs(miss) / double.MinNative(wanted, Curved)
                : (premium + floor) / european;
            bool inside = held && next > low && next < high;
            bool near = held && double.Abs(miss) < tolerance;
            IsDone = near || high * high - low * low < tolerance / 4
                || (inside && double.Abs(next - root) < LongestUntried * root && Caution * slopeError * double.Abs(miss) < tolerance);
            if (held)
                (lastRoot, lastExcess) = (root, excess);
            next = inside ? next : near ? root : (low + high) / 2;
            return next * next;
        }
    }
}
