using StreamPricer.Actors.Quotes;
using StreamPricer.Host.Simulation;
using StreamPricer.Math.Calibration;

namespace StreamPricer.Benchmarks.Service;

/// <summary>
/// The US options market as the manual sizes it, in rounds of one second: 6,000 American underlyings, each with ten expiries and 250
/// options, and a million quotes a round. The underlyings are copies of twelve: half pay dividends, and three in four have earnings.
/// </summary>
internal sealed class UsMarket
{
    public const int AllUnderlyings = 6000, Expiries = 10;

    private const int Kinds = 12, Options = 250;

    private readonly MovingChain[] kinds = [.. Enumerable.Range(0, Kinds).Select(kind => new MovingChain(Kind(kind).Load()))];

    public static DateTimeOffset TimeOf(int round) => SimulatedChain.Time.AddSeconds(round);

    /// <summary>Each underlying's quotes: at first its whole book, and then its spot and two in three of its options.</summary>
    public IEnumerable<Quote[]> Round(int round, int underlyings)
    {
        bool IsSent(Quote quote, int place) => round == 0 || quote.Contract is null || (place + round) % 3 > 0;
        Quote[][] sent = [.. kinds.Select(kind => kind.QuotesOf(round, TimeOf(round)).Where(IsSent).ToArray())];
        return Enumerable.Range(0, underlyings).Select(index =>
        {
            string name = $"U{index}";
            return Array.ConvertAll(sent[index % Kinds], quote => quote with { Underlying = name });
        });
    }

    /// <summary>The even kinds pay dividends, and all but every fourth have earnings.</summary>
    public static SimulatedChain Kind(int kind)
    {
        double spot = 40.3 + 17 * kind, vol = 0.22 + 0.03 * (5 * kind % Kinds);
        var exDates = Enumerable.Range(0, kind % 2 == 0 ? 8 : 0)
            .Select(quarter => SimulatedChain.Time.AddDays(2 + 7 * kind + 91 * quarter));
        return new()
        {
            Underlying = "U0",
            Spot = spot,
            Options = Options,
            Expiries = new ExpiryCalendar(IsNewYork: true, Days: 0, Weeks: 3, Months: 3, Quarters: 4).ListedAt(SimulatedChain.Time),
            Smile = new(ShortVol: vol, LongVol: 1.05 * vol, Skew: -0.35, Curvature: 0.6),
            HalfSpreadInVol = 0.003,
            Dividends = [.. exDates.Select(time => new CashDividend(time, double.Round(0.006 * spot, 2)))],
            EarningsMove = kind % 4 == 0 ? 0 : vol / 6,
        };
    }
}
