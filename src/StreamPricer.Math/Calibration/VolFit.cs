using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration;

/// <summary>A European Black vol to fit.</summary>
/// <param name="Expiry">The settlement instant.</param>
/// <param name="Forward">The expiry's forward; the same in all of its quotes.</param>
/// <param name="Strike">The strike.</param>
/// <param name="Vol">The vol, or the middle of its bid and ask.</param>
/// <param name="Spread">The ask vol less the bid vol, or 0 if there is only the one vol.</param>
/// <param name="Discount">The expiry's discount factor; the same in all of its quotes.</param>
public readonly record struct VolQuote(
    DateTimeOffset Expiry, double Forward, double Strike, double Vol, double Spread = 0, double Discount = 1);

/// <summary>A cold fit that starts from vols, and so has no carry to imply.</summary>
internal static class VolFit
{
    public static Surface Run(string underlying, DateTimeOffset time, IEnumerable<VolQuote> quotes, CalibrationSettings settings)
    {
        var model = SettingsCheck.Verify(settings);
        var terms = MarketTerms.Of(underlying, settings);
        var expiries = quotes.GroupBy(quote => quote.Expiry).OrderBy(group => group.Key)
            .Select(group => BandsOf([.. group.OrderBy(quote => quote.Strike)], time));

        var smiles = new SmileStep(model, settings).Fit([.. expiries.Select(vols => new TrackedExpiry(vols))], time, terms, mayFail: false);
        Slice[] slices = [.. smiles.Expiries.Select(expiry => expiry.ToSlice(time, default, expiry.Score.Fitted.Smile.Table))];
        var (status, reason) = SurfaceVerdict.Of(slices, smiles.Omitted, smiles.Flaw);
        return new Surface(underlying, model.Name, time, terms, slices)
        {
            Status = status,
            Reason = reason,
            Omitted = smiles.Omitted,
            Response = settings.SkewStickiness is { } ratio ? VolResponse.Fixed(ratio) : VolResponse.Unknown,
        };
    }

    /// <summary>One expiry's vols, by strike.</summary>
    public static ExpiryVols BandsOf(VolQuote[] vols, DateTimeOffset time)
    {
        var (expiry, forward, discount) =
            (vols[0].Expiry, Guard.Positive(vols[0].Forward, "forward"), Guard.Positive(vols[0].Discount, "discount"));
        if (expiry <= time)
            throw new ArgumentException($"The expiry {SurfaceVerdict.Name(expiry)} is not after the surface's time.");
        if (vols.Any(vol => vol.Forward != forward || vol.Discount != discount))
            throw new ArgumentException($"The quotes of {SurfaceVerdict.Name(expiry)} differ in their forward or discount.");

        double root = double.Sqrt(DayCount.Years(time, expiry));
        var (quotes, bands) = (new OptionQuote[vols.Length], new VolBand[vols.Length]);
        for (int i = 0; i < vols.Length; i++)
        {
            double strike = Guard.Positive(vols[i].Strike, "strike"), vol = Guard.Positive(vols[i].Vol, "vol");
            double half = Guard.Within(vols[i].Spread, 0, double.BitDecrement(2 * vol), "spread") / 2;

            // The fit reads only a quote's contract and time, and whether it has two sides.
            quotes[i] = new(new(expiry, strike, strike >= forward ? OptionType.Call : OptionType.Put), vol - half, vol + half, time);
            bands[i] = new(double.Log(strike / forward), (vol - half) * root, (vol + half) * root);
        }

        var expiryVols = new ExpiryVols(new ExpiryQuotes(quotes));
        expiryVols.Publish(forward, discount, spot: null, bands);
        return expiryVols;
    }
}
