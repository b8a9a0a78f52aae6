using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Formats;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;

namespace StreamPricer.Benchmarks;

/// <summary>A real or simulated chain, a warm calibrator on it, and the seeded moves that the speed targets name.</summary>
internal sealed class MovingChain
{
    public const string Spx = "spx-2019-05-13", Tsla = "tsla-2024-07-15", Spy = "spy-like", Stock = "stock-like";

    private const int Books = 16;

    /// <summary>Each book's step from the last: the spot's relative one, the vol's, and each quote's own share of its spread.</summary>
    private const double SpotStep = 2e-4, VolStep = 5e-4, Jitter = 0.05;

    private readonly Random random = new(1);
    private readonly OptionChain chain;
    private readonly CalibrationSettings? settings;
    private readonly SurfaceCalibrator calibrator;
    private readonly (double Spot, OptionQuote[] Quotes)[] books = new (double, OptionQuote[])[Books];
    private int turn;

    public MovingChain(string name, CalibrationSettings? settings = null)
        : this(Load(name), settings)
    {
    }

    public MovingChain((string Underlying, OptionChain Chain, DateTimeOffset Time) start, CalibrationSettings? settings = null)
    {
        (Underlying, chain, Time) = start;
        this.settings = settings;
        calibrator = new SurfaceCalibrator(Underlying, settings);
        First = calibrator.Fit(chain, Time);
        OptionQuote[] quotes = [.. chain.Expiries.SelectMany(expiry => expiry.Quotes.ToArray())];
        StartingQuotes = quotes;
        OptionValue[] values = [.. quotes.Select(quote => First.Value(quote.Contract))];
        for (int book = 0; book < Books; book++)
        {
            // Up and down again, so that the cycle has no jump.
            double spot = SpotStep * int.Min(book, Books - book), vol = VolStep * int.Min(book % 4, 4 - book % 4);
            books[book] = (chain.Spot!.Value * (1 + spot), [.. quotes.Select((quote, i) => Moved(quote, values[i], spot, vol))]);
        }
    }

    public string Underlying { get; }

    public DateTimeOffset Time { get; }

    public IReadOnlyList<OptionQuote> StartingQuotes { get; }

    public Surface First { get; }

    public Surface FitCold() => new SurfaceCalibrator(Underlying, settings).Fit(chain, Time);

    public Surface Refit() => calibrator.Fit(chain, chain.SpotTime);

    public (double Spot, OptionQuote[] Quotes) NextBook() => books[++turn % Books];

    /// <summary>A book as a feed would send it, with the spot first. Book 0 has each quote's own move only.</summary>
    public Quote[] QuotesOf(int book, DateTimeOffset time)
    {
        var (spot, quotes) = books[book % Books];
        return
        [
            new(time, Underlying, null, double.Round(spot, 2), double.Round(spot, 2)),
            .. quotes.Select(quote => new Quote(time, Underlying, quote.Contract, double.Round(quote.Bid, 3), double.Round(quote.Ask, 3))),
        ];
    }

    /// <summary>Writes a tape on which every quote moves once a second.</summary>
    public void WriteTape(string path, int seconds)
    {
        using var tape = TapeWriter.Create(path);
        foreach (var quote in Enumerable.Range(0, seconds).SelectMany(second => QuotesOf(second + 1, Time.AddSeconds(second))))
            tape.Write(quote);
    }

    public void MoveEveryQuote()
    {
        var (spot, quotes) = NextBook();
        chain.SetSpot(spot, Time);
        foreach (ref readonly var quote in quotes.AsSpan())
            chain.Set(quote);
    }

    /// <summary>Ten neighbouring quotes around a random expiry's forward, where quotes move most and matter most.</summary>
    public void MoveTenQuotes()
    {
        var slice = First.Slices[random.Next(First.Slices.Count)];
        var quotes = books[0].Quotes;
        int money = 0;
        while (quotes[money].Contract.Expiry < slice.Expiry || quotes[money].Contract.Strike < slice.Forward)
            money++;
        foreach (var quote in quotes.AsSpan(money - 4, 10))
            chain.Set(Shifted(quote, 0.25 * (2 * random.NextDouble() - 1) * (quote.Ask - quote.Bid)));
    }

    public void MoveSpot() => chain.SetSpot(books[0].Spot * (1 + SpotStep * (10 * random.NextDouble() - 5)), Time.AddSeconds(1));

    private static (string, OptionChain, DateTimeOffset) Load(string name) => name switch
    {
        Spy => SimulatedChain.Spy.Load(),
        Stock => SimulatedChain.Stock.Load(),
        _ => MarketChains.Load($"market/quotes/{name}.csv"),
    };

    private static OptionQuote Shifted(OptionQuote quote, double by) => quote with
    {
        Bid = quote.Bid > 0 ? double.Max(quote.Bid / 2, quote.Bid + by) : 0,
        Ask = quote.Ask > 0 ? double.Max(quote.Ask / 2, quote.Ask + by) : 0,
    };

    private OptionQuote Moved(OptionQuote quote, OptionValue value, double spot, double vol)
    {
        // Cash dividends do not grow with the spot.
        double paid = First.Dividends.Where(dividend => dividend.Time <= quote.Contract.Expiry).Sum(dividend => dividend.Amount);
        double move = (value.Forward + paid) * spot, own = Jitter * (2 * random.NextDouble() - 1) * (quote.Ask - quote.Bid);
        return Shifted(quote, value.Delta * move + value.Gamma * move * move / 2 + value.Vega * vol + own);
    }
}
