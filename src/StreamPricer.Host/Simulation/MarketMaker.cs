using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Simulation;

/// <summary>Keeps a market in one expiry's options, on the tick grid and around their true values.</summary>
internal sealed class MarketMaker(
    MarketProfile profile, DateTimeOffset expiry, IEnumerable<double> strikes, double mistakes, Random random)
{
    /// <summary>An option is requoted once its value has gone this share of the way to the nearer side.</summary>
    private const double Patience = 0.7;

    /// <summary>Options deep in the money are quoted wider by this share of their price, for the risk in the hedge.</summary>
    private const double HalfSpreadInPrice = 0.002;

    private const double LongestSilenceSeconds = 40;

    private readonly Market[] markets =
    [
        .. from strike in strikes
           from type in Enum.GetValues<OptionType>()
           select new Market(new OptionContract(expiry, strike, type, profile.Exercise, profile.Premium)),
    ];

    public DateTimeOffset Expiry => expiry;

    public IEnumerable<Quote> StandingQuotes(DateTimeOffset time) => markets.Select(market => ToQuote(market, time));

    /// <summary>Adds to <paramref name="quotes"/> the markets that the truth has moved, and those that have long been silent.</summary>
    public void Requote(in TrueExpiry truth, DateTimeOffset time, List<Quote> quotes)
    {
        foreach (var market in markets)
        {
            double value = market.TrueValue(truth);
            if (time < market.Due && double.Abs(value - market.Value) < market.Slack)
                continue;

            market.Value = value;
            market.Due = time.AddSeconds(LongestSilenceSeconds * (0.1 + 0.9 * random.NextDouble()));
            Price(market, truth);
            quotes.Add(ToQuote(market, time));
        }
    }

    private void Price(Market market, in TrueExpiry truth)
    {
        double value = market.Value;
        double halfSpread = profile.HalfSpreadInVol * truth.Vega(market.Option) + HalfSpreadInPrice * value + 0.2 * profile.TickAt(value);
        if (random.NextDouble() < mistakes)
            value += (8 + 8 * random.NextDouble()) * (halfSpread + profile.TickAt(value));

        market.Bid = OnTick(double.Max(0, value - halfSpread * (0.6 + 0.8 * random.NextDouble())), double.Floor);
        market.Ask = OnTick(value + halfSpread * (0.6 + 0.8 * random.NextDouble()), double.Ceiling);
        market.Slack = Patience * (market.Bid > 0 ? double.Min(value - market.Bid, market.Ask - value) : market.Ask - value);
    }

    private double OnTick(double price, Func<double, double> round)
    {
        double tick = profile.TickAt(price);
        return double.Round(round(price / tick) * tick, 4);
    }

    private Quote ToQuote(Market market, DateTimeOffset time) => new(time, profile.Name, market.Option, market.Bid, market.Ask);

    private sealed class Market(OptionContract option)
    {
        private PremiumLine premium;

        public OptionContract Option => option;

        public double Bid { get; set; }

        public double Ask { get; set; }

        public double Value { get; set; }

        public double Slack { get; set; }

        public DateTimeOffset Due { get; set; }

        public double TrueValue(in TrueExpiry truth)
        {
            if (option.Exercise == ExerciseStyle.European)
                return truth.EuropeanPrice(option);
            if (!premium.HoldsAt(truth, option))
                premium = PremiumLine.Through(truth, option);
            return premium.Price(truth, option);
        }
    }
}
