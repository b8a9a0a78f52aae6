namespace StreamPricer.Math.Smiles;

/// <summary>One expiry of a fitted model. Immutable, and rebuilt to the last digit from its <see cref="Parameters"/>.</summary>
internal abstract class Smile(SmileTable table)
{
    private double[]? forwardResponse;

    /// <summary>The model's values.</summary>
    public SmileTable Table { get; } = table;

    /// <summary>What the surface message carries.</summary>
    public abstract SmileParameters Parameters { get; }

    /// <summary>Their JSON, for its writer to keep: null until they have been written, and empty until they are written again.</summary>
    public byte[]? ParametersText { get; set; }

    /// <summary>The expansion's order, if the model has one.</summary>
    public virtual int? Order => null;

    /// <summary>
    /// At each node of <see cref="Table"/>, the derivative of the log vol in the log forward, at a fixed strike and with
    /// the model's local vol fixed in strike.
    /// </summary>
    public ReadOnlySpan<double> ForwardResponse => forwardResponse ??= ComputeForwardResponse();

    /// <summary>An estimate of what the expansion leaves out near the money, relative to the vol, if the model is one.</summary>
    public virtual double? RelativeTruncation => null;

    protected abstract double[] ComputeForwardResponse();
}
