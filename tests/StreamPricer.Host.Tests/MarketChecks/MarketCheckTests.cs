using System.Globalization;
using StreamPricer.Math.Options;
using StreamPricer.Math.Tests.Calibration;

namespace StreamPricer.Host.Tests.MarketChecks;

public class MarketCheckTests
{
    private static readonly DateTimeOffset Now = new(2025, 3, 3, 15, 0, 0, TimeSpan.Zero);

    /// <summary>Each way of spoiling a good chain, and a word of the refusal if it may be refused.</summary>
    private static readonly Dictionary<string, (Func<Row, Row> Spoil, string? Cause)> Faults = new()
    {
        ["nothing"] = (row => row, null),
        ["strikes in thousandths"] = (row => row with { Strike = row.Strike * 1000 }, "--strike-scale 1000"),
        ["strikes in cents"] = (row => row with { Strike = row.Strike * 100 }, "--strike-scale 100"),
        ["strikes in ticks of 1/8"] = (row => row with { Strike = row.Strike * 8 }, "--strike-scale"),
        ["prices for a contract"] = (row => row.PricedBy(100), "--price-scale 100"),
        ["prices for a lot of 25"] = (row => row.PricedBy(25), "--price-scale"),
        ["cash called coins"] = (row => row with { Premium = "underlying" }, "--premium cash"),
        ["coins called cash"] = (row => row.InCoins() with { Premium = "cash" }, "--premium underlying"),
        ["coins"] = (row => row.InCoins(), null),
        ["calls called puts"] = (row => row with { Type = row.Type == "call" ? "put" : "call" }, null),
        ["bids called asks"] = (row => row with { Bid = row.Ask, Ask = row.Bid }, "above their asks"),
        ["symbols for underlyings"] = (row => row with { Name = $"Z{row.Expiry:MMMyy}{row.Strike}{row.Type[0]}E" }, "--underlying"),
        ["numbers for underlyings"] = (row => row with { Name = $"{row.Id}" }, "--underlying"),
        ["a time two years early"] = (row => row with { Time = row.Time.AddYears(-2) }, "--as-of"),
        ["expiries 19 years late"] = (row => row with { Expiry = row.Expiry.AddYears(19) }, "--as-of"),
    };

