using Microsoft.Extensions.Time.Testing;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Tests.Http;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Tests.Hub;

public class SurfaceHubTests
{
    [Fact]
    public void Age_AfterAStaleMark_StillCountsFromTheLastQuotes()
    {
        var clock = new FakeTimeProvider();
        var hub = new SurfaceHub(clock);
        var update = TestSite.Update();
        hub.OnSurface(update);
        clock.Advance(TimeSpan.FromSeconds(30));

        hub.OnSurface(update with { Sequence = 2, Surface = update.Surface.WithStatus(SurfaceStatus.Stale, "no quotes") });

        Assert.Equal(30, Summary.Of(hub.Find("INDEX")!, hub.Now).AgeSeconds);
    }

    [Fact]
    public void Quotes_AreWantedOnlyWhileAPageIsOpen_AndTheirRepeatReachesOnlyIt()
    {
        var hub = new SurfaceHub();
        hub.OnSurface(TestSite.Update() with { Quotes = null });
        using var subscriber = hub.Subscribe("INDEX");
        Assert.NotNull(subscriber.Take());
        Assert.False(hub.WantsQuotes("INDEX"));

        using (var page = hub.Subscribe("INDEX", wantsQuotes: true))
        {
            Assert.True(hub.WantsQuotes("INDEX"));
            hub.OnSurface(TestSite.Update());
            Assert.NotNull(page.Take()!.Update.Quotes);
            Assert.Null(subscriber.Take());
        }

        Assert.False(hub.WantsQuotes("INDEX"));
    }

    [Fact]
    public void Timings_KeepTheWorstOfEachSecond_ForAMinute()
    {
        var clock = new FakeTimeProvider { AutoAdvanceAmount = TimeSpan.FromMilliseconds(250) };
        var hub = new SurfaceHub(clock);

        for (int i = 0; i < 400; i++)
            hub.OnSurface(TestSite.Update(sequence: i) with { Latency = TimeSpan.FromMilliseconds(i % 4 == 1 ? 9 : 1) });

        Assert.Equal(Enumerable.Repeat<double?>(9, 61), hub.Timings("INDEX").Select(timing => timing.LatencyMs));
    }
}
