using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Http;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Simulation;
using StreamPricer.Host.Tests.Audit;
using StreamPricer.Host.Tests.Http;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Tests.Dashboard;

public class DashboardBrowserTests
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    [BrowserFact]
    public async Task Demo_InABrowser_DrawsAMovingSmileAndWarnsWhenTheFeedStops()
    {
        var settings = new Settings { Defaults = new() { StaleAfter = 3 * Second, MinFitInterval = Second / 2 } };
        var hub = new SurfaceHub();
        using var demo = new Demo(settings, NullLoggerFactory.Instance, hub);
        await using var server = await HttpServer.StartAsync("127.0.0.1:0", settings, hub, () => demo.NotReady, Assert.Fail);
        await using var tab = await BrowserTab.OpenAsync(server.Url);
        using CancellationTokenSource closeMarket = new(), stop = new();
        await tab.ExpectAsync("#status", "Waiting");
        var running = demo.RunAsync(Timeout.InfiniteTimeSpan, closeMarket.Token, stop.Token);
        try
        {
            await tab.Page.ClickAsync("#underlyings tr[data-key=INDEX]");
            await tab.ExpectAsync("#spot", @"^5\d\d\d\.");
            string first = await tab.SeriesAsync("Fit");
            Assert.True(await tab.FitPixelsAsync() > 100);
            await tab.SeriesAsync("Fit", earlier: first);
            await tab.SeriesAsync("put false");
            await tab.ExpectAsync("#status", "Live|Degraded");

            await tab.Page.ClickAsync("#underlyings tr[data-key=CRYPTO]");
            await tab.ExpectAsync("#name", "CRYPTO");
            await tab.ExpectAsync("#smile-note", @"17:00 GMT\+9 · forward 6\d\d\d\d");
            var last = tab.Page.Locator("#expiries tr").Last;
            await last.ClickAsync();
            await tab.ExpectAsync("#smile-note", $"^{await last.Locator("td").First.TextContentAsync()} ");
            double[][] curve = JsonSerializer.Deserialize<double[][]>(await tab.SeriesAsync("Fit"))!;
            Assert.True(curve[^1][0] > 100_000, "only a long expiry of the coin has such strikes");
            await tab.Page.SelectOptionAsync("#span", "all");
            await tab.Page.SelectOptionAsync("#kind", "local");
            foreach (var chart in await tab.Page.Locator(".chart").AllAsync())
                await chart.HoverAsync();

            await closeMarket.CancelAsync();
            await tab.ExpectAsync("#warning", "^STALE");
            Assert.True(await tab.Page.IsVisibleAsync("#warning"));
            Assert.Contains("STALE", await tab.Page.TitleAsync());
            Assert.Empty(tab.Faults);
        }
        finally
        {
            await stop.CancelAsync();
            await running;
        }
    }

    [BrowserFact]
    public async Task Page_ShowsTheDaysChangeGreeksAndUnusedQuotes_AndExportsThem()
    {
        await using var site = await TestSite.StartAsync();
        var settings = new PricerSettings { Defaults = new() { Calibration = new() { Events = [new(TestSite.Start.AddDays(9), 5)] } } };
        var update = LastSurfaces.Fit(QuoteFateTests.Quotes, settings, _ => { })[0] with { Sequence = 2 };
        site.Hub.OnSurface(new(KnownSurfaces.Flat("ACME", TestSite.Start.AddHours(-1), 0.2, "2025-05-15T15:00:00Z"), 1));
        site.Hub.OnSurface(update);
        await using var tab = await BrowserTab.OpenAsync(site.Server.Url);

        await tab.ExpectAsync("#time", "^2025-03-04 00:00:00");
        await tab.ExpectAsync("#since", "Since 23:00");
        await tab.ExpectAsync("#expiries td:nth-child(4)", @"^\+(5\.0|4\.9)");
        await tab.SeriesAsync("Day's first");
        await tab.ExpectAsync("#terms", "12 Mar 25.*configured");
        await tab.ExpectAsync("#fates", "94.5 putoutlier: crossed.*96.5 putexpired.*95.5 putlate");

        await tab.Page.FillAsync("#why", "93.5");
        await tab.Page.PressAsync("#why", "Enter");
        await tab.ExpectAsync("#fates", "^15 May 25 93.5 putone-sided: [a-z ]*$");

        var put = update.Surface.Value(new(TestSite.Start.AddDays(73), 100, OptionType.Put));
        await tab.Page.SelectOptionAsync("#side", "put");
        await tab.ExpectAsync("#strikes tr.money", FormattableString.Invariant($"^100{put.Price:F2}{put.Delta:F3}"));
        Assert.Equal(put.Theta, (await SaveAsync("strikes")).Single(row => row["strike"] == "100").Number("putTheta"));
        Assert.Equal(0.2, (await SaveAsync("expiries")).Single().Number("openingVol"), 1e-3);
        Assert.Equal(["2025-03-03T14:00:00Z", "2025-03-03T15:00:00Z"], (await SaveAsync("history")).Select(row => row["time"]));

        site.Hub.OnReleased("ACME");
        await tab.Page.SelectOptionAsync("#side", "vols");
        await tab.ExpectAsync("#warning", "^NO SURFACE");
        await tab.ExpectAsync("#strike-headings", "BidVolAsk");
        const string Look = "cell => getComputedStyle(cell).color + getComputedStyle(cell.closest('.scroll')).filter";
        string[] sides = await tab.Page.EvalOnSelectorAllAsync<string[]>("#strikes tr.money td:nth-child(even)", $"all => all.map({Look})");
        Assert.NotEqual(sides[0], sides[1]);
        Assert.EndsWith("none", sides[0]);
        Assert.Empty(tab.Faults);

        async Task<List<Dictionary<string, string>>> SaveAsync(string table)
        {
            var download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Page.ClickAsync($"#save-{table}"));
            return CsvRows.Of(await File.ReadAllTextAsync(await download.PathAsync()));
        }
    }

    [BrowserFact]
    public async Task Page_BehindAToken_KeepsMarkupAsTextAndSurvivesARestart()
    {
        const string Name = "<img src=x id=injected>&a=/#";
        var site = await TestSite.StartAsync("secret");
        var url = site.Server.Url;
        await using var tab = await BrowserTab.OpenAsync(url, "secret");
        await using (site)
        {
            site.Hub.OnSurface(TestSite.Update(Name));
            site.Hub.OnReject(new Rejection("bad strike", Name));

            await tab.SeriesAsync("call false");
            await tab.ExpectAsync("#rejects td:last-child", Name);
            await tab.ExpectAsync("#status", "Delayed");
            Assert.Equal(Name, await tab.Page.TextContentAsync("#name"));
            Assert.Equal(0, await tab.Page.Locator("#injected").CountAsync());
            Assert.Empty(tab.Faults);
        }

        await tab.ExpectAsync("#warning", "^DISCONNECTED");
        await using var restarted = await TestSite.StartAsync("secret", url.Authority);
        await tab.ExpectAsync("#warning", "^NO SURFACE");
        restarted.Hub.OnSurface(TestSite.Update(Name, sequence: 42));
        await tab.ExpectAsync("#sequence", "^42$");
    }
}
