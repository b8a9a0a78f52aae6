using System.Globalization;
using StreamPricer.Benchmarks.Service;
using StreamPricer.Benchmarks.Targets;
using StreamPricer.Host.Formats;

namespace StreamPricer.Benchmarks;

/// <summary>Quick looks at the benchmark chains, for profiling. They need no QuantLib.</summary>
internal static class ChainCommands
{
    private const string SpyTold = MovingChain.Spy + "-configured", Small = "small-stock";

    private static readonly string[] Names = [MovingChain.Spy, SpyTold, MovingChain.Stock, Small, MovingChain.Tsla, MovingChain.Spx];

    /// <summary>The processor time of a cold fit and of a refit with every quote moved, and what the fits found.</summary>
    public static int PrintRefits(string[] names)
    {
        if (names.Except(Names).Any())
            return Usage($"refits [{string.Join("] [", Names)}]");

        foreach (string name in names is [] ? [MovingChain.Spy, MovingChain.Tsla] : names)
        {
            var market = Named(name);
            double cold = Timing.MedianProcessorMilliseconds(() => market.FitCold());
            double warm = Timing.MedianProcessorMilliseconds(() => market.Refit(), market.MoveEveryQuote);
            Console.WriteLine($"{name}: cold {cold:F2} ms, warm {warm:F2} ms");
            foreach (var (label, surface) in new[] { ("cold", market.First), ("warm", market.Refit()) })
            {
                Console.WriteLine($"  {label}: {surface.Status}, {surface.Fit.Inside} of {surface.Fit.Quotes} inside, "
                    + $"{surface.Slices.Count} expiries, {surface.Events.Count} events, "
                    + $"dividends [{string.Join(' ', surface.Dividends.Select(paid => $"{paid.Amount:F2}"))}] {surface.Reason}");
            }
        }

        return 0;
    }

    /// <summary>Writes a simulated snapshot, or a tape on which a chain moves for some seconds.</summary>
    public static int Write(string[] arguments)
    {
        switch (arguments)
        {
            case [MovingChain.Spy or MovingChain.Stock, var path]:
                using (var tape = TapeWriter.Create(path))
                {
                    foreach (var quote in (arguments[0] == MovingChain.Spy ? SimulatedChain.Spy : SimulatedChain.Stock).Quotes())
                        tape.Write(quote);
                }

                return 0;
            case [var name, var path, var text]
                when Names.Contains(name) && int.TryParse(text, CultureInfo.InvariantCulture, out int seconds) && seconds > 0:
                Named(name).WriteTape(path, seconds);
                return 0;
            default:
                return Usage($"chain {MovingChain.Spy}|{MovingChain.Stock} FILE.csv [SECONDS]");
        }
    }

    private static MovingChain Named(string name) => name switch
    {
        SpyTold => new(MovingChain.Spy, new() { Dividends = SimulatedChain.Spy.Dividends }),
        Small => new(UsMarket.Kind(2).Load()),
        _ => new(name),
    };

    private static int Usage(string text)
    {
        Console.Error.WriteLine($"usage: {text}");
        return 2;
    }
}
