using System.Globalization;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Quotes;
using StreamPricer.Actors.Tapes;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Formats;

/// <summary>Small files of the kinds that are easily misread, made from a known forward and vol.</summary>
public class SharedFileTests
{
    public static TheoryData<string> Listed => SharedFiles.Present ? [.. Expected().Select(row => row[0])] : [""];

    [SharedTheory]
    [MemberData(nameof(Listed))]
    public async Task Fit_ListedFile_GivesItsMarketFromEveryRowOrItsRefusal(string name)
    {
        string[] row = Expected().Single(each => each[0] == name);

        var run = await FitAsync(name, row[1]);

        if (row[2] == "")
        {
            Assert.True(run.ExitCode == 2 && run.Error.Contains(row[5]), run.Error);
            return;
        }

        var surface = SurfaceJson.Parse(Assert.Single(run.Lines));
        Assert.Equal((0, row[2]), (run.ExitCode, surface.Underlying));
        Assert.Contains(" 0 rejected", run.Error);
        Assert.Equal(1, surface.Slices[0].Forward / double.Parse(row[3], CultureInfo.InvariantCulture), 0.003);
        Assert.Equal(double.Parse(row[4], CultureInfo.InvariantCulture), surface.Slices[0].AtmVol, 0.01);
    }

    [SharedFact]
    public async Task Fit_BookWithdrawnWithMinusOne_WritesItsEmptySurfaceAndFails()
    {
        var run = await FitAsync("ib-minus-one.csv");

        Assert.Equal((2, SurfaceStatus.Empty), (run.ExitCode, SurfaceJson.Parse(run.Output).Status));
        Assert.Contains("nothing could be fitted", run.Error);
    }

    [SharedFact]
    public void Decode_MisnamedSides_IsRejectedByName()
    {
        var (quotes, rejections) = (new List<Quote>(), new List<QuoteRejection>());

        new QuoteJsonDecoder().Decode(File.ReadAllBytes(SharedFiles.PathOf("files/misnamed-sides.jsonl")), quotes, rejections);

        Assert.Empty(quotes);
        Assert.Contains("bidPrice", Assert.Single(rejections).Detail);
    }

    [SharedFact]
    public async Task Fit_ExpiryFromBeforeASplit_IsPricedFromItsNeighbours()
    {
        var surface = SurfaceJson.Parse((await FitAsync("split-expiry.csv")).Output);
        var section = surface.At(new DateTimeOffset(2020, 11, 6, 21, 0, 0, TimeSpan.Zero));

        Assert.Contains("split", Assert.Single(surface.Omitted).Reason);
        Assert.Equal(7.3, Black.Price(OptionType.Call, section.Forward, 110, section.Years, section.Vol(110), section.Discount), 0.15);
    }

    [SharedFact]
    public void SplitScreen_RealMarketsAndStocksWithDividendsOrBorrow_AreNeverTouched()
    {
        string[] files =
        [
            .. Directory.GetFiles(SharedFiles.PathOf("market/quotes")),
            .. Directory.GetFiles(SharedFiles.PathOf("stocks"), "*.quotes.csv"),
            SharedFiles.PathOf("files/borrow-no-spot.csv"),
            SharedFiles.PathOf("files/separate-futures.csv"),
        ];
        Assert.All(files, file =>
        {
            var book = new QuoteBook(TimeSpan.FromMinutes(5));
            using var tape = File.OpenRead(file);
            foreach (var quotes in Tape.Read(tape).Chunk(20_000))
            {
                Array.ForEach(quotes, quote => book.Apply(quote));
                Assert.False(Splits.AreFoundIn(book.Standing(), book.Time));
            }
        });
    }

    [SharedFact]
    public async Task Fit_GridOfVols_AsksForItsForwardAndThenUsesIt()
    {
        var (bare, given) = (await FitAsync("vol-matrix.csv"), await FitAsync("vol-matrix.csv", "--forward 100"));

        Assert.Matches("grid of vols.*--forward", bare.Error);
        Assert.Equal([0.2, 0.2, 0.2], SurfaceJson.Parse(given.Output).Slices.Select(slice => double.Round(slice.AtmVol, 3)));
    }

    [SharedFact]
    public async Task Fit_VolsUnderBidAndAsk_SuggestsTheFlagsThatSaySo() =>
        Assert.Contains("--column bidVol=Bid --column askVol=Ask", (await FitAsync("vol-table-na.csv")).Error);

    private static IEnumerable<string[]> Expected() =>
        File.ReadLines(SharedFiles.PathOf("files/expected.tsv")).Skip(1).Select(line => line.Split('\t'));

    private static Task<Cli> FitAsync(string name, string flags = "") =>
        Cli.RunAsync(["fit", SharedFiles.PathOf($"files/{name}"), "--json", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
}
