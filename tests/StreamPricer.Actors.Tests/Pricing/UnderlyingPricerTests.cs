using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Surfaces;
using static StreamPricer.Actors.Tests.FlatMarket;

namespace StreamPricer.Actors.Tests.Pricing;

public class UnderlyingPricerTests
{
    private static readonly DateTimeOffset YearsLater = Open.AddYears(2);

    private readonly UnderlyingPricer pricer = New();

    [Fact]
    public void Duplicates_PublishNothingAndDoNotKeepTheSurfaceFresh()
    {
        Apply(Open, Chain("A", Open));
        Assert.NotNull(pricer.Next(Open));

        Assert.Equal(36, Apply(Open.AddSeconds(29), Chain("A", Open)).Duplicate);
        Assert.Null(pricer.Next(Open.AddSeconds(29)));
        Assert.Equal(SurfaceStatus.Stale, pricer.Next(Open.AddSeconds(30))!.Surface.Status);
    }

    [Fact]
    public void Silence_IsSaidOnceAndEndsWithTheNextQuote()
    {
        Apply(Open, Chain("A", Open));
        var fresh = pricer.Next(Open)!;
        var stale = pricer.Next(Open.AddMinutes(1))!;
        Assert.Null(pricer.Next(Open.AddMinutes(2)));
        Apply(Open.AddMinutes(2), Spot(Open.AddMinutes(2)));
        var again = pricer.Next(Open.AddMinutes(2))!;

        Assert.Equal(
            [SurfaceStatus.Ok, SurfaceStatus.Stale, SurfaceStatus.Ok], new[] { fresh, stale, again }.Select(one => one.Surface.Status));
        Assert.Equal([1, 2, 3], new[] { fresh, stale, again }.Select(update => update.Sequence));
        Assert.Equal("no new quote since 2024-03-04T15:00:00Z", stale.Surface.Reason);
        Assert.Equal(fresh.Surface.Slices[0].AtmVol, stale.Surface.Slices[0].AtmVol);
    }

    [Fact]
    public void ListedStrikes_FollowEachOptionThatComesIsWithdrawnOrAgesOut()
    {
        Apply(Open, Chain("A", Open));
        Assert.Equal(110, Highest(0, Spot(Open)));

        Assert.Equal(150, Highest(1, Call(Open, strike: 150, bid: 0.01, ask: 0.05)));
        Assert.Equal(110, Highest(2, Call(Open, strike: 150, bid: 0, ask: 0)));
        Assert.Equal(150, Highest(3, Call(Open, strike: 150, bid: 0.01, ask: 0.05)));
        Assert.Equal(150, Highest(3600, Chain("A", Open)));
        Assert.Equal(110, Highest(3600 + QuoteBook.Night.TotalSeconds, Chain("A", Open)));

        double Highest(double seconds, params Quote[] quotes)
        {
            var time = Open.AddSeconds(seconds);
            Apply(time, [.. quotes.Select(quote => quote with { Time = time })]);
            return pricer.Next(time)!.Listed[0].Strikes[^1];
        }
    }

    [Fact]
    public void QuoteFarAheadOfTheClock_IsRejectedAndAgesNothingOut()
    {
        Apply(Open, Chain("A", Open));

        var report = Apply(Open, Call(Open.AddHours(1)), Spot(Open.AddSeconds(5)));

        Assert.Equal("ahead of the clock", Assert.Single(report.Rejections).Reason);
        var surface = pricer.Next(Open)!.Surface;
        Assert.Equal((Open.AddSeconds(5), 2), (surface.Time, surface.Slices.Count));
    }

    [Fact]
    public void TapeOfOldQuotes_IsFittedInItsOwnTime()
    {
        Apply(YearsLater, Chain("A", Open, vol: 0.3));

        var surface = pricer.Next(YearsLater)!.Surface;

        Assert.Equal((Open, SurfaceStatus.Ok), (surface.Time, surface.Status));
        Assert.Equal(0.3, surface.At(Near).Vol(100), tolerance: 1e-3);
    }

