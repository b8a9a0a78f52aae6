using StreamPricer.Math.Memory;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Learning;

/// <summary>The calibrator's step that follows the <see cref="ResponseHistory"/>. It learns even while the ratio is fixed.</summary>
/// <param name="fixedRatio">The skew-stickiness ratio to publish in place of what is learnt.</param>
internal sealed class ResponseLearner(double? fixedRatio) : IRemembers
{
    private readonly VolResponse? configured = fixedRatio is { } ratio ? VolResponse.Fixed(ratio) : null;
    private ResponseHistory history = ResponseHistory.Empty;

    public string Section => "response/1";

    public VolResponse Response => configured ?? history.Response;

    /// <returns>The response, with these slices taken into account.</returns>
    public VolResponse Observe(DateTimeOffset time, MarketTerms terms, IReadOnlyList<Slice> slices)
    {
        history = history.After(time, terms, slices);
        return Response;
    }

    public void Save(BinaryWriter writer)
    {
        if (history != ResponseHistory.Empty)
            history.Write(writer);
    }

    public void Restore(BinaryReader reader) => history = ResponseHistory.Read(reader);
}
