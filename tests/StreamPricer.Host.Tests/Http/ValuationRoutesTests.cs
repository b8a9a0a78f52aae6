using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using StreamPricer.Host.Grids;
using StreamPricer.Host.Portfolios;
using StreamPricer.Host.Tests.Schemas;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Tests.Http;

public sealed class ValuationRoutesTests : IAsyncLifetime, IDisposable
{
    private const string One = "/api/price?underlying=spxw&expiry=30d&strike=95%25&type=put";

    private readonly ScratchFolder folder = new();
    private TestSite site = null!;

    private string Surfaces => folder.Write("surface.json", site.Hub.Find("SPX")!.Update.ToJson());

    public async Task InitializeAsync()
    {
        site = await TestSite.StartAsync();
        site.Hub.OnSurface(TestSite.Update("SPX", sequence: 1_798_000_000_000_000));
    }

    public async Task DisposeAsync() => await site.DisposeAsync();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("tenors=30d,3m&deltas=25&quantiles=5", "--tenors 30d,3m --deltas 25 --quantiles 5")]
    [InlineData("tenors=listed&strikes=90%25:110%25:10%25&underlying=spx", "--tenors listed --strikes 90%:110%:10%")]
    [InlineData("local-vol&tenors=1:3:1", "--local-vol --tenors 1:3:1")]
    public async Task Grid_AsCsvOrJson_IsTheCommands(string query, string flags)
    {
        var command = await Cli.RunAsync(["grid", Surfaces, .. flags.Split(' ')]);

        Assert.Equal(command.Output, await site.Client.GetStringAsync($"/api/grid?{query}&format=csv"));
        Assert.EndsWith(",1798000000000000", command.Lines[1]);
        AssertSameRows(command, await site.GetAsync($"/api/grid?{query}"));
    }

    [Fact]
    public async Task Risk_AsCsvOrJson_IsTheCommands()
    {
        const string Csv = "element,id,underlying,expiry,strike,type,quantity\n0,A,SPX,30d,25d,put,-3\n1,B,SPX,30d,,future,2\n";
        const string Json = """
            [{"id":"A","underlying":"SPX","expiry":"30d","strike":"25d","type":"put","quantity":-3},
             {"id":"B","underlying":"SPX","expiry":"30d","type":"future","quantity":2}]
            """;
        const string Route = "/api/risk?rule=stickyMoneyness&days=1";
        var command = await Cli.RunAsync("risk", Surfaces, folder.Write("positions.csv", Csv), "--rule", "sticky-moneyness", "--days", "1");

        using var asCsv = await site.Client.PostAsync(Route, new StringContent(Csv));
        using var asJson = await site.Client.PostAsync(Route, new StringContent(Json));

        Assert.Equal(command.Output, await asCsv.Content.ReadAsStringAsync());
        AssertSameRows(command, JsonNode.Parse(await asJson.Content.ReadAsStringAsync())!);
        Assert.Contains("no multiplier", string.Concat(asJson.Headers.GetValues("StreamPricer-Note")));
    }

    [Fact]
    public async Task Price_OfOneOption_ComesAsJsonCsvOrOneNumber()
    {
        var section = TestSite.Update("SPX").Surface.At(TestSite.Start.AddDays(30));
        double vol = section.Vol(0.95 * section.Forward);

        var json = await site.GetAsync(One);

        Assert.Equal((vol, 1_798_000_000_000_000), ((double)json["iv"]!, (long)json["surfaceSequence"]!));
        Assert.Equal(vol, CsvRows.Of(await site.Client.GetStringAsync($"{One}&format=csv")).Single().Number("iv"));
        Assert.Equal(vol, double.Parse(await site.Client.GetStringAsync($"{One}&field=IV"), CultureInfo.InvariantCulture));
        Assert.Equal("SPX", (string?)(await site.GetAsync("/api/surfaces/%5Espx"))["underlying"]);
    }

    [Fact]
    public async Task Price_GivenWhatItDoesNotUse_SaysSo()
    {
        const string Put = """{"underlying":"SPX","expiry":"30d","strike":5000,"type":"put","spot":4000,"iv":0.9}""";

        using var response = await site.Client.PostAsync("/api/price?forward=1&time=2025-03-03T14:00:00Z", new StringContent(Put));

        var row = JsonNode.Parse(await response.Content.ReadAsStringAsync())!;
        Assert.Equal(("spot, iv", "no surface: none for SPX by 2025-03-03T14:00:00Z"), ((string?)row["ignored"], (string?)row["status"]));
        Assert.Matches(
            "query's forward is not an input.*not on its spot, iv", string.Concat(response.Headers.GetValues("StreamPricer-Note")));
    }

    [Theory]
    [InlineData($"{One}&spot=4000", HttpStatusCode.BadRequest, "?spot is not an input")]
    [InlineData($"{One}&strike=1", HttpStatusCode.BadRequest, "?strike: it is given more than once")]
    [InlineData("/api/price?underlying=SPX&type=put", HttpStatusCode.BadRequest, "expiry, strike")]
    [InlineData($"{One}&from=40d&field=iv", HttpStatusCode.UnprocessableEntity, "bad from")]
    [InlineData("/api/grid?tenor=30d", HttpStatusCode.BadRequest, "?tenor is not an input")]
    [InlineData("/api/grid?deltas=200", HttpStatusCode.BadRequest, "?deltas: '200'")]
    [InlineData("/api/grid?underlying=NDX", HttpStatusCode.NotFound, "only for SPX")]
    [InlineData("/api/grid?time=2025-03-03T14:00:00Z", HttpStatusCode.NotFound, "Only the latest")]
    [InlineData("/api/quotes?underlying=NDX", HttpStatusCode.NotFound, "only for SPX")]
    [InlineData("/api/quotes", HttpStatusCode.BadRequest, "?underlying: it is needed")]
    public async Task BadQuery_IsRefusedWithTheCause(string route, HttpStatusCode status, string cause)
    {
        Assert.Contains(cause, await TestSite.ProblemAsync(status, site.Client.GetAsync(route)));
        Assert.Empty(site.Warnings);
    }

    [Fact]
    public async Task OpenApi_HasEveryParameterAndColumn()
    {
        var document = await site.GetAsync("/openapi.json");
        var components = document["components"]!;
        IEnumerable<string?> Parameters(string path, string method) => document["paths"]![path]![method]!["parameters"]!.AsArray()
            .Select(one => (string?)(one!["$ref"] is { } link ? components["parameters"]![$"{link}".Split('/')[^1]]! : one)["name"]);

        Assert.Empty(GridRequest.Parameters.Select(one => one.Name).Except(Parameters("/api/grid", "get")));
        Assert.Empty(RiskRequest.Parameters.Concat(OptionDefaults.Parameters).Select(one => one.Name)
            .Except(Parameters("/api/risk", "post")));
        Assert.Equal(RiskRow.Names, components["schemas"]!["RiskRow"]!["properties"]!.AsObject().Select(field => field.Key));
        StrictSchema.Of(components["schemas"]!["QuoteFate"]!)
            .AssertValid((await site.GetAsync("/api/quotes?underlying=SPX"))[0]!.ToJsonString());
    }

    private static void AssertSameRows(Cli command, JsonNode json) => Assert.Equal(
        command.Rows().Select(row => row.Select(cell => (cell.Key, Plain(cell.Value))).ToList()),
        json.AsArray().Select(row => row!.AsObject().Select(field => (field.Key, Plain($"{field.Value}"))).ToList()));

    private static object Plain(string cell) => double.TryParse(cell, CultureInfo.InvariantCulture, out double number) ? number : cell;
}
