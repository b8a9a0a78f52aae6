using StreamPricer.Math.Calibration;
using StreamPricer.Math.Smiles;

namespace StreamPricer.Math.Surfaces;

/// <summary>What one expiry's fit produced. Neither time nor the spot changes it, so surfaces share it.</summary>
/// <param name="Smile">The model.</param>
/// <param name="Errors">See <see cref="SmileErrors"/>.</param>
/// <param name="LowestStrike">The lowest strike whose quote pins the vol from both sides.</param>
/// <param name="HighestStrike">The highest.</param>
/// <param name="Outliers">The quotes left out.</param>
internal sealed record FittedSmile(
    Smile Smile, double[] Errors, double LowestStrike, double HighestStrike, IReadOnlyList<Outlier> Outliers);

/// <summary>How a smile has followed the spot since it was fitted.</summary>
/// <param name="LogMove">The rise of the log forward.</param>
/// <param name="Rule">What stayed fixed.</param>
/// <param name="Shift">Under <see cref="SpotRule.StickyStrike"/>, how far the smile slid, if not by the spot's move.</param>
internal readonly record struct SpotMove(double LogMove, SpotRule Rule, double? Shift = null)
{
    /// <summary>The same move of the forward, with the smile as it was fitted.</summary>
    public SpotMove KeepingMoneyness => new(LogMove, SpotRule.StickyMoneyness);

    public SmileTable Apply(Smile smile)
    {
        var table = smile.Table;
        if (LogMove == 0 || Rule == SpotRule.StickyMoneyness)
            return table;
        if (Rule == SpotRule.StickyStrike)
            return table.AtFixedStrikes(Shift ?? LogMove);

        // To first order in the move, so that the surface moves just as its smile delta said it would.
        Span<double> nodes = stackalloc double[SmileGrid.Nodes];
        System.Numerics.Tensors.TensorPrimitives.MultiplyAdd(smile.ForwardResponse, LogMove, table.NodeValues, nodes);
        return new SmileTable(table.FirstCell, table.LastCell).Load(table.Scale, nodes, table.Centre - LogMove);
    }
}
