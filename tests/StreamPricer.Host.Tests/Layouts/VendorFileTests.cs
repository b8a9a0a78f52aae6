using StreamPricer.Host.Formats;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Layouts;

public class VendorFileTests
{
    private const string Yahoo = """
        contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,impliedVolatility
        SPX250620C06000000,2025-01-31 21:10:00+00:00,6000.0,1,250.5,252.0,0.15
        SPX250620P06000000,2024-12-02 15:00:00+00:00,6000.0,1,,170.0,0.15

        """;

    public static TheoryData<string> Layouts => [.. VendorSamples.All.Keys];

    [Theory]
    [MemberData(nameof(Layouts))]
    public async Task Convert_VendorsLayout_GivesOurRows(string layout) =>
        Assert.Equal(VendorSamples.All[layout].Rows, await Converted.RowsAsync(VendorSamples.All[layout].File));

    [Theory]
    [InlineData("Cboe, strike and expiry only in the symbol")]
    [InlineData("iVolatility, ask before bid")]
    [InlineData("Deribit order books")]
    public async Task Convert_VendorsLayoutInSmallLetters_GivesTheSameRows(string layout) => Assert.Equal(
        VendorSamples.All[layout].Rows,
        await Converted.RowsAsync(VendorSamples.All[layout].File.ToLowerInvariant().Replace("brk.b", "BRK.B")));

    [Theory]
    [InlineData("October 23, 2024 at 3:34 PM EDT", "2024-10-23T19:34")]
    [InlineData("October 23, 2024 at 12:05\u202FPM EDT", "2024-10-23T16:05")]
    [InlineData("October 23, 2024 at 12:05 AM EDT", "2024-10-22T20:15")]
    [InlineData("23. Oktober 2024 um 15:34 GMT-4", "2024-10-23T19:34")]
    [InlineData("23 octobre 2024 à 15:34 UTC\u22124", "2024-10-23T19:34")]
    [InlineData("23 octobre 2024 à 15 h 34 HAE", "2024-10-23T19:34")]
    [InlineData("23 de octubre de 2024, 3:34 p. m. GMT-4", "2024-10-23T19:34")]
    [InlineData("23. lokakuuta 2024 klo 15.34 UTC-4", "2024-10-23T19:34")]
    [InlineData("23. listopada 2024. u 15:34 GMT -4", "2024-10-23T19:34")]
    [InlineData("4 listopada 2024 15:34 GMT-5", "2024-11-04T20:34")]
    [InlineData("23 октября 2024 г. в 15:34 GMT-4", "2024-10-23T19:34")]
    [InlineData("2024年10月23日 GMT-4 15:34", "2024-10-23T19:34")]
    [InlineData("2024년 10월 23일 오후 3:34 GMT-4", "2024-10-23T19:34")]
    [InlineData("3 September 2024 at 08:00 GMT-4", "2024-08-30T20:15")]
    public async Task Convert_CboeTitleInTheBrowsersLanguage_GivesTheTimeOfTheQuotes(string stamp, string expected) =>
        Assert.StartsWith(expected, (await Converted.RowsAsync(Cboe(stamp)))[0]);

    [Theory]
    [InlineData("SPXW", "October 23, 2024 at 6:00 AM EDT", "2024-10-23T10:00", false)]
    [InlineData("SPXW", "October 20, 2024 at 11:00 PM EDT", "2024-10-21T03:00", false)]
    [InlineData("SPXW", "October 18, 2024 at 11:00 PM EDT", "2024-10-18T20:15", true)]
    [InlineData("SPXW", "October 23, 2024 at 7:00 PM EDT", "2024-10-23T20:15", true)]
    [InlineData("SPXW", "October 23, 2018 at 11:00 PM EDT", "2018-10-23T20:15", true)]
    [InlineData("SPXW", "October 23, 2018 at 5:00 AM EDT", "2018-10-23T09:00", false)]
    [InlineData("NDXP", "October 23, 2024 at 6:00 AM EDT", "2024-10-22T20:15", true)]
    public async Task Convert_CboeDownloadAtNight_IsOfTheOvernightSessionIfThereWasOne(string root, string stamp, string time, bool hasSpot)
    {
        string[] rows = await Converted.RowsAsync(Cboe(stamp).Replace("NDXP", root));

        Assert.Equal((time, hasSpot), (rows[0][..time.Length], !IsOption(rows[0])));
    }

