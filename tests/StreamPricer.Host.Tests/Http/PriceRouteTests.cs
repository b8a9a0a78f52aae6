using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using StreamPricer.Host.Http;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Tests.Http;

public class PriceRouteTests
{
    private const string Put = """{"id":{"book":7},"underlying":"INDEX","expiry":"2025-06-20T20:00:00Z","strike":5012.125,"type":"put"}""";

    [Fact]
    public async Task Csv_OfOptions_IsAnsweredAsThePriceCommandDoes()
    {
        const string Csv =
            "id,underlying,expiry,strike,type\nA,INDEX,2025-06-20T20:00:00Z,5000,put\nB,SPX,2025-06-20,1,call\nC,INDEX,?,1,put\n";
        await using var site = await StartAsync();
        using var folder = new ScratchFolder();
        var command = await Cli.RunAsync(
            "price", folder.Write("surface.json", TestSite.Update().ToJson()), folder.Write("options.csv", Csv));

        using var response = await PostAsync(site, Csv, "text/csv");

        Assert.Equal("text/csv", response.Content.Headers.ContentType?.MediaType);
        Assert.Equal(command.Output, await response.Content.ReadAsStringAsync());
        Assert.Contains(",ok,", command.Lines[1]);
    }

    [Theory]
    [InlineData("application/json")]
    [InlineData("application/x-www-form-urlencoded")]
    public async Task Json_OneOption_KeepsItsFieldsAndGainsEveryDigit(string mediaType)
    {
        await using var site = await StartAsync();
        var truth = TestSite.Update().Surface.Value(new(new(2025, 6, 20, 20, 0, 0, TimeSpan.Zero), 5012.125, OptionType.Put));

        var row = await JsonAsync(PostAsync(site, Put, mediaType));

        Assert.Equal((7, "ok"), ((int)row["id"]!["book"]!, (string?)row["status"]));
        Assert.Equal((truth.Iv, truth.Price, truth.SmileDelta), ((double)row["iv"]!, (double)row["price"]!, (double)row["smileDelta"]!));
    }

    [Fact]
    public async Task Json_WithBadRows_AnswersEachInOrder()
    {
        await using var site = await StartAsync();
        string request = $"[{{}},{Put.Replace("5012.125", "-1")},{Put.Replace("INDEX", "=A,\\\"\\n1")},{Put}]";

        var rows = (await JsonAsync(PostAsync(site, request))).AsArray();

        Assert.Equal(["no underlying", "bad strike", "no surface", "ok"], rows.Select(row => ((string)row!["status"]!).Split(':')[0]));
        Assert.Equal([false, false, false, true], rows.Select(row => row!["price"] is not null));
        Assert.Equal("=A,\"\n1", (string?)rows[2]!["underlying"]);
        Assert.Empty((await JsonAsync(PostAsync(site, "[]"))).AsArray());
    }

    [Fact]
    public async Task Csv_WithAFormulaForAName_StaysTextInASpreadsheet()
    {
        await using var site = await StartAsync();
        site.Hub.OnSurface(TestSite.Update("=1+1"));

        using var response = await PostAsync(site, "underlying,expiry,strike,type\n=1+1,2025-06-20 20:00,5000,put\n", "text/csv");

        string row = (await response.Content.ReadAsStringAsync()).Split('\n')[1];
        Assert.StartsWith("'=1+1,", row);
        Assert.Contains(",ok,", row);
        Assert.Contains("UTC", Assert.Single(response.Headers.GetValues("StreamPricer-Note")));
    }

    [Fact]
    public async Task Csv_WithAnAmbiguousDate_IsRefusedUntilTheQuerySettlesIt()
    {
        const string Csv = "underlying,expiry,strike,type\nINDEX,06/05/2025,5000,put\n";
        await using var site = await StartAsync();

        Assert.Contains("?date-order=dmy", await TestSite.ProblemAsync(HttpStatusCode.BadRequest, PostAsync(site, Csv, "text/csv")));
        using var response = await site.Client.PostAsync("/api/price?date-order=dmy", new StringContent(Csv));
        Assert.Contains(",put,0.17", await response.Content.ReadAsStringAsync());
    }

    [Theory]
    [InlineData("application/json", "[{\"strike\":", "not valid JSON")]
    [InlineData("application/json", "", "not valid JSON")]
    [InlineData("application/json", "{\"strike\":1,\"strike\":2}", "not valid JSON")]
    [InlineData("application/json", "[{},3]", "Element 1")]
    [InlineData("application/json", "{\"underlying\":\"INDEX\",\"type\":\"put\"}", "expiry, strike")]
    [InlineData("text/csv", "underlying,expiry,type\nINDEX,2025-06-20,put\n", "strike")]
    [InlineData("text/csv", "", "empty")]
    public async Task Request_ThatIsNotOptions_IsRefusedWithTheCause(string mediaType, string body, string cause)
    {
        await using var site = await StartAsync();

        Assert.Contains(cause, await TestSite.ProblemAsync(HttpStatusCode.BadRequest, PostAsync(site, body, mediaType)));
        Assert.Empty(site.Warnings);
    }

    [Fact]
    public async Task Request_TooLargeOrCompressed_IsRefused()
    {
        await using var site = await StartAsync();
        using var large = new HttpRequestMessage(HttpMethod.Post, "/api/price")
        {
            Content = new ByteArrayContent(new byte[HttpServer.MaxRequestBytes + 1]),
            Headers = { ExpectContinue = true },
        };

        Assert.Contains(
            $"{HttpServer.MaxRequestBytes}",
            await TestSite.ProblemAsync(HttpStatusCode.RequestEntityTooLarge, site.Client.SendAsync(large)));
        await TestSite.ProblemAsync(
            HttpStatusCode.UnsupportedMediaType, site.Client.PostAsync("/api/price", new ByteArrayContent([0x1F, 0x8B, 8])));
    }

    private static async Task<TestSite> StartAsync()
    {
        var site = await TestSite.StartAsync();
        site.Hub.OnSurface(TestSite.Update());
        return site;
    }

    private static Task<HttpResponseMessage> PostAsync(TestSite site, string body, string mediaType = "application/json") =>
        site.Client.PostAsync("/api/price", new StringContent(body, Encoding.UTF8, mediaType));

    private static async Task<JsonNode> JsonAsync(Task<HttpResponseMessage> request)
    {
        using var response = await request;
        return JsonNode.Parse(await response.EnsureSuccessStatusCode().Content.ReadAsStringAsync())!;
    }
}
