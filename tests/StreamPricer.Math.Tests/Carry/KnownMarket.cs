using StreamPricer.Math.American;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Tests.Pricing;

namespace StreamPricer.Math.Tests.Carry;

/// <summary>A market whose carry and vols are known, quoted to a tick.</summary>
internal sealed record KnownMarket
{
    public static readonly DateTimeOffset Now = new(2025, 3, 21, 14, 0, 0, TimeSpan.Zero);

    public double Spot { get; init; } = 4000;

    /// <summary>The quoted spot over the true one; null for no spot.</summary>
    public double? QuotedSpot { get; init; } = 1;

    public double Rate { get; init; } = 0.04;

    public double Yield { get; init; } = 0.01;

    public double Vol { get; init; } = 0.2;

    /// <summary>The vol's relative change for each deviation of the strike.</summary>
    public double Skew { get; init; } = -0.08;

    /// <summary>As a share of the spot.</summary>
    public double Tick { get; init; } = 2e-5;

    public int StrikesEachSide { get; init; } = 12;

    public double[] Years { get; init; } = [0.1, 0.5, 1];

    public (double Years, double Amount)[] Dividends { get; init; } = [];

    public ExerciseStyle Exercise { get; init; }

    public PremiumUnit Premium { get; init; }

    public CalibrationSettings Settings =>
        new() { Dividends = [.. Dividends.Select(paid => new CashDividend(At(paid.Years), paid.Amount))] };

    public static DateTimeOffset At(double years) => Now.AddDays(365 * years);

    public static double YearsTo(DateTimeOffset expiry) => (expiry - Now).TotalDays / 365;

    public override string ToString() =>
        $"spot {Spot} quoted at {QuotedSpot}, rate {Rate}, yield {Yield}, vol {Vol}, first expiry {Years[0]}";

    public CarryPath Path(double years) => CarryPath.FromSpot(years, Spot, double.Exp(-Rate * years), (Rate - Yield) * years, Dividends);

    public double VolAt(double years, double strike) =>
        Vol * double.Exp(Skew * double.Log(strike / Path(years).Forward) / (Vol * double.Sqrt(years)));

    public bool IsOutOfTheMoney(OptionQuote quote) =>
        quote.Contract.Strike >= Path(YearsTo(quote.Contract.Expiry)).Forward == (quote.Contract.Type == OptionType.Call);

    public IEnumerable<OptionQuote> Quotes() =>
        from years in Years
        from step in Enumerable.Range(-StrikesEachSide, 2 * StrikesEachSide + 1)
        from type in Enum.GetValues<OptionType>()
        select Quote(years, Path(years).Forward * double.Exp((0.2 * step + 0.03) * Vol * double.Sqrt(years)), type);

    public OptionChain Chain(IEnumerable<OptionQuote>? quotes = null)
    {
        var chain = new OptionChain();
        chain.SetSpot(Spot * QuotedSpot, Now);
        foreach (var quote in quotes ?? Quotes())
            chain.Set(quote);
        return chain;
    }

    public IReadOnlyList<ExpiryVols> Invert(IEnumerable<OptionQuote>? quotes = null, bool separateFutures = false) =>
        new QuoteInverter("XYZ", Settings with { SeparateFutures = separateFutures }).Update(Chain(quotes), Now);

    public void AssertForward(ExpiryVols expiry, double tolerance) =>
        Closeness.Relative(Path(YearsTo(expiry.Source.Expiry)).Forward, expiry.Forward, tolerance, YearsTo(expiry.Source.Expiry));

    /// <summary>The share of the bands that hold the true vol.</summary>
    public double ShareHoldingTheTruth(ExpiryVols expiry)
    {
        double years = YearsTo(expiry.Source.Expiry);
        return expiry.Source.Quotes.ToArray().Zip(expiry.Bands.ToArray()).Average(pair =>
        {
            double deviation = VolAt(years, pair.First.Contract.Strike) * double.Sqrt(years);
            return pair.Second.Fault == BandFault.None && pair.Second.Low <= deviation && deviation <= pair.Second.High ? 1 : 0;
        });
    }

    public OptionQuote Quote(double years, double strike, OptionType type)
    {
        var path = Path(years);
        double vol = VolAt(years, strike), tick = Premium == PremiumUnit.Cash ? Tick * Spot : Tick;
        double price = Exercise == ExerciseStyle.European ? Black.Price(type, path.Forward, strike, years, vol, path.Discount)
            : Dividends.Length > 0 ? AmericanValuation.Price(type, strike, vol, path)
            : new AmericanOption(type, Spot, strike, years, Rate, Yield).Price(vol);
        price /= Premium == PremiumUnit.Cash ? tick : tick * path.Discount * path.Forward;
        var contract = new OptionContract(At(years), strike, type, Exercise, Premium);
        return new OptionQuote(contract, double.Max(double.Floor(price - 1), 0) * tick, double.Ceiling(price + 1) * tick, Now);
    }
}
