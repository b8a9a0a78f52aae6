using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;
using static StreamPricer.Math.Tests.Carry.ImpliedTerms.Stocks;

namespace StreamPricer.Math.Tests.Carry.ImpliedTerms;

public class TermsOverTimeTests
{
    private const double Minute = 1.0 / 1440;

    private static readonly KnownMarket Stock =
        Plain with { Dividends = Quarterly(10, 0.9), Events = Quarterly(17, 0.06), Days = [7, 14, 21, 28, 42, 56, 91, 119, 182] };

    [Fact]
    public void Terms_AsTheSpotAndTheQuotesJitter_HoldStill()
    {
        var tape = new Tape(Stock);
        var random = new Random(4);
        var first = tape.Fit(Stock);

        for (int tick = 1; tick <= 12; tick++)
        {
            var moved =
                Stock with { Today = tick * Minute / 6, Spot = 100 + 0.3 * random.NextDouble(), HalfTicks = 0.3 + random.NextDouble() };
            Assert.Same(first.Terms, tape.Fit(moved).Terms);
        }
    }

    [Fact]
    public void Terms_AcrossAnExDateAndEarnings_FollowEachDay()
    {
        var tape = new Tape(Stock);

        Assert.All(new[] { 0, 6.5, 7.5, 9, 10 - Minute, 10 + Minute, 13, 15, 17 - Minute, 17 + Minute, 20 }, day =>
        {
            var market = Stock with { Today = day, Spot = day > 10 ? 99.1 : 100 };
            Assert.Empty(Faults(tape.Fit(market), market));
        });
    }

    [Fact]
    public void Terms_WhenTheDividendIsCutAndEarningsGrow_FollowInTheSameFit()
    {
        var tape = new Tape(Stock);
        var cut = Stock with { Today = Minute, Dividends = Quarterly(10, 0.45) };
        var feared = cut with { Today = 2 * Minute, Events = Quarterly(17, 0.08) };
        tape.Fit(Stock);

        Assert.Empty(Faults(tape.Fit(cut), cut));
        Assert.Empty(Faults(tape.Fit(feared), feared));
    }

    [Fact]
    public void Terms_AsABookFills_AreThoseOfTheWholeBook()
    {
        var (chain, calibrator) = (Stock.Chain([]), new SurfaceCalibrator("XYZ"));
        var fits = Stock.Quotes().Chunk(70).Select(quotes =>
        {
            Array.ForEach(quotes, quote => chain.Set(quote));
            return calibrator.Fit(chain, Stock.Time);
        });

        Assert.Empty(Faults(fits.ToArray()[^1], Stock));
    }

    [Fact]
    public void Terms_OfEuropeanOptions_KeepADividendThatNowLiesBeforeTheFirstExpiry()
    {
        var market = Stock with { Exercise = ExerciseStyle.European, Dividends = [(10, 3)], Events = [] };
        var (later, paid) = (market with { Today = 8 }, market with { Today = 11, Spot = 97 });
        var tape = new Tape(market);
        tape.Fit(market);

        Assert.Empty(Faults(tape.Fit(later), later));
        Assert.Empty(Faults(tape.Fit(paid), paid));
    }

    /// <summary>The contracts that one market lists, quoted anew for each fit.</summary>
    private sealed class Tape(KnownMarket listing)
    {
        private readonly OptionContract[] contracts = [.. listing.Quotes().Select(quote => quote.Contract)];
        private readonly SurfaceCalibrator calibrator = new("XYZ");
        private readonly OptionChain chain = new();

        public Surface Fit(KnownMarket market)
        {
            chain.RemoveExpired(market.Time);
            chain.SetSpot(market.Spot, market.Time);
            foreach (var contract in contracts.Where(contract => contract.Expiry > market.Time))
                chain.Set(market.Quote(KnownMarket.DaysTo(contract.Expiry), contract.Strike, contract.Type));
            return calibrator.Fit(chain, market.Time);
        }
    }
}
