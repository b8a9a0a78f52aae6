using System.Globalization;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Audit;
using StreamPricer.Host.Plots;
using StreamPricer.Host.Valuation;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Commands;

/// <summary>The files that <c>fit</c> can write beside its report: a plot, and what became of each quote.</summary>
internal sealed class FitExtras
{
    private static readonly Parameter Plot = new("plot", "FILE", "Draw the term structure, smiles and residuals, to a .svg or .png");
    private static readonly Parameter Expiries =
        new("plot-expiries", "list", "Draw only these smiles: dates, or tenors for the nearest, as in 2019-06-21,7d,3m");

    private static readonly Parameter Fates = new("fates", "FILE", "Say what became of each quote and why, in a .csv or .parquet");

    private readonly Arguments given;
    private readonly Maturity[] chosen;
    private readonly PlotPage? page;
    private readonly FateFile? fates;

    /// <summary>Checks the flags before the fit is paid for.</summary>
    /// <param name="given">The flags.</param>
    /// <param name="isInput">Whether a path is one that is read.</param>
    public FitExtras(Arguments given, Func<string, bool> isInput)
    {
        this.given = given;
        chosen = given.List(Expiries, "", $"a date like 2019-06-21, or a tenor like {Tenor.Examples}", MaturityOf);
        page = given.Text(Plot) is { } picture ? new PlotPage(picture, surface => Choose(surface, chosen)) : null;
        if (page is null && chosen is not [])
            throw given.Refusal(Expiries, $"it needs {given.NameOf(Plot)}");
        if (given.Text(Fates) is { } table)
            fates = isInput(table) ? throw given.Refusal(Fates, $"{table} is an input") : new FateFile(table);
    }

    public static Parameter[] Parameters => [Plot, Expiries, Fates];

    public IEnumerable<Quote> Watch(IEnumerable<Quote> quotes) => fates?.Watch(quotes) ?? quotes;

    public void Save(IReadOnlyList<SurfaceUpdate> updates, TextWriter notes)
    {
        fates?.Save(updates);
        var unmatched = chosen.Where(one => updates.All(update => Choose(update.Surface, [one]) is []));
        if (unmatched.Min(one => one.Date) is { } absent)
            throw given.Refusal(Expiries, $"no fitted expiry is on {absent:O}");
        page?.Save(updates, notes);
    }

    private static Maturity? MaturityOf(string text) =>
        DateOnly.TryParseExact(text, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var date) ? new(Date: date)
        : Tenor.Read(text) is { } tenor ? new(Tenor: tenor)
        : null;

    private static List<Slice> Choose(Surface surface, Maturity[] chosen)
    {
        bool Is(Slice slice, Maturity one) => one.Tenor is { } tenor
            ? slice == surface.Slices.MinBy(other => (other.Expiry - tenor.After(surface.Time)).Duration())
            : DateOnly.FromDateTime(slice.Expiry.UtcDateTime) == one.Date;
        return [.. surface.Slices.Where(slice => chosen is [] || chosen.Any(one => Is(slice, one)))];
    }
}
