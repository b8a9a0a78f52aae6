using System.Diagnostics.Metrics;
using System.Net;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using StreamPricer.Host.Http;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tests.Schemas;

namespace StreamPricer.Host.Tests.Http;

public class HttpServerTests
{
    [Fact]
    public async Task Readiness_WhenThePricerIsNotReady_IsRedWithTheReasonWhileHealthStaysGreen()
    {
        await using var site = await TestSite.StartAsync();
        Assert.Equal("ready\n", await site.Client.GetStringAsync("/readyz"));

        site.NotReady = "the brokers are down";

        Assert.Equal(site.NotReady, await TestSite.ProblemAsync(HttpStatusCode.ServiceUnavailable, site.Client.GetAsync("/readyz")));
        Assert.Equal("ok\n", await site.Client.GetStringAsync("/healthz"));
    }

    [Fact]
    public async Task Token_WhenSet_GuardsEveryRouteButTheHealthChecks()
    {
        await using var site = await TestSite.StartAsync("s3cret:word");
        string[] paths = [.. site.Server.Routes.Select(route => $"/{route.RoutePattern.RawText!.TrimStart('/')}"), "/nowhere"];

        foreach (string path in paths.Except(["/healthz", "/readyz"]))
            await TestSite.ProblemAsync(HttpStatusCode.Unauthorized, site.Client.GetAsync(path));
        await site.Client.GetStringAsync("/healthz");
        await site.Client.GetStringAsync("/readyz");

        (string Header, bool Passes)[] attempts =
        [
            ("Bearer s3cret:word", true), ("bearer s3cret:word", true), ($"Basic {Convert.ToBase64String("me:s3cret:word"u8)}", true),
            ("Bearer s3cret", false), ("Bearer", false), ("Basic !", false), ($"Basic {Convert.ToBase64String("me:"u8)}", false),
        ];
        foreach (var (header, passes) in attempts)
        {
            site.Client.DefaultRequestHeaders.Authorization = AuthenticationHeaderValue.Parse(header);
            using var response = await site.Client.GetAsync("/api/surfaces");
            Assert.Equal((header, passes ? HttpStatusCode.OK : HttpStatusCode.Unauthorized), (header, response.StatusCode));
        }
    }

    [Theory]
    [InlineData("0.0.0.0:0", null, 1)]
    [InlineData("0.0.0.0:0", "token", 0)]
    [InlineData(":0", null, 0)]
    public async Task Binding_BeyondLoopbackWithNoToken_Warns(string address, string? token, int warnings)
    {
        await using var site = await TestSite.StartAsync(token, address);

        Assert.Equal(warnings, site.Warnings.Count);
    }

    [Fact]
    public async Task Binding_ToATakenPort_FailsWithTheAddress()
    {
        await using var site = await TestSite.StartAsync();

        var failure = await Assert.ThrowsAsync<CommandFailedException>(() => TestSite.StartAsync(address: site.Server.Url.Authority));

        Assert.Contains(site.Server.Url.Authority, failure.Message);
    }

    [Theory]
    [InlineData("5080", "127.0.0.1:5080")]
    [InlineData("http://localhost:5080/", "127.0.0.1:5080")]
    [InlineData("*:80", "0.0.0.0:80")]
    [InlineData("[::1]:0", "[::1]:0")]
    public void Address_InAUsualForm_IsRead(string address, string expected) =>
        Assert.Equal(expected, ListenAddress.Parse(address).ToString());

    [Theory]
    [InlineData("localhost", "port")]
    [InlineData("127.0.0.1:70000", "port")]
    [InlineData("https://localhost:443", "TLS")]
    [InlineData("::1:80", "brackets")]
    public void Address_ThatIsWrong_IsRefusedWithTheCause(string address, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => ListenAddress.Parse(address)).Message);

    [Fact]
    public async Task WrongRouteOrMethod_GetsProblemDetails()
    {
        await using var site = await TestSite.StartAsync();

        Assert.Contains("/api/nothing", await TestSite.ProblemAsync(HttpStatusCode.NotFound, site.Client.GetAsync("/api/nothing")));
        Assert.Contains("POST", await TestSite.ProblemAsync(HttpStatusCode.MethodNotAllowed, site.Client.GetAsync("/api/risk")));
    }

    [Fact]
    public async Task Metrics_OfAnUnderlying_EscapeItsNameAndGoWhenItDoes()
    {
        await using var site = await TestSite.StartAsync();
        using var meter = new Meter("StreamPricer");
        List<string> names = ["a\"} 1\\", .. Enumerable.Range(0, 3000).Select(i => $"U{i}")];
        meter.CreateObservableGauge("test.names", () => names.ToArray().Select(name => new Measurement<int>(1, [new("underlying", name)])));

        string before = await site.Client.GetStringAsync("/metrics");
        names.RemoveAt(0);
        string after = await site.Client.GetStringAsync("/metrics");

        Assert.Contains("""underlying="a\"} 1\\"} 1""", before);
        Assert.Contains("underlying=\"U2999\"", before);
        Assert.DoesNotContain("underlying=\"a", after);
    }

    [Fact]
    public async Task OpenApi_ListsExactlyTheApiRoutes_AndItsSchemasAreServed()
    {
        await using var site = await TestSite.StartAsync();
        var served = site.Server.Routes.Select(route => route.RoutePattern.RawText!)
            .Where(path => path is ['/', _, ..] && path != "/dashboard/stream");

        var document = await site.GetAsync("/openapi.json");

        Assert.Equal(served.Distinct().Order(), document["paths"]!.AsObject().Select(path => path.Key).Order());
        Assert.Equal("Surface message", (string?)(await site.GetAsync("/schemas/surface.schema.json"))["title"]);
        site.Hub.OnSurface(TestSite.Update());
        using var priced = await site.Client.PostAsync(
            "/api/price", new StringContent("""{"underlying":"INDEX","expiry":"2025-06-20T20:00:00Z","strike":5000,"type":"put"}"""));
        var schemas = document["components"]!["schemas"]!;
        StrictSchema.Of(schemas["Summary"]!).AssertValid((await site.GetAsync("/api/underlyings"))[0]!.ToJsonString());
        Assert.Equal(
            schemas["Value"]!["properties"]!.AsObject().Select(field => field.Key),
            JsonNode.Parse(await priced.Content.ReadAsStringAsync())!.AsObject().Skip(4).Select(field => field.Key));
    }
}