    [Fact]
    public void LostRecords_DegradeTheBookUntilTheyWouldHaveAgedOutInItsOwnTime()
    {
        Apply(YearsLater, Chain("A", Open));
        pricer.Intake.NoteLoss(YearsLater);

        var statuses = new[] { 1, 5, 6 }.Select(minute =>
        {
            Apply(YearsLater, Chain("A", Open.AddMinutes(minute)));
            return pricer.Next(YearsLater)!.Surface.Status;
        });

        Assert.Equal([SurfaceStatus.Degraded, SurfaceStatus.Degraded, SurfaceStatus.Ok], statuses.ToList());
    }

    [Fact]
    public void RestoredBook_KeepsItsGapItsSourceAndItsSilence()
    {
        Apply(Open, Chain("A", Open));
        pricer.Intake.NoteLoss(Open);
        var successor = New();
        successor.Intake.Restore(pricer.Intake.Save(), partition: 3);

        var update = successor.Next(Open.AddHours(1))!;

        Assert.Equal((SurfaceStatus.Stale, new SourcePosition(3, 7)), (update.Surface.Status, update.Source));
        Assert.Contains("quotes may be missing", update.Surface.Reason, StringComparison.Ordinal);
    }

    [Fact]
    public void QuotesAskedForLater_ComeWithTheSameSequenceOnce()
    {
        Apply(Open, [.. Chain("A", Open), Call(Open, strike: 200, bid: 0, ask: 0)]);
        var plain = pricer.Next(Open)!;

        var full = pricer.Next(Open, withQuotes: true)!;

        Assert.Equal((plain.Sequence, 36), (full.Sequence, full.Quotes!.Count));
        Assert.Null(pricer.Next(Open, withQuotes: true));
    }

    [Fact]
    public void ManyRefusalsOfOneMessage_AreOneRejection()
    {
        var report = Apply(Open, Chain("A", Open.AddDays(1)));

        Assert.Equal(36, Assert.Single(report.Rejections).Count);
        Assert.Null(pricer.Next(Open));
    }

    [Fact]
    public void FitWithANumberThatCannotBeWritten_FailsInsteadOfGoingOut()
    {
        var good = LastSurfaces.Fit(Chain("A", Open))[0].Surface;
        var slice = good.Slices[0];
        var infinite = new Slice(Open, slice.Expiry, slice.Fitted, default, slice.Table)
        {
            Forward = slice.Forward,
            Discount = slice.Discount,
            Fit = new(1, 1, double.PositiveInfinity),
        };
        var faulty = new UnderlyingPricer("A", new(), new(), (_, _) => (_, _) => new Surface("A", "spline", Open, good.Terms, [infinite]));
        faulty.Intake.Apply(new SourcedQuote(Spot(Open), null), null, new IntakeReport());

        faulty.Recover(Assert.Throws<ArithmeticException>(() => faulty.Next(null)));

        Assert.Contains("has a number that is not finite", faulty.Next(null)!.ToJson(), StringComparison.Ordinal);
    }

    [Fact]
    public void MemoryThatFailsTheFit_IsDropped_AndTheNextFitSucceeds()
    {
        var settings = new PricerSettings { Memories = new Dictionary<string, byte[]> { ["A"] = [1, 200, 3] } };
        var damaged = new UnderlyingPricer("A", settings, new());
        foreach (var quote in Chain("A", Open))
            damaged.Intake.Apply(new SourcedQuote(quote, null), null, new IntakeReport());

        damaged.Recover(Assert.Throws<FormatException>(() => damaged.Next(null)));
        damaged.Intake.Apply(new SourcedQuote(Spot(Open.AddSeconds(1)), null), null, new IntakeReport());

        Assert.Equal(SurfaceStatus.Ok, damaged.Next(null)!.Surface.Status);
    }

    private static UnderlyingPricer New() => new("A", new PricerSettings(), new SequenceCounter());

    private IntakeReport Apply(DateTimeOffset now, params Quote[] quotes)
    {
        var (report, message) = (new IntakeReport(), new QuoteMessage(new SourcePosition(0, 7), now, null, null));
        foreach (var quote in quotes)
            pricer.Intake.Apply(new SourcedQuote(quote, message), now, report);
        return report;
    }
}
