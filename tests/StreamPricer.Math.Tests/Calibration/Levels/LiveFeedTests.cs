using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration.Levels;

/// <summary>A known market that moves, and a feed that tells of it in part.</summary>
public class LiveFeedTests
{
    private static readonly KnownMarket Before = new();

    private readonly OptionContract[] contracts = [.. Before.Quotes().Select(quote => quote.Contract)];
    private readonly SurfaceCalibrator calibrator = new("XYZ");
    private readonly OptionChain chain = Before.Chain();
    private readonly Surface first;
    private DateTimeOffset time = Now;

    public LiveFeedTests() => first = calibrator.Fit(chain, Now);

    [Theory]
    [InlineData(0.99, 0.2, true)]
    [InlineData(0.99, 0.2, false)]
    [InlineData(1, 0.25, true)]
    [InlineData(0.88, 0.3, true)]
    [InlineData(0.88, 0.3, false)]
    public void FreshQuotesOfThreeExpiries_MoveTheOthersToo(double growth, double vol, bool sendsSpot)
    {
        var after = Before with { Spot = Before.Spot * growth, Vol = Ssvi(vol, -0.6, 1) };

        var surface = Send(sendsSpot ? after.Spot : null, after, (option, i) => i % 5 == 0 && DaysTo(option.Expiry) is 7 or 91 or 365);

        Assert.All(Before.Days, days =>
        {
            var (section, forward) = (surface.At(In(days)), after.Forward(days));
            Assert.Equal(1, section.Forward / forward, 1e-3);
            Assert.Equal(after.TrueVol(forward, days), section.Vol(forward), double.Min(0.01, 3 * section.VolError(forward)));
        });
    }

    [Fact]
    public void BookThatDisagreesWithItself_HasALargerError_UntilItSettles()
    {
        var after = Before with { Vol = Ssvi(0.25, -0.6, 1) };
        double usual = first.At(In(30)).VolError(4000);

        Assert.InRange(Send(null, after, (_, i) => i % 9 == 0).At(In(30)).VolError(4000), 5 * usual, 0.05);
        Assert.InRange(Send(null, after, (_, _) => true).At(In(30)).VolError(4000), 0, 1.5 * usual);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.5)]
    [InlineData(0.8)]
    public void BookFirstSeenInTheMiddleOfAMove_IsReadAsOfItsNewestQuotes(double share)
    {
        var (after, random) = (Before with { Spot = 3900, Vol = Ssvi(0.23, -0.6, 1) }, new Random(1));
        Send(after.Spot, after, (_, _) => random.NextDouble() < share);

        var cold = new SurfaceCalibrator("XYZ").Fit(chain, time);

        Assert.All(cold.Slices, slice =>
        {
            Assert.Equal(1, slice.Forward / after.Forward(DaysTo(slice.Expiry)), 5e-4);
            Assert.Equal(0.23, slice.AtmVol, 0.003);
        });
    }

    [Fact]
    public void SpotGap_IsFollowedOnceASecondPrintConfirmsIt_AndIsOkOnceOptionsDo()
    {
        var after = Before with { Spot = 3400 };
        var (held, followed, quoted) = (Send(3400), Send(3401), Send(3400, after, (_, i) => i % 7 == 0));

        Assert.Equal((SurfaceStatus.Degraded, first.Slices[0].Forward), (held.Status, held.Slices[0].Forward));
        Assert.Equal(SurfaceStatus.Degraded, followed.Status);
        Assert.Equal(3401.0 / 4000, followed.Slices[0].Forward / first.Slices[0].Forward, 1e-9);
        Assert.Equal(SurfaceStatus.Ok, quoted.Status);
    }

    [Theory]
    [InlineData(4000, 3988)]
    [InlineData(4030, 4000)]
    public void FreshSpotThatFreshOptionsDeny_YieldsToThem(double printed, double spot)
    {
        var after = Before with { Spot = spot };

        var surface = Send(printed, after, (_, i) => i % 11 == 0);

        Assert.All(surface.Slices, slice => Assert.Equal(1, slice.Forward / after.Forward(DaysTo(slice.Expiry)), 3e-4));
    }

    [Fact]
    public void SpotMisprint_ThatIsTakenBack_LeavesNoMark()
    {
        Send(400);
        var surface = Send(4000);

        Assert.Equal(SurfaceStatus.Ok, surface.Status);
        Assert.All(first.Slices.Zip(surface.Slices), pair => Assert.True(pair.Second.HasValuesOf(pair.First)));
    }

    [Fact]
    public void OptionsThatStaySilent_AreStaleOnlyOnceTheSpotHasLeftThem()
    {
        time = time.AddMinutes(20);
        Assert.Equal(SurfaceStatus.Ok, Send(4000.2).Status);

        var dead = Send(4040);
        Assert.Equal(SurfaceStatus.Stale, dead.Status);
        Assert.Contains("no option has been quoted since 2025-03-21T14:00:00Z", dead.Reason);
        Assert.Equal(SurfaceStatus.Ok, Send(4040, Before with { Spot = 4040 }, (_, _) => true).Status);
    }

    [Fact]
    public void SpotMove_LeavesCashDividendsWhatTheyAre()
    {
        var payer = Before with { Yield = 0, Dividends = [(20, 200), (110, 200)] };
        var (told, book) = (new SurfaceCalibrator("XYZ", payer.Told), payer.Chain());
        told.Fit(book, Now);
        book.SetSpot(4040, Now.AddSeconds(1));

        Assert.All(told.Fit(book, Now.AddSeconds(1)).Slices, slice =>
            Assert.Equal((payer with { Spot = 4040 }).Forward(DaysTo(slice.Expiry)), slice.Forward, 0.3));
    }

    /// <summary>A second later, sends a spot and the options that are picked, each with its place among all.</summary>
    private Surface Send(double? spot, KnownMarket? market = null, Func<OptionContract, int, bool>? picks = null)
    {
        time = time.AddSeconds(1);
        if (spot is not null)
            chain.SetSpot(spot, time);
        foreach (var option in picks is null ? [] : contracts.Where(picks))
            chain.Set(market!.Quote(option, time));
        return calibrator.Fit(chain, time);
    }
}
