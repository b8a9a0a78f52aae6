using StreamPricer.Actors.Messages;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Tests.Http;
using StreamPricer.Math.Options;
using StreamPricer.Math.Tests.Calibration;

namespace StreamPricer.Host.Tests.Audit;

public class QuoteFateTests
{
    private static readonly DateTimeOffset Now = TestSite.Start;

    /// <summary>A flat smile on a forward of 100, and a put of each ill fate at a strike that ends in a half.</summary>
    internal static Quote[] Quotes { get; } =
    [
        Put(92.5) with { Time = Now.AddHours(-10) },
        .. from strike in Enumerable.Range(0, 15) from type in Enum.GetValues<OptionType>() select Priced(79 + 3 * strike, type),
        Put(93.5) with { Bid = 0 },
        Put(94.5) with { Bid = 9, Ask = 8 },
        Put(95.5) with { Time = Now.AddHours(-9) },
        Put(96.5) with { Contract = new(Now.AddDays(-1), 96.5, OptionType.Put) },
        Put(97.5) with { Bid = -1 },
        Put(98.5) with { Bid = 0, Ask = 0 },
    ];

    [Fact]
    public async Task Route_TellsEachFateApart()
    {
        await using var site = await TestSite.StartAsync();
        site.Hub.OnSurface(LastSurfaces.Fit(Quotes, onReject: _ => { })[0]);

        var rows = CsvRows.Of(await site.Client.GetStringAsync("/api/quotes?underlying=acme&strike=91,92.5:98.5:1&format=csv"));

        Assert.Equal(
            ["91 fitted", "91 in-the-money", "93.5 one-sided", "94.5 outlier", "95.5 late", "96.5 expired", "97.5 rejected"],
            rows.Select(row => $"{row["strike"]} {row["fate"]}").Order(StringComparer.Ordinal));
        Assert.Contains("maxQuoteAge", rows.Single(row => row["fate"] == "late")["reason"]);
    }

    [Fact]
    public async Task Fit_AlsoAccountsForQuotesThatHaveLeftTheBook()
    {
        using var folder = new ScratchFolder();
        using (var tape = TapeWriter.Create(folder.PathOf("tape.csv")))
            Array.ForEach(Array.FindAll(Quotes, quote => quote.Bid >= 0), quote => tape.Write(quote));

        await Cli.RunAsync("fit", folder.PathOf("tape.csv"), "--fates", folder.PathOf("fates.csv"));

        var fates = CsvRows.Of(File.ReadAllText(folder.PathOf("fates.csv"))).ToLookup(row => row["strike"]);
        Assert.StartsWith("it is 36000 s old", fates["92.5"].Single()["reason"]);
        Assert.Equal(("outlier", "withdrawn"), (fates["94.5"].Single()["fate"], fates["98.5"].Single()["fate"]));
    }

    [Fact]
    public void Book_ThatTurnsAwayAFlood_KeepsOnlyTheLast()
    {
        var late = Enumerable.Range(1, 2000).Select(strike => Put(strike) with { Time = Now.AddDays(-1) });

        var unused = LastSurfaces.Fit([Put(100), .. late])[0].Unused!;

        Assert.Equal((2000, UnusedQuotes.MostKept), (unused.Count, unused.ToArray().Length));
        Assert.Equal(2001 - UnusedQuotes.MostKept, unused.ToArray().Min(one => one.Quote.Contract!.Value.Strike));
    }

    private static Quote Put(double strike) => Priced(strike, OptionType.Put);

    private static Quote Priced(double strike, OptionType type)
    {
        var quote = KnownMarket.Flat(0.25, halfWidth: 0.02).Quote(new OptionContract(Now.AddDays(73), strike, type), Now);
        return new(Now, "ACME", quote.Contract, quote.Bid, quote.Ask);
    }
}
