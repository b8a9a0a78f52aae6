using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Tests.Carry.ImpliedTerms;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration.Levels;

/// <summary>A dividend payer on a feed that sends only changes, and that often lags the market.</summary>
internal sealed class RandomFeed
{
    private readonly Random random;
    private readonly List<OptionContract> listed, unlisted;
    private readonly HashSet<OptionContract> withdrawn = [];
    private double vol;

    public RandomFeed(int seed)
    {
        random = new(seed);
        double spot = double.Round(Between(40, 300));
        vol = Between(0.2, 0.45);
        Market = Stocks.Plain with
        {
            Spot = spot,
            Rate = Between(0.01, 0.06),
            Vol = Skewed(vol, -0.06),
            Days = [14, 28, 56, 91, 119, 182, 273],
            Dividends = Stocks.Quarterly(random.Next(16, 85), double.Round(spot * Between(0.004, 0.012), 2)),
            RelativeTick = 0.01 / spot,
            HalfTicks = 0.5,
            SpreadShare = Between(0.003, 0.01),
            QuotedSpot = seed % 4 == 3 ? null : 1,
        };
        var contracts = Market.Quotes().Select(quote => quote.Contract).ToLookup(_ => random.Next(10) > 0);
        (listed, unlisted) = ([.. contracts[true]], [.. contracts[false]]);
        Send(1);
    }

    public KnownMarket Market { get; private set; }

    public OptionChain Chain { get; } = new();

    /// <summary>Whether every change has been sent.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>Lets a second pass, in which something happens.</summary>
    /// <returns>What did.</returns>
    public string Step()
    {
        int dice = IsSettled ? random.Next(10) : 4 + random.Next(12);
        (string what, double spotMove, double volMove) = dice switch
        {
            0 => ("a gap", Between(-0.12, 0.08), Between(-0.1, 0.3)),
            1 => ("vols leap", 0, Between(0.1, 0.3)),
            2 or 3 => ("a move", Between(-0.01, 0.01), Between(-0.02, 0.02)),
            < 10 => ("a tick", Between(-5e-4, 5e-4), Between(-1e-3, 1e-3)),
            _ => ("the feed catches up", 0, 0),
        };
        double spot = double.Round(Market.Spot * double.Exp(spotMove), 2);
        Market = Market with
        {
            Today = Market.Today + 1 / 86400.0,
            Spot = spot,
            RelativeTick = 0.01 / spot,
            Vol = Skewed(vol *= double.Exp(volMove), -0.06),
        };
        if (random.Next(3) == 0 && unlisted is [.., var next])
        {
            unlisted.Remove(next);
            listed.Add(next);
        }

        if (listed[random.Next(listed.Count)] is var option && random.Next(2) == 0 && !withdrawn.Remove(option))
            withdrawn.Add(option);
        Send(dice >= 12 || (dice >= 4 && random.Next(2) == 0) ? 1 : Between(0.1, 0.5));
        return what;
    }

    private double Between(double low, double high) => low + (high - low) * random.NextDouble();

    private void Send(double share)
    {
        IsSettled = share == 1;
        Chain.SetSpot(Market.Spot * Market.QuotedSpot, Market.Time);
        foreach (var option in listed.Where(_ => random.NextDouble() < share))
        {
            var quote = withdrawn.Contains(option) ? new(option, 0, 0, Market.Time) : Market.Quote(option, Market.Time);
            quote = quote with { Bid = double.Round(quote.Bid, 2), Ask = double.Round(quote.Ask, 2) };
            if (Chain.Find(option.Expiry, option.Strike, option.Type) is not { } was || (was.Bid, was.Ask) != (quote.Bid, quote.Ask))
                Chain.Set(quote);
        }
    }
}
