using StreamPricer.Host.Tables;
using StreamPricer.Host.Valuation;
using StreamPricer.Math.Risk;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Portfolios;

/// <summary>Adds up positions by expiry and underlying, and their profits by scenario. A sum that may lack one says so.</summary>
internal sealed class RiskReport
{
    private readonly PositionList list;
    private readonly RiskRequest request;
    private readonly List<Holding> unvalued;
    private readonly List<IGrouping<string, Holding>> underlyings;

    /// <summary>By underlying, and then in the order of the scenarios.</summary>
    private readonly Dictionary<string, Outcome[]> outcomes = [];

    /// <param name="list">The positions.</param>
    /// <param name="request">The rows and scenarios that are wanted.</param>
    /// <param name="onProgress">Told before each scenario of each underlying. It may throw to cancel.</param>
    public RiskReport(PositionList list, RiskRequest request, Action<string> onProgress)
    {
        (this.list, this.request) = (list, request);
        unvalued = [.. list.Holdings.Where(holding => holding.Value.Exposure is null)];
        underlyings = [.. list.Holdings.Where(holding => holding.Row.Underlying is not null).GroupBy(holding => holding.Row.Underlying!)];
        var taken = RiskRow.Names.ToHashSet(StringComparer.OrdinalIgnoreCase);
        Header = [.. RiskRow.Names, .. list.OwnColumns.Select(Unused)];
        underlyings.ForEach(named => outcomes[named.Key] = new Outcome[request.Scenarios.Length]);
        foreach (var portfolio in list.Portfolios)
        {
            foreach (var (index, scenario) in request.Scenarios.Index())
            {
                onProgress($"{portfolio.Surface.Underlying}: scenario {index + 1} of {request.Scenarios.Length}");
                outcomes[portfolio.Surface.Underlying][index] += Outcome.Of(portfolio, scenario);
            }
        }

        // A column of the user's keeps its cells, under another name if its own is one of ours.
        string Unused(string name) => taken.Add(name) ? name : Unused($"own {name}");
    }

    public string[] Header { get; }

    public void WriteTo(IRowWriter output)
    {
        foreach (var row in request.Levels.SelectMany(Rows))
            row.Write(output, list.OwnColumns.Length);
    }

    private IEnumerable<RiskRow> Rows(RiskLevel level) => level switch
    {
        RiskLevel.Position => list.Holdings.Select(One),
        RiskLevel.Expiry =>
            from named in underlyings
            from alike in named.GroupBy(holding => holding.Row.Expiry).OrderBy(alike => alike.Key)
            select Sum(level, named.Key, alike.Key, [.. alike]),
        RiskLevel.Underlying => underlyings.Select(named => Sum(level, named.Key, null, [.. named])),
        RiskLevel.Total => [Sum(level, null, null, list.Holdings)],
        RiskLevel.Scenario => underlyings.SelectMany(named => Scenarios(Sum(level, named.Key, null, [.. named]), [outcomes[named.Key]])),
        _ => Scenarios(Sum(level, null, null, list.Holdings), [.. outcomes.Values]),
    };

    private static RiskRow One(Holding holding)
    {
        var (row, value) = (holding.Row, holding.Value);
        string status = row.Fault?.ToString() ?? ValueColumns.Status(value.Status, value.Reason);
        return new(RiskLevel.Position, row.Underlying, row.Expiry, status, [holding]) { Exposure = value.Exposure };
    }

    private static string Positions(int count) => count == 1 ? "1 position" : $"{count} positions";

    private RiskRow Sum(RiskLevel level, string? underlying, DateTimeOffset? expiry, IReadOnlyList<Holding> holdings)
    {
        var valued = holdings.Where(holding => holding.Value.Exposure is not null).ToList();
        var sum = valued.Aggregate(default(Exposure), (total, holding) => total.Plus(holding.Value.Exposure!.Value));

        // A row whose underlying or expiry cannot be read may belong to any.
        int missing = unvalued.Count(lost => (underlying is null || (lost.Row.Underlying ?? underlying) == underlying)
            && (level != RiskLevel.Expiry || (lost.Row.Expiry ?? expiry) == expiry));
        string status = missing > 0
            ? $"incomplete: {Positions(missing)} not valued"
            : ValueColumns.Status(valued.Select(holding => holding.Value.Status).LeastTrusted(), null);
        bool isEmpty = valued.Count == 0 && missing > 0;
        return new(level, underlying, expiry, status, holdings)
        {
            Exposure = isEmpty ? null : underlying is null && underlyings.Count > 1 ? sum.InCashOnly() : sum,
        };
    }

    private IEnumerable<RiskRow> Scenarios(RiskRow now, Outcome[][] parts) => request.Scenarios.Select((scenario, index) =>
    {
        var outcome = parts.Aggregate(default(Outcome), (total, part) => total + part[index]);
        string?[] doubts =
        [
            outcome.Lost > 0 ? $"incomplete: {Positions(outcome.Lost)} not valued in this scenario" : null,
            now.Status == "ok" ? null : now.Status,
            outcome.WithoutVol > 0 ? $"{Positions(outcome.WithoutVol)} valued at zero vol" : null,
        ];
        return now with
        {
            Status = string.Join("; ", doubts.OfType<string>().DefaultIfEmpty("ok")),
            Scenario = scenario,
            Profit = now.Exposure is null ? double.NaN : outcome.Profit,
            Exposure = null,
        };
    });

    /// <summary>A scenario's profit, with how many positions it left without a value, and how many without a vol.</summary>
    private readonly record struct Outcome(double Profit, int Lost, int WithoutVol)
    {
        public static Outcome operator +(Outcome a, Outcome b) => new(a.Profit + b.Profit, a.Lost + b.Lost, a.WithoutVol + b.WithoutVol);

        public static Outcome Of(Portfolio portfolio, Scenario scenario)
        {
            Outcome sum = default;
            foreach (var (profit, value) in portfolio.Profits(scenario).Zip(portfolio.Values))
            {
                if (value.Status != ValueStatus.Unavailable)
                    sum += double.IsFinite(profit.Amount) ? new(profit.Amount, 0, profit.HasNoVol ? 1 : 0) : new Outcome(0, 1, 0);
            }

            return sum;
        }
    }
}