    [Fact]
    public async Task Convert_AsOfWithoutAZone_SaysHowItWasReadAndNamesTheCure()
    {
        const string File = "time,symbol,bid,ask\n2024-01-02 10:00,SPY240315C00470000,1,2\n";

        string refusal = await Converted.RefusalAsync(File, "--as-of", "2024-01-02T10:30");

        Assert.Matches("read as 2024-01-02T10:30:00Z.*start at 2024-01-02T15:00:00Z.*--zone", refusal);
        Assert.Single(await Converted.RowsAsync(File, "--as-of", "2024-01-02T10:30", "--zone", "America/New_York"));
    }

    [Fact]
    public async Task Convert_BarchartSideBySide_TakesItsTermsFromItsNameAndItsFooter()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write(
            "spy-options-exp-2021-01-15-monthly-side-by-side-07-02-2020.csv",
            "Type,Bid,Ask,Open Int,IV,Strike,Type,Bid,Ask,Open Int,IV\nCall,5,6,1,20%,310.00,Put,3,4,1,20%\n"
            + "Downloaded from Barchart.com as of 07-02-2020 02:00pm CDT\n");

        var run = await Cli.RunAsync("convert", path);

        Assert.Equal("2020-07-02T19:00:00Z,SPY,2021-01-15T21:00:00Z,310,put,3,4,american,cash", run.Lines[2]);
    }

    [Fact]
    public async Task Convert_FileWithoutAnExpiry_AsksForOneAndThenUsesIt()
    {
        const string File = "strike,type,bid,ask\n50,P,1,2\n";
        string[] flags = ["--as-of", "2024-01-02", "--underlying", "KO"];

        Assert.Contains("--expiry", await Converted.RefusalAsync(File, flags));
        Assert.Equal(
            ["2024-01-02T21:00:00Z,KO,2024-03-15T20:00:00Z,50,put,1,2,american,cash"],
            await Converted.RowsAsync(File, [.. flags, "--expiry", "2024-03-15"]));
    }

    [Theory]
    [InlineData("AAPL", "", true)]
    [InlineData("AAPL", "--exercise european", false)]
    [InlineData("SPX", "", false)]
    public async Task Convert_OurColumnsButForExercise_SaysThatTheyAreReadAsEuropean(string underlying, string flags, bool isNoted)
    {
        string file = $"time,underlying,expiry,strike,type,bid,ask\n2024-01-02T15:00:00Z,{underlying},2024-03-15T20:00:00Z,50,put,1,2\n";

        var run = await Converted.OfAsync(file, flags.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal(isNoted, run.Error.Contains("--exercise american", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Convert_CboeTitleThatCannotBeRead_AsksForTheTime()
    {
        string file = Cboe("2024 ഒക്ടോബർ 2, ജിഎംടി-4 3:34 PM");

        Assert.Contains("--as-of", await Converted.RefusalAsync(file));
        Assert.StartsWith("2024-10-02T20:15:00Z", (await Converted.RowsAsync(file, "--as-of", "2024-10-02"))[0]);
    }

    [Fact]
    public async Task Convert_FileWithoutATime_AsksForOneAndThenUsesIt()
    {
        Assert.Contains("its last trade suggests --as-of 2025-01-31T21:10:00Z", await Converted.RefusalAsync(Yahoo));
        Assert.Equal(
            [
                "2025-01-31T21:15:00Z,SPX,2025-06-20T13:30:00Z,6000,call,250.5,252,european,cash",
                "2025-01-31T21:15:00Z,SPX,2025-06-20T13:30:00Z,6000,put,,170,european,cash",
            ],
            await Converted.RowsAsync(Yahoo, "--as-of", "2025-01-31T16:15-05:00"));
    }

    [Fact]
    public async Task Convert_UnknownLayout_IsReadOnceItsColumnsAreMapped()
    {
        const string File = "Zeit;Verfall;Basis;Art;Geld;Brief\n02.01.2024 10:00;15.03.2024 13:00;16800;C;410,5;412\n";
        string[] mapping = ["time=Zeit", "expiry=Verfall", "strike=Basis", "type=Art", "bid=Geld", "ask=Brief"];
        string[] flags = [.. mapping.SelectMany(pair => new[] { "--column", pair }), "--zone", "Europe/Berlin", "--exercise", "european"];

        Assert.Contains("--column", await Converted.RefusalAsync(File));
        Assert.Contains("--underlying", await Converted.RefusalAsync(File, flags));
        Assert.Equal(
            ["2024-01-02T09:00:00Z,DAX,2024-03-15T12:00:00Z,16800,call,410.5,412,european,cash"],
            await Converted.RowsAsync(File, [.. flags, "--underlying", "DAX"]));
    }

    [Fact]
    public async Task Convert_RootThatTheManualsConfigAdds_TakesItsConventions()
    {
        using var folder = new ScratchFolder();
        string page = File.ReadAllText(Path.Combine(SharedFiles.RepositoryRoot, "docs", "formats.md"));
        string config = folder.Write("config.json", page.Split("```json")[1].Split("```")[0]);

        Assert.Equal(
            ["2024-01-02T16:30:00Z,DAX,2024-06-21T11:00:00Z,16800,put,1,2,european,cash"],
            await Converted.RowsAsync("date,root,expiration,strike,cp,bid,ask\n20240102,ODAX,20240621,16800,P,1,2\n", "--config", config));
    }

    [Theory]
    [InlineData("root,expiration,strike,cp,bid,ask,optionsymbol\nA,2024-06-21,50,C,1,2,A240621C00055000", "symbol disagrees")]
    [InlineData("symbol,expiration,strike,cp,bid,ask\nSPX,2024-06-21,50,C,1,2\nSPX,2024-06-21,50,C,3,4", "listed twice: 1")]
    [InlineData("symbol,expiration,strike,cp,volume,bid,ask,iv\nA,2024-06-21,50,C,1,2,0.3", "malformed row")]
    [InlineData("Strike,Bid,Ask,Ticker,Bid,Ask\n50,1,2,A 6/21/24 P50,3,4", "symbol disagrees: 1")]
    public async Task Convert_RowThatWouldBeMisread_IsRejected(string table, string reason) =>
        Assert.Contains(reason, (await Converted.OfAsync($"{table}\n", "--as-of", "2024-01-02")).Error);

    [SharedTheory]
    [InlineData("cboe-2011.csv", "spx-2011-01-24.csv")]
    [InlineData("cboe-2018.csv", "spx-2018-10-15.csv")]
    [InlineData("cboe-2022.csv", "spx-2022-12-12-sparse.csv")]
    [InlineData("cboe-2026.csv", "spx-2026-03-13-narrow.csv")]
    [InlineData("cboe-rut.json", "rut-2023-09-20.csv")]
    [InlineData("cboe-tsla.json", "tsla-2024-07-15.csv")]
    [InlineData("one-option-a-row.csv", "spx-2019-05-13.csv")]
    [InlineData("ivolatility-aapl.csv", "aapl-2014-08-07.csv")]
    [InlineData("yfinance.csv", "spx-2026-01-30-yahoo.csv", "--as-of", "2026-01-30")]
    public async Task Convert_RealDownload_GivesTheOptionRowsOfItsTwin(string download, string twin, params string[] flags)
    {
        string[] expected =
            [.. File.ReadLines(SharedFiles.PathOf($"market/quotes/{twin}")).Skip(1).Where(IsOption).Order(StringComparer.Ordinal)];

        var run = await Cli.RunAsync(["convert", SharedFiles.PathOf($"market/vendor/{download}"), .. flags]);

        string underlying = expected[0].Split(',')[1];
        Assert.Equal(expected, run.Lines.Where(row => IsOption(row) && row.Split(',')[1] == underlying).Order(StringComparer.Ordinal));
    }

    [SharedTheory]
    [InlineData("datashop-intervals.csv", "tape-spx-2018-01-05.csv.gz", 2856)]
    [InlineData("deribit-order-books.csv", "tape-btc-2020-01-21.csv.gz", 250)]
    public void Read_RealPartOfATape_GivesQuotesOfThatTape(string download, string twin, int count)
    {
        var options = QuoteFiles.Read(SharedFiles.PathOf($"market/vendor/{download}"))
            .Where(quote => quote.Contract is not null).ToHashSet();
        Assert.Equal(count, options.Count);

        options.ExceptWith(QuoteFiles.Read(SharedFiles.PathOf($"market/quotes/{twin}")));

        Assert.Empty(options);
    }

    private static bool IsOption(string row) => !row.Contains(",spot,", StringComparison.Ordinal);

    private static string Cboe(string stamp) =>
        $"Nasdaq 100,Last: 20400.5,Change: -3\nDate: {stamp},Bid: 1,Ask: 2\n{VendorSamples.CboeHeader}\n{VendorSamples.CboeRow}\n";
}
