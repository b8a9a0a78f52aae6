using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Simulation;
using StreamPricer.Math.American;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Time;

namespace StreamPricer.Benchmarks;

/// <summary>A snapshot of American options on a fund or stock in New York, quoted in pennies around known prices.</summary>
internal sealed record SimulatedChain
{
    /// <summary>A Monday, half an hour after the open.</summary>
    public static readonly DateTimeOffset Time = new(2025, 3, 3, 15, 0, 0, TimeSpan.Zero);

    private const double Rate = 0.043, Penny = 0.01;

    /// <summary>Options in the money are quoted wider by this share of what exercise gives, for the risk in the hedge.</summary>
    private const double HalfSpreadInExercise = 0.003;

    /// <summary>The share of today's variance that is still to come.</summary>
    private const double RestOfToday = 0.7;

    /// <summary>32 expiries, from today's to nearly three years. Its dividends go ex at the open of each quarterly expiry.</summary>
    public static SimulatedChain Spy { get; } = new()
    {
        Underlying = "SPY",
        Spot = 590.37,
        Options = 9000,
        Expiries = [Time.AddHours(6), .. new ExpiryCalendar(IsNewYork: true, Days: 10, Weeks: 5, Months: 8, Quarters: 8).ListedAt(Time)],
        Smile = new(ShortVol: 0.145, LongVol: 0.18, Skew: -0.7, Curvature: 1.1),
        HalfSpreadInVol = 0.0001,
        Dividends = [.. QuarterlyExpiries(12).Select((close, i) => new CashDividend(close.AddHours(-6.5), 1.7 + 0.03 * i))],
    };

    /// <summary>A large stock that pays nothing: 20 expiries, with earnings each quarter.</summary>
    public static SimulatedChain Stock { get; } = new()
    {
        Underlying = "GROWTH",
        Spot = 251.2,
        Options = 3500,
        Expiries = new ExpiryCalendar(IsNewYork: true, Days: 0, Weeks: 7, Months: 7, Quarters: 6).ListedAt(Time),
        Smile = new(ShortVol: 0.42, LongVol: 0.45, Skew: -0.25, Curvature: 0.6),
        HalfSpreadInVol = 0.001,
        EarningsMove = 0.07,
    };

    public required string Underlying { get; init; }

    public required double Spot { get; init; }

    public required int Options { get; init; }

    public required IReadOnlyList<DateTimeOffset> Expiries { get; init; }

    public required TrueSmile Smile { get; init; }

    /// <summary>For the nearest expiry. It is five times as much at a year.</summary>
    public required double HalfSpreadInVol { get; init; }

    public IReadOnlyList<CashDividend> Dividends { get; init; } = [];

    public double EarningsMove { get; init; }

    public static IReadOnlyList<DateTimeOffset> QuarterlyExpiries(int count) =>
        new ExpiryCalendar(IsNewYork: true, Days: 0, Weeks: 0, Months: 0, Quarters: count).ListedAt(Time);

    /// <summary>The spot, and then every option.</summary>
    public IEnumerable<Quote> Quotes()
    {
        var random = new Random(1);
        yield return new(Time, Underlying, null, Spot, Spot);
        foreach (var (index, expiry) in Expiries.Index())
        {
            var truth = Truth(expiry);
            foreach (double strike in Strikes(truth, count: (Options / 2 + index) / Expiries.Count))
            {
                foreach (var type in Enum.GetValues<OptionType>())
                    yield return QuoteOf(new(expiry, strike, type, ExerciseStyle.American), truth, random);
            }
        }
    }

    public (string Underlying, OptionChain Chain, DateTimeOffset Time) Load()
    {
        var chain = new OptionChain();
        chain.SetSpot(Spot, Time);
        foreach (var quote in Quotes().Skip(1))
            chain.Set(new OptionQuote(quote.Contract!.Value, quote.Bid, quote.Ask, Time));
        return (Underlying, chain, Time);
    }

    private static double TradingYears(DateTimeOffset expiry)
    {
        var today = DateOnly.FromDateTime(Time.UtcDateTime);
        var days = Enumerable.Range(1, (expiry - Time).Days).Select(today.AddDays);
        return (RestOfToday + days.Count(day => ExchangeCalendar.OpenOnOrBefore(day) == day)) / 252;
    }

    private TrueExpiry Truth(DateTimeOffset expiry)
    {
        double years = DayCount.Years(Time, expiry), evenVariance = Smile.AtmVariance(TradingYears(expiry));
        var lumps = new Quarterly(Time.AddDays(23.3), EarningsMove * EarningsMove).Between(Time, expiry);
        (double, double)[] paid = [.. Dividends.Select(dividend => (DayCount.Years(Time, dividend.Time), dividend.Amount))];
        var path = CarryPath.FromSpot(years, Spot, double.Exp(-Rate * years), Rate * years, paid) with
        {
            Events = new([.. lumps.Select(lump => (lump.Years, years * lump.Size / evenVariance))], years),
        };
        return new(path, evenVariance + lumps.Sum(lump => lump.Size), Smile);
    }

    /// <summary>Every dollar near the money and every five beyond, further down than up. Later expiries have fewer of the first.</summary>
    private IEnumerable<double> Strikes(TrueExpiry truth, int count) => Enumerable.Range((int)(Spot / 5), (int)(2 * Spot))
        .OrderBy(strike => double.Abs(strike - Spot) * (strike < Spot ? 1 : 1.5) * (strike % 5 == 0 ? 1 : 2 + 40 * truth.Path.Years))
        .Take(count).Order().Select(strike => (double)strike);

    /// <summary>The true price lies anywhere in the spread, which is at least a penny.</summary>
    private Quote QuoteOf(OptionContract option, TrueExpiry truth, Random random)
    {
        double price = truth.EuropeanPrice(option) + truth.Premium(option);
        double exercise = double.Max(0, (option.Type == OptionType.Call ? 1 : -1) * (Spot - option.Strike));
        double half = HalfSpreadInVol * (1 + 4 * truth.Path.Years) * truth.Vega(option) + HalfSpreadInExercise * exercise;
        double bid = double.Max(0, double.Floor((price - half * (0.5 + random.NextDouble())) / Penny));
        double ask = double.Max(bid + 1, double.Ceiling((price + half * (0.5 + random.NextDouble())) / Penny));
        return new(Time, Underlying, option, double.Round(bid * Penny, 2), double.Round(ask * Penny, 2));
    }
}
