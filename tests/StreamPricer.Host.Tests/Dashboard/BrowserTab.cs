using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using StreamPricer.Host.Tests.Http;

namespace StreamPricer.Host.Tests.Dashboard;

/// <summary>The dashboard, open in a headless browser.</summary>
internal sealed class BrowserTab(IPlaywright driver, IBrowser browser, IPage page) : IAsyncDisposable
{
    private const string ChangedSeries = """
        ([name, earlier]) => {
          const chart = echarts.getInstanceByDom(document.getElementById("smile"));
          const data = chart.getOption()?.series?.find((series) => series.id === name)?.data;
          return data?.length > 5 && JSON.stringify(data) !== earlier && JSON.stringify(data);
        }
        """;

    private static readonly float Patience = (float)TestSite.Patience.TotalMilliseconds;

    public IPage Page => page;

    /// <summary>Console errors and warnings, uncaught exceptions, and requests to any other server.</summary>
    public ConcurrentQueue<string> Faults { get; } = [];

    public static async Task<BrowserTab> OpenAsync(Uri url, string? token = null)
    {
        var driver = await Playwright.CreateAsync();
        var browser = await driver.Chromium.LaunchAsync(new()
        {
            ExecutablePath = BrowserFactAttribute.BrowserPath,
            Args = ["--disable-gpu", "--disable-quic", "--no-proxy-server"],
        });
        var page = await browser.NewPageAsync(new()
        {
            ViewportSize = new() { Width = 1600, Height = 900 },
            TimezoneId = "Asia/Tokyo",
            Locale = "en-GB",
            HttpCredentials = token is null ? null : new() { Username = "trader", Password = token },
        });
        var tab = new BrowserTab(driver, browser, page);
        page.SetDefaultTimeout(Patience);
        page.PageError += (_, error) => tab.Faults.Enqueue(error);
        page.Console += (_, message) => tab.AddFault(message.Type is "error" or "warning", message.Text);
        page.Request += (_, request) => tab.AddFault(!url.IsBaseOf(new Uri(request.Url)), request.Url);
        await page.GotoAsync(url.ToString());
        return tab;
    }

    public Task ExpectAsync(string selector, string pattern) =>
        Assertions.Expect(page.Locator(selector)).ToHaveTextAsync(new Regex(pattern), new() { Timeout = Patience });

    /// <summary>Waits for a series of the smile chart to be drawn, with points other than <paramref name="earlier"/>.</summary>
    /// <returns>Its points, as JSON.</returns>
    public async Task<string> SeriesAsync(string name, string earlier = "")
    {
        var drawn = await page.WaitForFunctionAsync(ChangedSeries, new[] { name, earlier });
        return await drawn.JsonValueAsync<string>();
    }

    /// <summary>How many pixels of the smile's canvas have the fitted curve's colour.</summary>
    public Task<int> FitPixelsAsync() => page.EvaluateAsync<int>("""
        () => {
          const canvas = document.querySelector("#smile canvas");
          const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 40, canvas.width, canvas.height / 2).data.buffer);
          return pixels.filter((pixel) => pixel === 0xff42b9f5).length;
        }
        """);

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        driver.Dispose();
    }

    private void AddFault(bool isFault, string text)
    {
        if (isFault)
            Faults.Enqueue(text);
    }
}
