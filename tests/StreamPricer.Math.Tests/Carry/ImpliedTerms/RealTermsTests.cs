using System.Globalization;
using System.Text.Json;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Carry.ImpliedTerms;

public class RealTermsTests
{
    [SharedFact]
    public void Fit_EveryStockPricedByQuantLib_HoldsItsTruth()
    {
        string[] files = Directory.GetFiles(SharedFiles.PathOf("stocks"), "*.truth.json");
        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            using var json = JsonDocument.Parse(File.ReadAllText(file));
            var truth = json.RootElement;
            (double, double)[] Lumps(string list, string size) =>
            [
                .. truth.GetProperty(list).EnumerateArray()
                    .Select(lump => (DaysTo(lump.GetProperty("time").GetDateTimeOffset()), lump.GetProperty(size).GetDouble())),
            ];
            var surface = Fit("stocks/" + Path.GetFileName(file).Replace("truth.json", "quotes.csv", StringComparison.Ordinal));

            Assert.Empty(Stocks.Faults(surface, Stocks.Plain with
            {
                Rate = truth.GetProperty("rate").GetDouble(),
                Yield = truth.GetProperty("borrow").GetDouble(),
                Dividends = Lumps("dividends", "amount"),
                Events = Lumps("events", "move"),
                Days = [.. surface.Slices.Select(slice => DaysTo(slice.Expiry))],
            }));
        });
    }

    [SharedFact]
    public void Fit_Apple2014_GivesItsNovemberDividendAndTheBillsRate()
    {
        var surface = Fit("market/quotes/aapl-2014-08-07.csv");

        Assert.InRange(At("2014-11-06T14:30Z"), surface.Dividends[0].Earliest, surface.Dividends[0].Latest);
        Assert.Equal(0.47, surface.Dividends[0].Amount, 0.25 * 0.47);
        Assert.All(surface.Slices, slice => Assert.Equal(0.0003, RateOf(slice), 0.0075));
    }

    [SharedFact]
    public void Fit_Tesla2024_GivesNoDividendAndBothItsEarnings()
    {
        var surface = Fit("market/quotes/tsla-2024-07-15.csv");

        Assert.Empty(surface.Dividends);
        Assert.InRange(At("2024-07-23T20:05Z"), surface.Events[0].Earliest, surface.Events[0].Latest);
        Assert.InRange(At("2024-10-23T20:05Z"), surface.Events[1].Earliest, surface.Events[1].Latest);
        Assert.InRange(surface.Events[0].Move!.Value, 0.08, 0.13);
        Assert.All(surface.Slices, slice => Assert.Equal(0.054, RateOf(slice), 0.0075));
    }

    [SharedTheory]
    [InlineData("spx-2019-05-13.csv")]
    [InlineData("spx-2018-10-15.csv")]
    [InlineData("spx-2011-01-24.csv")]
    [InlineData("spx-2026-01-30-yahoo.csv")]
    [InlineData("spx-2026-03-13-narrow.csv")]
    [InlineData("spx-2022-12-12-sparse.csv")]
    [InlineData("rut-2023-09-20.csv")]
    [InlineData("btc-2026-08-01.csv")]
    [InlineData("tape-goog-2015-12-24.csv.gz")]
    public void Fit_AMarketWithNoCashDividendsUnderAnUnknownName_InventsNone(string file) =>
        Assert.Empty(Fit("market/quotes/" + file, "ZZZ").Dividends);

    [SharedFact]
    public void Fit_HardToBorrowWithNoSpot_TellsTheBorrowFromTheRate()
    {
        var surface = Fit("files/borrow-no-spot.csv");

        Assert.Equal((SurfaceStatus.Ok, 0, surface.Fit.Quotes), (surface.Status, surface.Dividends.Count, surface.Fit.Inside));
        Assert.All(surface.Slices.Zip([162.27, 154.85, 126.92]), pair =>
        {
            Assert.Equal(pair.Second, pair.First.Forward, 0.001 * pair.Second);
            Assert.Equal(0.02, RateOf(pair.First), 0.005);
            Assert.Equal(0.63, pair.First.Borrow!.Value, 0.01);
        });
    }

    private static Surface Fit(string file, string? name = null)
    {
        var (underlying, chain, time) = MarketChains.Load(file);
        return new SurfaceCalibrator(name ?? underlying).Fit(chain, time);
    }

    private static double RateOf(Slice slice) => -double.Log(slice.Discount) / slice.Years;

    private static DateTimeOffset At(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
}
