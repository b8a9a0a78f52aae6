using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Http;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Simulation;
using StreamPricer.Host.Tests.Http;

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
            await tab.ExpectAsync("#smile-note", @"08:00 UTC · forward 6\d\d\d\d");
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
