using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration.Steadiness;

public class LeapTests
{
    private const string Leapt = "leapt while its neighbours stood";

    private static readonly KnownMarket Market = new() { Days = [30], Strikes = (-4, 2, 9), HalfSpread = 0.01 };
    private static readonly KnownMarket Steeper = Market with { Vol = (k, years) => Market.Vol(k, years) * (k < -0.15 ? 1.15 : 1) };
    private static readonly double[] Strikes = [.. Market.StrikesOf(30)];

    private readonly SurfaceCalibrator calibrator = new("XYZ");
    private readonly OptionChain chain = Market.Chain();
    private readonly double firstVol;
    private DateTimeOffset time = Now;

    public LeapTests() => firstVol = WingVol(calibrator.Fit(chain, Now));

    private static OptionQuote Put(KnownMarket market, int place) => market.Quote(30, Strikes[place], OptionType.Put);

    private static OptionQuote Times(OptionQuote quote, double factor) => quote with { Bid = factor * quote.Bid, Ask = factor * quote.Ask };

    private static double WingVol(Surface surface) => surface.At(In(30)).Vol(Strikes[0]);

    private static IEnumerable<double> Suspects(Surface surface) =>
        surface.Slices[0].Outliers.Where(outlier => outlier.Reason == Leapt).Select(outlier => outlier.Strike);

    private Surface Requote(params IEnumerable<OptionQuote> quotes)
    {
        time = time.AddSeconds(1);
        foreach (var quote in quotes)
            chain.Set(quote with { Time = time });
        return calibrator.Fit(chain, time);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(0.1)]
    public void MisprintAtTheEndOfAWing_IsHeldAndListed_UntilItIsCorrected(double factor)
    {
        Requote(Times(Put(Market, 0), factor));
        Requote(Put(Market, 1), Put(Market, 2), Market.Quote(30, Strikes[0] * 0.9, OptionType.Call) with { Bid = 0, Ask = 0 });
        var held = Requote(Times(Put(Market, 0), factor * 1.01));

        Assert.Equal([Strikes[0]], Suspects(held));
        Assert.Equal(firstVol, WingVol(held), 0.01);
        Assert.Empty(Requote(Put(Market, 0)).Slices[0].Outliers);
    }

    [Fact]
    public void Leap_IsFollowedAsSoonAsANeighbourConfirmsIt()
    {
        Assert.Equal([Strikes[0]], Suspects(Requote(Put(Steeper, 0))));
        var confirmed = Requote(Put(Steeper, 1));

        Assert.Empty(Suspects(confirmed));
        Assert.Equal(Steeper.TrueVol(Strikes[0], 30), WingVol(confirmed), 0.01);
    }

    [Fact]
    public void HeldQuote_MovesWithItsNeighbours()
    {
        var lower = Market with { Vol = Ssvi(0.17, -0.6, 1) };
        Requote(Times(Put(Market, 0), 10));
        var surface = Requote(Market.Quotes().Select(quote => lower.Quote(30, quote.Contract.Strike, quote.Contract.Type))
            .Where(quote => quote.Contract != Put(Market, 0).Contract));

        Assert.Equal([Strikes[0]], Suspects(surface));
        Assert.Equal(lower.TrueVol(Strikes[0], 30), WingVol(surface), 0.01);
    }

    [Fact]
    public void LeapThatNobodyContradictsForHours_IsNoLongerHeld()
    {
        Requote(Put(Steeper, 0));
        time = time.AddHours(20);
        Assert.Empty(Suspects(Requote(Put(Steeper, 0))));
    }

    [Fact]
    public void TenDaysOfACrash_PlayedASecondApart_AreEachFollowedAtOnce()
    {
        (double Spot, double Vol)[] days =
        [
            (3860, 0.28), (3740, 0.36), (3560, 0.48), (3720, 0.39), (3440, 0.6),
            (3610, 0.52), (3260, 0.75), (3550, 0.58), (3130, 0.82), (3310, 0.7),
        ];
        var calm = new KnownMarket { Strikes = (-7, 3, 61) };
        var (crashing, book) = (new SurfaceCalibrator("XYZ"), calm.Chain());
        crashing.Fit(book, Now);
        foreach (var (day, (spot, vol)) in days.Index())
        {
            var (market, now) = (calm with { Spot = spot, Vol = Ssvi(vol, day % 2 == 0 ? -0.8 : -0.65, 1) }, Now.AddSeconds(day + 1));
            var quotes = calm.Quotes().ConvertAll(quote =>
                market.Quote((quote.Contract.Expiry - Now).TotalDays, quote.Contract.Strike, quote.Contract.Type) with { Time = now });
            book.SetSpot(spot, now);
            quotes.ForEach(quote => book.Set(quote));
            var surface = crashing.Fit(book, now);

            Assert.Null(surface.FindArbitrage());
            foreach (var (warm, cold) in surface.Slices.Zip(new SurfaceCalibrator("XYZ").Fit(book, now).Slices))
                Assert.Equal(vol, warm.AtmVol, double.Abs(cold.AtmVol - vol) + 0.01);
            Assert.InRange(surface.Fit.Inside, 0.97 * quotes.Count(quote => quote.IsTwoSided), quotes.Count);
        }
    }

    [SharedFact]
    public void RealChains_ATenfoldMisprintOfTheOutermostQuote_MovesItsVolByAPointInAtMostOneTryOf75()
    {
        string[] files = ["spx-2011-01-24", "rut-2023-09-20", "tsla-2024-07-15", "aapl-2014-08-07", "btc-2026-08-01"];
        List<double> moves = [.. files.SelectMany(MovesByMisprints)];

        Assert.InRange(moves.Count, 150, int.MaxValue);
        Assert.InRange(moves.Count(move => double.Abs(move) > 0.01), 0, moves.Count / 75);
    }

    private static IEnumerable<double> MovesByMisprints(string file)
    {
        var (name, book, start) = MarketChains.Load($"market/quotes/{file}.csv");
        var (real, later) = (new SurfaceCalibrator(name), start.AddSeconds(3));
        foreach (var (slice, type) in
            from slice in real.Fit(book, start).Slices from type in Enum.GetValues<OptionType>() select (slice, type))
        {
            var wing = book.Expiries.Single(expiry => expiry.Expiry == slice.Expiry).Quotes.ToArray()
                .Where(quote => quote.IsTwoSided && quote.Contract.Type == type);
            var outermost = (type == OptionType.Put ? wing.First() : wing.Last()) with { Time = later };
            double before = real.Fit(book, later).At(slice.Expiry).Vol(outermost.Contract.Strike);
            book.Set(Times(outermost, 10));
            yield return real.Fit(book, later).At(slice.Expiry).Vol(outermost.Contract.Strike) - before;
            book.Set(outermost);
        }
    }
}
