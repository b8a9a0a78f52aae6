using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Valuation;

/// <summary>Turns what rows ask for into contracts on one surface, and notes what it had to assume.</summary>
internal sealed class Settlement(Surface surface, Conventions conventions, TextSource notes)
{
    private readonly Listing listing = ListingOf(surface.Underlying, conventions);
    private readonly Dictionary<(DateOnly, Listing?), (DateTimeOffset, Fault?)> dates = [];
    private readonly bool isAmerican = surface.Slices.Any(slice => slice.ExerciseSpot is not null);

    public static Listing ListingOf(string underlying, Conventions conventions) =>
        conventions.Find(SurfaceNames.Ticker(underlying)) ?? Listing.UsStock(underlying, underlying);

    public (DateTimeOffset Instant, Fault? Fault) InstantOf(Maturity maturity, Listing? root)
    {
        if (maturity.Date is not { } date)
            return (maturity.Instant ?? maturity.Tenor!.Value.After(surface.Time), null);
        return dates.TryGetValue((date, root), out var known) ? known : dates[(date, root)] = On(date, root);
    }

    /// <summary>The option, or why there is none. Where the surface can value nothing at that expiry, it will say so itself.</summary>
    public (OptionContract Option, Fault? Fault) Contract(in OptionRequest request, DateTimeOffset expiry)
    {
        var (strike, reason) = request.Strike.Unit == StrikeUnit.Cash ? (request.Strike.Amount, null)
            : expiry > surface.Time && surface.Slices.Count > 0 ? request.Strike.On(surface, surface.At(expiry), request.Type)
            : (double.NaN, null);
        if (request.Strike.Unit == StrikeUnit.Forward)
            notes.Note("ATM and percentages are of the expiry's forward; for the spot, write ATMS or 95% spot");
        if (request.Exercise is null && isAmerican)
            notes.Note($"{surface.Underlying}'s quotes are American, but an option with no exercise is valued as European: see --exercise");
        if (request.Premium is null && listing.Premium != PremiumUnit.Cash)
            notes.Note($"{surface.Underlying} is quoted in coins, but an option with no premium is priced in cash: see --premium");

        var option = new OptionContract(expiry, strike, request.Type, request.Exercise ?? default, request.Premium ?? default);
        return (option, reason is null ? null : new Fault("bad strike", reason));
    }

    /// <summary>A date settles as its root does; without one, as the surface's one slice of that day, or else by the conventions.</summary>
    private (DateTimeOffset, Fault?) On(DateOnly date, Listing? root)
    {
        if (root is not null && (root.Root != root.Underlying || root.IsMonthly(date)))
            return (root.SettlementOn(date), null);

        var listed = surface.Slices.Select(slice => slice.Expiry).Where(expiry => listing.DateOf(expiry) == date).ToList();
        if (listed.Count > 1)
            return (default, new("ambiguous expiry", $"write {string.Join(" or ", listed.Select(IsoInstant.Format))}"));
        if (listed.Count == 1)
            return (listed[0], null);

        var series = listing.IsMonthly(date) ? listing : conventions.AfternoonSeriesOf(listing) ?? listing;
        notes.Note($"expiry dates that {surface.Underlying} does not list settle at {series.Settles:HH:mm} {series.Zone}");
        return (series.SettlementOn(date), null);
    }
}
