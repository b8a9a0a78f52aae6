using System.Collections.Concurrent;
using StreamPricer.Math.Numerics.Integration;

namespace StreamPricer.Math.Expansions.Operators;

/// <summary>
/// The operators of one order as straight-line code over functions of time: products, sums and running integrals.
/// It is generated once, by <see cref="OperatorGenerator"/>, and serves every model. The first registers hold the inputs.
/// </summary>
internal sealed class OperatorProgram(Instruction[] instructions, int registers, int variance, int[][] corrections)
{
    private static readonly ConcurrentDictionary<OperatorInputs, OperatorProgram> Generated = new();

    public int Registers => registers;

    public static OperatorProgram For(OperatorInputs inputs) =>
        Generated.GetOrAdd(inputs, static inputs => new OperatorGenerator(inputs).Generate());

    /// <summary>Carries every integral across one panel.</summary>
    /// <param name="width">The panel's length in years.</param>
    /// <param name="values">The registers: the inputs, then zeros.</param>
    /// <param name="totals">For each register that is an integral, its value so far.</param>
    public void Advance(double width, Span<NodeValues> values, Span<double> totals)
    {
        foreach (ref readonly var step in instructions.AsSpan())
        {
            ref var target = ref values[step.Target];
            if (step.Left == Instruction.Integral)
                target = Lobatto.Accumulate(target, width, ref totals[step.Target]);
            else
                target += step.Scale * values[step.Left] * values[step.Right];
        }
    }

    /// <summary>The total variance σ0² T of the leading term.</summary>
    public double Variance(ReadOnlySpan<double> totals) => totals[variance];

    /// <summary>Row n - 1 holds L̃_n of (3.14), a polynomial in ∂x from the constant up, such that u_n = L̃_n (∂x² - ∂x) u_0.</summary>
    public double[][] Corrections(ReadOnlySpan<double> totals)
    {
        var rows = new double[corrections.Length][];
        for (int n = 0; n < rows.Length; n++)
        {
            rows[n] = new double[corrections[n].Length];
            for (int j = 0; j < rows[n].Length; j++)
                rows[n][j] = totals[corrections[n][j]];
        }

        return rows;
    }
}

/// <summary>Target += Scale × Left × Right; or, if Left is <see cref="Integral"/>, Target becomes its own running integral.</summary>
internal readonly record struct Instruction(int Target, int Left, int Right, double Scale)
{
    public const int Integral = -1;
}
