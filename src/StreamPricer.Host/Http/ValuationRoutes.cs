using System.Text;
using System.Text.Json;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Grids;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Portfolios;
using StreamPricer.Host.Tables;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Http;

/// <summary>The <c>price</c>, <c>grid</c> and <c>risk</c> commands on the latest surfaces, in CSV or JSON.</summary>
internal sealed class ValuationRoutes(SurfaceHub hub, Settings settings)
{
    private const string Ignored = "ignored";

    private static readonly Parameter[] OfBody = [.. OptionDefaults.Parameters, TableExchange.DecimalMark, TableExchange.DateOrder];
    private static readonly Parameter Field = new("field", "name", "Answer with this one column, as plain text.");
    private static readonly Parameter[] OfOne =
        [.. "underlying symbol expiry strike type exercise premium time from".Split(' ').Select(name => new Parameter(name, name, name))];

    private static readonly HashSet<string> Results = [.. ValueColumns.Names, Ignored];

    /// <summary>Requests take turns on half the cores, so that they cannot starve the fits.</summary>
    private readonly TaskFactory turns =
        new(new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, int.Max(1, Environment.ProcessorCount / 2)).ConcurrentScheduler);

    private HubSurfaces Surfaces => new(hub, settings.Pricer);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/price", context => TableExchange.ServeAsync(context, turns, PriceMany));
        routes.MapGet("/api/price", context => TableExchange.ServeAsync(context, turns, PriceOne));
        routes.MapGet("/api/grid", context => TableExchange.ServeAsync(context, turns, Grid));
        routes.MapPost("/api/risk", context => TableExchange.ServeAsync(context, turns, Risk));
    }

    private static TableReader Open(TableExchange exchange, JsonRows? json, OptionDefaults defaults, bool keepsAll, params string[] needed)
    {
        byte[] table = json?.ToTable(
            name => keepsAll || OptionColumns.Matters(name, defaults.Reading),
            names => OptionColumns.Missing(names, defaults.Reading, needed)) ?? exchange.Body;
        return defaults.Open(exchange.Source(table, defaults.Reading.Table.Encoding), needed);
    }

    /// <summary>Starts an answer's row with the request's own fields, and names those that might be taken for inputs.</summary>
    private static void Echo(JsonElement option, Utf8JsonWriter row)
    {
        foreach (var field in option.EnumerateObject().Where(field => !Results.Contains(field.Name)))
            field.WriteTo(row);
        var names = option.EnumerateObject().Select(field => field.Name);
        if (names.Intersect(OptionColumns.NotInputs, StringComparer.OrdinalIgnoreCase).ToList() is [_, ..] ignored)
            row.WriteString(Ignored, string.Join(", ", ignored));
    }

    private static void WriteField(TableExchange exchange, JsonElement row, string name)
    {
        if (row.GetProperty(name) is not { ValueKind: not JsonValueKind.Null } value)
        {
            string cause = row.GetProperty("iv").ValueKind == JsonValueKind.Null ? $"{row.GetProperty("status")}" : "it does not apply";
            throw new BadHttpRequestException($"The option has no {name}: {cause}.", StatusCodes.Status422UnprocessableEntity);
        }

        exchange.Note($"its status is {row.GetProperty("status")}");
        exchange.Answer("text/plain; charset=utf-8").Write(Encoding.UTF8.GetBytes(value.ToString()));
    }

    private void PriceMany(TableExchange exchange)
    {
        // This route has always taken any query, so what it does not read gets a note and not a refusal.
        if (exchange.Unknown(OfBody) is [_, ..] unknown)
            exchange.Note($"the query's {string.Join(", ", unknown)} is not an input, and was ignored");

        var json = exchange.BodyIsJson ? new JsonRows(exchange.Body) : null;
        var defaults = OptionDefaults.Read(exchange.Given, json is null ? exchange.Spelling : JsonRows.Spelling, settings.Conventions);
        Price(exchange, json, defaults, json is null ? null : exchange.Answer("application/json"));
    }

    private void PriceOne(TableExchange exchange)
    {
        var given = exchange.Given;
        exchange.Allow([.. OfOne, Arguments.Zone, TableExchange.Format, Field]);
        string? field = given.Text(Field) is { } typed ? given.Meaning(Field, typed, [.. ValueColumns.Names.Select(n => (n, n))]) : null;
        var option = OfOne.Where(part => given.Text(part) is not null).ToDictionary(part => part.Name, given.Text);
        var json = new JsonRows(JsonSerializer.SerializeToUtf8Bytes(option));
        var defaults =
            new OptionDefaults(new() { Table = JsonRows.Spelling, Conventions = settings.Conventions, Zone = given.ZoneName() }, null);
        if (field is null)
        {
            Price(exchange, json, defaults, exchange.WantsJson ? exchange.Answer("application/json") : null);
            return;
        }

        using var whole = new MemoryStream();
        Price(exchange, json, defaults, whole);
        WriteField(exchange, JsonElement.Parse(whole.ToArray()), field);
    }

    /// <summary>Answers as JSON on <paramref name="asJson"/>, or without it as CSV.</summary>
    private void Price(TableExchange exchange, JsonRows? json, OptionDefaults defaults, Stream? asJson)
    {
        using var table = Open(exchange, json, defaults, keepsAll: false);
        var rows = new OptionRows(table, defaults, Surfaces, _ => exchange.Check());
        if (asJson is null)
        {
            using var csv = exchange.Csv();
            rows.WriteTo(csv);
            return;
        }

        using var output = new JsonRowWriter(asJson, ValueColumns.Names, json!.IsArray);
        int place = 0;
        rows.Value(() => { }, (row, value) =>
        {
            Echo(json.Rows[place++], output.Row);
            ValueColumns.Write(output, row, value);
        });
    }

    private void Grid(TableExchange exchange)
    {
        exchange.Allow([.. GridRequest.Parameters, TableExchange.Format]);
        var request = GridRequest.Read(exchange.Given);
        using var output = exchange.Table(request.Table.Header);
        request.WriteInForce(Surfaces, settings.Conventions, new(output));
    }

    private void Risk(TableExchange exchange)
    {
        exchange.Allow([.. RiskRequest.Parameters, .. OfBody, TableExchange.Format]);
        var request = RiskRequest.Read(exchange.Given);
        var json = exchange.BodyIsJson ? new JsonRows(exchange.Body) : null;
        var defaults = OptionDefaults.Read(exchange.Given, json is null ? exchange.Spelling : JsonRows.Spelling, settings.Conventions);
        using var table = Open(exchange, json, defaults, keepsAll: true, "quantity");
        var report = new RiskReport(new PositionList(table, defaults, Surfaces), request, _ => exchange.Check());
        using var output = exchange.Table(report.Header);
        report.WriteTo(output);
    }
}
