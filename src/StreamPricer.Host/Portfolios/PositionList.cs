using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Tables;
using StreamPricer.Host.Valuation;
using StreamPricer.Math.Risk;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Portfolios;

/// <summary>One row of a list of positions.</summary>
/// <param name="Row">What it holds.</param>
/// <param name="Quantity">How many contracts.</param>
/// <param name="Multiplier">How many units of the underlying each is on.</param>
/// <param name="Line">Its line in the file.</param>
/// <param name="Own">The user's own cells.</param>
internal sealed record Holding(OptionRow Row, double Quantity, double Multiplier, long Line, string[] Own)
{
    public PositionValue Value { get; set; } = new(null, double.NaN, double.NaN, ValueStatus.Unavailable, null);

    public Position Position => Row.Request.Instrument switch
    {
        Instrument.Spot => Position.Spot(Quantity * Multiplier),
        Instrument.Future => Position.Future(Row.Expiry!.Value, Quantity * Multiplier),
        _ => Position.Of(Row.Option!.Value, Quantity * Multiplier),
    };
}

/// <summary>A table of positions, read and valued.</summary>
internal sealed class PositionList
{
    private readonly List<Holding> holdings = [];
    private readonly List<Portfolio> portfolios = [];

    /// <param name="table">The rows, not yet read.</param>
    /// <param name="defaults">What they leave unsaid.</param>
    /// <param name="surfaces">Their surfaces.</param>
    public PositionList(TableReader table, OptionDefaults defaults, ISurfaceSource surfaces)
    {
        OwnColumns = Read(table, defaults);
        var batch = new OptionBatch(surfaces, defaults.Reading.Conventions, table.Source);
        foreach (var ((surface, _), _, places) in batch.Settle([.. holdings.Select(holding => holding.Row)]))
        {
            var portfolio = new Portfolio(surface, places.Select(place => holdings[place].Position));
            portfolios.Add(portfolio);
            foreach (var (place, value) in places.Zip(portfolio.Values))
            {
                bool isStale = holdings[place].Row.IsOld && value.Exposure is not null;
                holdings[place].Value = isStale ? value with { Status = ValueStatus.Stale } : value;
            }
        }

        Tally = new RowTally(table.Source.Name) { Unit = "position" };
        holdings.ForEach(holding => ValueColumns.Count(Tally, holding.Line, holding.Row.Fault, holding.Value.Status, holding.Value.Reason));
    }

    public IReadOnlyList<Holding> Holdings => holdings;

    /// <summary>The holdings that have a surface, with that surface.</summary>
    public IReadOnlyList<Portfolio> Portfolios => portfolios;

    /// <summary>The names of the columns that pass through.</summary>
    public string[] OwnColumns { get; }

    public RowTally Tally { get; }

    private string[] Read(TableReader table, OptionDefaults defaults)
    {
        var reader = new OptionRequests(table, defaults, readsPositions: true);
        var columns = reader.Columns;
        int quantity = columns.One("quantity"), multiplier = columns.One("multiplier");
        int[] read = [columns.Underlying, columns.Expiry, columns.Strike, columns.Type, columns.Exercise, quantity, multiplier];
        int[] own = [.. Enumerable.Range(0, table.Header.Count).Except(read)];
        columns.NoteWhatIsNotInput();
        if (multiplier < 0)
            table.Source.Note("it has no multiplier, so each contract is taken to be on one unit of the underlying");

        while (table.Read())
        {
            var fault = reader.Read(out var request);
            bool isSingle = multiplier < 0 || (request.Instrument == Instrument.Spot && table[multiplier].IsEmpty);
            double count = table.TryNumber(quantity, out double number) ? number : double.NaN;
            double size = isSingle ? 1 : table.TryNumber(multiplier, out number) && number > 0 ? number : double.NaN;
            fault ??= double.IsNaN(size) ? Fault.Of("multiplier", table[multiplier], "a positive number")
                : !double.IsFinite(count * size) ? Fault.Of("quantity", table[quantity], "a number, negative if short")
                : null;
            holdings.Add(new(new(request, fault), count, size, table.Line, [.. own.Select(table.Text)]));
        }

        return [.. own.Select(column => table.Header[column])];
    }
}