    public static TheoryData<string> Kinds => [.. Faults.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Convert_GoodChainSpoilt_IsReadRightlyOrRefusedWithItsCause(string kind)
    {
        var (random, (spoil, cause)) = (new Random(16), Faults[kind]);
        for (int round = 0; round < 40; round++)
        {
            var (rows, spot) = Chain(random);
            var run = await Converted.OfAsync(Csv(rows.Select(spoil), round % 2 == 0 ? spot : null));

            if (run.ExitCode != 0)
                Assert.True(run.ExitCode == 2 && cause is not null && run.Error.Contains(cause), $"round {round}: {run.Error}");
            else
                AssertSame(kind.StartsWith("coins", StringComparison.Ordinal) ? rows.ConvertAll(row => row.InCoins()) : rows, run);
        }
    }

    [Theory]
    [InlineData("strikes in thousandths", "strikes are divided by 1000")]
    [InlineData("strikes in cents", "strikes are divided by 100;")]
    [InlineData("prices for a contract", "prices are divided by 100")]
    [InlineData("cash called coins", "prices are read in cash")]
    [InlineData("coins called cash", "prices are read in coins")]
    [InlineData("calls called puts", "calls and puts change places")]
    public async Task Convert_ClearEvidence_IsFollowedAndSaidUnlessTheNumbersAreMeant(string kind, string note)
    {
        var (rows, spot) = Chain(new Random(1), spot: 250);
        var spoilt = rows.ConvertAll(row => Faults[kind].Spoil(row));

        var run = await Converted.OfAsync(Csv(spoilt, spot));

        Assert.True(run.ExitCode == 0 && run.Error.Contains(note), run.Error);
        AssertSame(spoilt, await Converted.OfAsync(Csv(spoilt, spot), "--as-written"));
    }

    [Theory]
    [InlineData("strikes in cents", "--strike-scale 100")]
    [InlineData("prices for a lot of 25", "--price-scale 25")]
    [InlineData("bids called asks", "--column bid=ask --column ask=bid")]
    [InlineData("numbers for underlyings", "--column underlying= --underlying XYZ")]
    [InlineData("a time two years early", "--column time= --column date= --as-of 2025-03-03T15:00Z")]
    public async Task Convert_Refused_IsSettledByTheFlagsThatItNames(string kind, string flags)
    {
        var (rows, _) = Chain(new Random(1), spot: 250);
        string file = Csv(rows.Select(Faults[kind].Spoil), null);

        Assert.Contains(flags.Split(' ')[0], await Converted.RefusalAsync(file));
        AssertSame(rows, await Converted.OfAsync(file, flags.Split(' ')));
    }

    [Fact]
    public async Task Convert_CallsAloneInThousandths_AreScaledByTheSpot()
    {
        var (rows, spot) = Chain(new Random(1), spot: 250);
        rows.RemoveAll(row => row.Type == "put");

        AssertSame(rows, await Converted.OfAsync(Csv(rows.Select(Faults["strikes in thousandths"].Spoil), spot)));
    }

    [Fact]
    public async Task Convert_UnderlyingFirstSeenLateInALargeFile_IsCheckedToo()
    {
        var (rows, _) = Chain(new Random(1), spot: 250);
        var late = rows.ConvertAll(row => row with { Name = "LATE" });
        List<Row> early = [.. Enumerable.Repeat(rows, 1 + (17_000 / rows.Count)).SelectMany(chain => chain)];

        AssertSame([.. early, .. late], await Converted.OfAsync(Csv([.. early, .. late.Select(Faults["cash called coins"].Spoil)], null)));
    }

    private static (List<Row> Rows, double Spot) Chain(Random random, double? spot = null)
    {
        double level = spot ?? double.Round(double.Exp10(0.5 + (4.5 * random.NextDouble())), 2);
        var (vol, rate, spread) = (0.1 + (0.7 * random.NextDouble()), 0.08 * random.NextDouble(), 0.002 + (0.02 * random.NextDouble()));
        List<Row> rows = [];
        foreach (int days in (int[])[random.Next(2, 20), random.Next(60, 120), random.Next(200, 700)])
        {
            double years = days / 365.0, forward = level * double.Exp(rate * years), discount = double.Exp(-rate * years);
            for (int step = -4, last = random.Next(2, 6); step <= last; step++)
            {
                double strike = double.Round(forward * double.Exp(0.4 * step * vol * double.Sqrt(years)), 3);
                foreach (var type in Enum.GetValues<OptionType>())
                {
                    double own = vol * (1 - (0.02 * step)) + (spread * (random.NextDouble() - 0.5));
                    var market = KnownMarket.Flat(own, halfWidth: 0) with { Spot = level, Rate = rate, SpreadShare = spread / vol };
                    var quote = market.Quote(days, strike, type);
                    rows.Add(new Row(
                        Now, "XYZ", Now.AddDays(days), strike, type == OptionType.Call ? "call" : "put", quote.Bid, quote.Ask, "cash",
                        forward * discount, 700_000 + rows.Count));
                }
            }
        }

        return (rows, level);
    }

    private static string Csv(IEnumerable<Row> rows, double? spot) => string.Concat(
        rows.Select(row => FormattableString.Invariant(
                $"{row.Time:s}Z,{row.Name},{row.Expiry:s}Z,{row.Strike},{row.Type},{row.Bid},{row.Ask},european,{row.Premium}\n"))
            .Prepend(spot is null ? "" : FormattableString.Invariant($"{rows.First().Time:s}Z,XYZ,,,spot,{spot},{spot},,\n"))
            .Prepend($"{Converted.Header}\n"));

    private static void AssertSame(List<Row> expected, Cli run)
    {
        string[][] read = [.. run.Lines.Skip(1).Select(line => line.Split(',')).Where(cells => cells[4] != "spot")];
        Assert.True(expected.Count == read.Length, run.Error);
        foreach (var (row, cells) in expected.Zip(read))
        {
            double Off(int column, double truth) => double.Abs((double.Parse(cells[column], CultureInfo.InvariantCulture) / truth) - 1);
            Assert.True(
                ($"{row.Time:s}Z", row.Name, $"{row.Expiry:s}Z", row.Type, row.Premium)
                    == (cells[0], cells[1], cells[2], cells[4], cells[8])
                    && Off(3, row.Strike) + Off(5, row.Bid) + Off(6, row.Ask) < 1e-12,
                $"{row} was read as {string.Join(',', cells)}\n{run.Error}");
        }
    }

    private sealed record Row(
        DateTimeOffset Time, string Name, DateTimeOffset Expiry, double Strike, string Type, double Bid, double Ask, string Premium,
        double Coin, int Id)
    {
        public Row PricedBy(double factor) => this with { Bid = Bid * factor, Ask = Ask * factor };

        public Row InCoins() => PricedBy(1 / Coin) with { Premium = "underlying" };
    }
}
