using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Shell;
using StreamPricer.Host.VolTables;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Reports;

/// <summary>
/// Fits the last vols of each underlying in tables of vols, as vols: they bring their own forwards and may have no spreads.
/// </summary>
internal sealed class VolTableFit
{
    private readonly SortedDictionary<string, List<VolRow>> latest = new(StringComparer.Ordinal);

    public void Add(VolRow row)
    {
        if (!latest.TryGetValue(row.Underlying, out var rows) || row.Time > rows[0].Time)
            latest[row.Underlying] = [row];
        else if (row.Time == rows[0].Time)
            rows.Add(row);
    }

    /// <exception cref="BadInputException">Two files give one expiry different forwards.</exception>
    public IEnumerable<SurfaceUpdate> Fit(PricerSettings settings) => latest.Select(named =>
    {
        var (underlying, rows) = named;
        var carries = rows.Select(row => (row.Quote.Expiry, row.Quote.Forward, row.Quote.Discount)).ToHashSet();
        if (carries.DistinctBy(carry => carry.Expiry).Count() < carries.Count)
            throw new BadInputException($"The files give an expiry of {TerminalText.Safe(underlying)} two forwards or rates.");

        var surface = SurfaceCalibrator.FitVols(
            underlying, rows[0].Time, rows.Select(row => row.Quote), settings.For(underlying).Calibration);
        var quotes = rows.Select(row => row.ToQuote(row.Quote.Strike >= row.Quote.Forward ? OptionType.Call : OptionType.Put));
        OptionQuote[] priced = [.. quotes.Select(quote => new OptionQuote(quote.Contract!.Value, quote.Bid, quote.Ask, quote.Time))];
        return new SurfaceUpdate(surface, Sequence: 1) { Quotes = priced };
    });
}
