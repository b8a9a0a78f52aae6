using StreamPricer.Math.American;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Tests.Calibration;

/// <summary>A market whose true vols are known, quoted around its true prices.</summary>
internal sealed record KnownMarket
{
    public static readonly DateTimeOffset Now = new(2025, 3, 21, 14, 0, 0, TimeSpan.Zero);

    public double Spot { get; init; } = 4000;

    /// <summary>The quoted spot over the true one; null for no spot.</summary>
    public double? QuotedSpot { get; init; } = 1;

    /// <summary>How long after <see cref="Now"/> the market stands. Expiries, dividends and events keep their dates.</summary>
    public double Today { get; init; }

    public double Rate { get; init; } = 0.03;

    public double Yield { get; init; } = 0.01;

    public double[] Days { get; init; } = [7, 30, 91, 182, 365];

    public (double Days, double Amount)[] Dividends { get; init; } = [];

    /// <summary>Each adds the square of its move to the variance.</summary>
    public (double Days, double Move)[] Events { get; init; } = [];

    /// <summary>The true vol by log-moneyness and years, but for events and the lever of cash dividends.</summary>
    public Func<double, double, double> Vol { get; init; } = Ssvi(0.2, -0.6, 1);

    /// <summary>The quoted range in at-the-money deviations, and the number of strikes across it.</summary>
    public (double Low, double High, int Count) Strikes { get; init; } = (-4, 2.5, 41);

    /// <summary>Half the spread, in vol.</summary>
    public double HalfSpread { get; init; } = 0.002;

    /// <summary>The price step over the spot. Bids round down and asks up, unless it is 0.</summary>
    public double RelativeTick { get; init; } = 2.5e-6;

    /// <summary>If set, the true price lies anywhere in the spread rather than in its middle.</summary>
    public Random? Noise { get; init; }

    /// <summary>Half the spread is wider by this share of the price.</summary>
    public double SpreadShare { get; init; }

    /// <summary>Half the spread is wider by this price.</summary>
    public double HalfWidth { get; init; }

    /// <summary>The least half spread, in ticks.</summary>
    public double HalfTicks { get; init; } = 1;

    public ExerciseStyle Exercise { get; init; }

    public PremiumUnit Premium { get; init; }

    public DateTimeOffset Time => In(Today);

    /// <summary>Settings that give the true dividends, and imply no others.</summary>
    public CalibrationSettings Told =>
        new() { Dividends = [.. Dividends.Select(paid => new CashDividend(In(paid.Days), paid.Amount))], ImplyDividends = false };

    /// <summary>One vol on a forward of 100, quoted a fixed width either side of the exact price.</summary>
    public static KnownMarket Flat(double vol, double halfWidth, double rate = 0) =>
        new() { Spot = 100, Rate = rate, Yield = rate, Vol = (_, _) => vol, HalfSpread = 0, HalfWidth = halfWidth, RelativeTick = 0 };

    /// <summary>A vol that changes by a share of itself for each deviation of the strike.</summary>
    public static Func<double, double, double> Skewed(double vol, double skew = -0.08) =>
        (k, years) => vol * double.Exp(skew * k / (vol * double.Sqrt(years)));

    /// <summary>Gatheral and Jacquier's power-law surface, free of arbitrage when eta (1 + |rho|) is at most 2.</summary>
    public static Func<double, double, double> Ssvi(double atmVol, double rho, double eta) => (k, years) =>
    {
        double theta = atmVol * atmVol * years, x = k * eta / double.Sqrt(theta * (1 + theta));
        return atmVol * double.Sqrt((1 + rho * x + double.Sqrt((x + rho) * (x + rho) + 1 - rho * rho)) / 2);
    };

    /// <summary>A flat vol and one jump, up or down with equal odds: the frown before earnings.</summary>
    public static Func<double, double, double> Jump(double vol, double size) => (k, years) =>
    {
        var type = k >= 0 ? OptionType.Call : OptionType.Put;
        double price =
            (Black.Price(type, 1 + size, double.Exp(k), years, vol) + Black.Price(type, 1 - size, double.Exp(k), years, vol)) / 2;
        return Black.ImpliedVol(type, 1, double.Exp(k), years, price).Vol;
    };

    public static DateTimeOffset In(double days) => Now.AddDays(days);

    public static double DaysTo(DateTimeOffset expiry) => (expiry - Now).TotalDays;

    public override string ToString() =>
        $"spot {Spot} quoted at {QuotedSpot}, rate {Rate}, yield {Yield}, vol {Vol(0, 1)}, first expiry {Days[0]}, day {Today}, "
        + $"dividends {string.Join(' ', Dividends.Take(3))}, events {string.Join(' ', Events.Take(3))}";

