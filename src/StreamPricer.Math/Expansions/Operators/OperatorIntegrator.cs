using System.Buffers;
using StreamPricer.Math.Numerics.Integration;

namespace StreamPricer.Math.Expansions.Operators;

/// <summary>Runs the generated program on one model's coefficients, from today to expiry.</summary>
internal readonly struct OperatorIntegrator : IPanelIntegrand
{
    private readonly CoefficientExpansion coefficients;
    private readonly OperatorProgram program;
    private readonly double[] totals;

    private OperatorIntegrator(CoefficientExpansion coefficients)
    {
        this.coefficients = coefficients;
        program = OperatorProgram.For(coefficients.Inputs);
        totals = new double[program.Registers];
    }

    public int Count => coefficients.Inputs.Count;

    // The offsets and widths must share a group with a coefficient, since alone they may be all rounding.
    public int GroupSize => coefficients.Inputs.Terms > 4 ? coefficients.Inputs.Terms : Count;

    /// <returns>The leading term's total variance, and <see cref="OperatorProgram.Corrections"/>.</returns>
    public static (double Variance, double[][] Corrections) Integrate(CoefficientExpansion coefficients)
    {
        var integrator = new OperatorIntegrator(coefficients);
        Panels.Walk(ref integrator, coefficients.Frame.Knots, coefficients.IsPiecewiseConstant);
        double variance = integrator.program.Variance(integrator.totals);
        return variance > 0 && Array.TrueForAll(integrator.totals, double.IsFinite)
            ? (variance, integrator.program.Corrections(integrator.totals))
            : throw new ArithmeticException("The variance at the centre of the expansion is not positive, or its terms overflow.");
    }

    public void Sample(double at, Span<double> values) => coefficients.Sample(at, values);

    public void Advance(double width, ReadOnlySpan<NodeValues> values)
    {
        var inputs = coefficients.Inputs;
        var rented = ArrayPool<NodeValues>.Shared.Rent(program.Registers);
        var registers = rented.AsSpan(0, program.Registers);
        registers.Clear();
        values.CopyTo(registers);
        registers[inputs.Count] = 1;
        if (values[inputs.Widths][0] > 0)
            Unscale(inputs, NodeValues.Flatten(registers));
        program.Advance(width, registers, totals);
        ArrayPool<NodeValues>.Shared.Return(rented);
    }

    /// <summary>Hermite terms are sampled in units of the weight's deviations, where their rounding errors are all of one size.</summary>
    private static void Unscale(OperatorInputs inputs, Span<double> values)
    {
        for (int node = 0; node < Lobatto.Size; node++)
        {
            double widthX = values[inputs.Widths * Lobatto.Size + node], widthY = values[(inputs.Widths + 1) * Lobatto.Size + node];
            double perX = 1 / double.Sqrt(widthX), perY = widthY > 0 ? 1 / double.Sqrt(widthY) : 0, scaleY = 1;
            for (int j = 0; j <= inputs.HighestY(inputs.Order); j++, scaleY *= perY)
            {
                double scale = scaleY;
                for (int i = 0; i + j <= inputs.Order; i++, scale *= perX)
                {
                    for (int c = 0; c < inputs.Coefficients; c++)
                        values[inputs.Term((Coefficient)c, i, j) * Lobatto.Size + node] *= scale;
                }
            }
        }
    }
}
