namespace StreamPricer.Math.Smiles.Spline;

/// <summary>One expiry's local-vol curve, with the heat-kernel expansion's values of it.</summary>
internal sealed class SplineSmile(double[] coefficients, int order, SmileTable table) : Smile(table)
{
    private const string ScaleName = "scale", OrderName = "order", CoefficientsName = "logLocalDeviation";

    private double truncation = double.NaN;

    public ReadOnlySpan<double> Coefficients => coefficients;

    public override int? Order => order;

    public override double? RelativeTruncation =>
        double.IsNaN(truncation) ? truncation = Truncation(coefficients, Table.Scale, order) : truncation;

    public override SmileParameters Parameters =>
        new SmileParameters().Add(ScaleName, Table.Scale).Add(OrderName, order).Add(CoefficientsName, coefficients);

    public static SplineSmile Of(double[] coefficients, double scale, int order) =>
        new(coefficients, order, new SmileTable().Load(scale, SplineExpansion.OfThread.Evaluate(coefficients, scale, order).LogDeviations));

    public static SplineSmile Read(SmileParameters parameters)
    {
        double scale = parameters.Number(ScaleName), order = parameters.Number(OrderName);
        if (!(scale > 0) || order is not (0 or 1 or 2))
            throw new FormatException(
                FormattableString.Invariant($"the scale must be positive and the order 0, 1 or 2, not {scale} and {order}"));
        return Of(parameters.List(CoefficientsName, SplineBasis.Size), scale, (int)order);
    }

    /// <summary>
    /// The root mean square, within about 1.3 deviations of the money, of the first term left out. Order 2 has no next
    /// term to hand, so it takes its last, as is usual for an asymptotic series.
    /// </summary>
    public static double Truncation(ReadOnlySpan<double> coefficients, double scale, int order)
    {
        const int reach = 11;

        // One more node on either side makes whole vectors.
        var expansion = SplineExpansion.OfThread.Evaluate(coefficients, scale, order: 2, reach: reach + 1);
        var terms = (order == 0 ? expansion.FirstTerms : expansion.SecondTerms).Slice(SmileGrid.FirstCallNode - reach, 2 * reach);
        return System.Numerics.Tensors.TensorPrimitives.Norm(terms) / double.Sqrt(terms.Length);
    }

    protected override double[] ComputeForwardResponse() =>
        SplineExpansion.OfThread.Evaluate(coefficients, Table.Scale, order).ForwardResponse();
}
