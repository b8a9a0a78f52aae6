using StreamPricer.Math.Calibration.Memory;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Calibration.Learning;

/// <summary>
/// The calibrator's step that follows the <see cref="ResponseHistory"/>, even while the ratio is fixed. Of the surfaces in each
/// short window it keeps the last, since the first may have only part of a snapshot. The first serves until the window ends.
/// </summary>
/// <param name="fixedRatio">The skew-stickiness ratio to publish in place of what is learnt.</param>
internal sealed class ResponseLearner(double? fixedRatio) : IRemembers
{
    /// <summary>Samples closer than this add next to nothing to a move of minutes, so the ticks between them can be free.</summary>
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(10);

    private readonly VolResponse? configured = fixedRatio is { } ratio ? VolResponse.Fixed(ratio) : null;
    private ResponseHistory settled = ResponseHistory.Empty, provisional = ResponseHistory.Empty;
    private (DateTimeOffset Time, int Slices) opened;
    private (DateTimeOffset Time, MarketTerms Terms, IReadOnlyList<Slice> Slices)? unseen;

    public string Section => "response/1";

    public VolResponse Response => configured ?? provisional.Response;

    private ResponseHistory Latest => unseen is var (time, terms, slices) ? settled.After(time, terms, slices) : provisional;

    /// <returns>The response, with these slices taken into account if they open a window or add an expiry to it.</returns>
    public VolResponse Observe(DateTimeOffset time, MarketTerms terms, IReadOnlyList<Slice> slices)
    {
        if ((time - opened.Time).Duration() >= Window)
        {
            settled = Latest;
            opened = (time, -1);
        }

        unseen = (time, terms, slices);
        if (slices.Count > opened.Slices)
            (provisional, unseen, opened.Slices) = (Latest, null, slices.Count);
        return Response;
    }

    public void Save(BinaryWriter writer)
    {
        if (Latest is var history && history != ResponseHistory.Empty)
            history.Write(writer);
    }

    public void Restore(BinaryReader reader)
    {
        settled = provisional = ResponseHistory.Read(reader);
        (opened, unseen) = (default, null);
    }
}