    public CarryPath Path(double days)
    {
        double years = (days - Today) / 365, variance = double.Pow(Vol(0, years), 2);
        (double, double)[] paid = [.. Dividends.Select(dividend => ((dividend.Days - Today) / 365, dividend.Amount))];
        return CarryPath.FromSpot(years, Spot, double.Exp(-Rate * years), (Rate - Yield) * years, paid) with
        {
            Events = new([.. Events.Select(lump => ((lump.Days - Today) / 365, lump.Move * lump.Move / variance))], years),
        };
    }

    public double Forward(double days) => Path(days).Forward;

    /// <summary>The European vol on the forward.</summary>
    public double TrueVol(double strike, double days)
    {
        var (path, unit) = (Path(days), new UnitCarry());
        double k = double.Log(strike / path.Forward), vol = Vol(k, path.Years);
        double lumps = Events.Where(lump => lump.Days > Today && lump.Days <= days).Sum(lump => lump.Move * lump.Move);
        unit.Set(path);
        return (lumps == 0 ? vol : double.Sqrt(vol * vol + lumps / path.Years)) / unit.SpotDeviation(k, 1);
    }

    public bool IsOutOfTheMoney(OptionQuote quote) =>
        quote.Contract.Strike >= Forward(DaysTo(quote.Contract.Expiry)) == (quote.Contract.Type == OptionType.Call);

    public double StrikeAt(double deviations, double days) =>
        Forward(days) * double.Exp(deviations * TrueVol(Forward(days), days) * double.Sqrt((days - Today) / 365));

    public IEnumerable<double> StrikesOf(double days) => Enumerable.Range(0, Strikes.Count)
        .Select(i => StrikeAt(Strikes.Low + (Strikes.High - Strikes.Low) * i / int.Max(1, Strikes.Count - 1), days));

    public OptionQuote Quote(double days, double strike, OptionType type)
    {
        double years = (days - Today) / 365, forward = Forward(days), vol = TrueVol(strike, days);
        double unit = Premium == PremiumUnit.Cash ? double.Exp(-Rate * years) : 1 / forward;
        double tick = RelativeTick * (Premium == PremiumUnit.Cash ? Spot : 1);
        var greeks = Black.Greeks(type, forward, strike, years, vol, unit);
        double price = greeks.Price + (Exercise == ExerciseStyle.American ? EarlyPremium(days, strike, type, vol) : 0);
        double half = greeks.Vega * HalfSpread + SpreadShare * price + HalfTicks * tick + HalfWidth;
        double mid = price + half * (2 * Noise?.NextDouble() - 1 ?? 0), bid = mid - half, ask = mid + half;
        if (tick > 0)
            (bid, ask) = (double.Floor(bid / tick) * tick, double.Ceiling(ask / tick) * tick);
        return new(new(In(days), strike, type, Exercise, Premium), double.Max(0, bid), ask, Time);
    }

    /// <summary>For tests that have dates of their own.</summary>
    public OptionQuote Quote(OptionContract option, DateTimeOffset time)
    {
        var then = this with { Today = DaysTo(time), Exercise = option.Exercise, Premium = option.Premium };
        return then.Quote(DaysTo(option.Expiry), option.Strike, option.Type) with { Contract = option, Time = time };
    }

    public List<OptionQuote> Quotes() =>
    [
        .. from days in Days
           where days > Today
           from strike in StrikesOf(days)
           from type in Enum.GetValues<OptionType>()
           select Quote(days, strike, type),
    ];

    public OptionChain Chain(IEnumerable<OptionQuote>? quotes = null)
    {
        var chain = new OptionChain();
        chain.SetSpot(Spot * QuotedSpot, Time);
        foreach (var quote in quotes ?? Quotes())
            chain.Set(quote);
        return chain;
    }

    public Surface Fit(IEnumerable<OptionQuote>? quotes = null, CalibrationSettings? settings = null) =>
        new SurfaceCalibrator("XYZ", settings).Fit(Chain(quotes), Time);

    /// <summary>From the fine pricer where that is quick, so that the fit's own is checked too.</summary>
    private double EarlyPremium(double days, double strike, OptionType type, double vol)
    {
        var path = Path(days);
        return Dividends.Length + Events.Length > 0 || SpreadShare > 0
            ? AmericanValuation.Premium(type, strike, vol, path)
            : new AmericanOption(type, Spot, strike, path.Years, Rate, Yield).Price(vol)
                - Black.Price(type, path.Forward, strike, path.Years, vol, path.Discount);
    }
}
