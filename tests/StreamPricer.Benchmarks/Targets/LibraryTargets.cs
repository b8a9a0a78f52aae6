using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.SharedData;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>The targets that need only the Math library.</summary>
internal static class LibraryTargets
{
    public static IEnumerable<Figure> Fits(Peer peer)
    {
        double q = peer.SabrFitMs;
        var cold = new MovingChain(MovingChain.Spx);
        yield return new("Cold fit", Timing.MedianMilliseconds(() => cold.FitCold()), "ms", "Q", q);
        yield return new("Warm refit, every quote moved", Warm(MovingChain.Spx, market => market.MoveEveryQuote()), "ms", "Q / 8", q / 8);
        yield return new("Warm refit, ten quotes moved", Warm(MovingChain.Spx, market => market.MoveTenQuotes()), "ms", "Q / 50", q / 50);
        yield return new("Following a spot tick", Warm(MovingChain.Spx, market => market.MoveSpot()), "ms", "Q / 200", q / 200);
        yield return new("Allocation in a warm refit, beyond its surface", MostGarbage(), "bytes", "none", 0);
    }

    public static IEnumerable<Figure> Others(Peer peer)
    {
        var market = new MovingChain(MovingChain.Spx);
        var (_, quotes) = market.NextBook();
        var expiries = market.First.Slices.Select(slice =>
        {
            var otm = quotes.Where(quote => quote.Contract.Expiry == slice.Expiry && quote.IsTwoSided
                && quote.Contract.Strike >= slice.Forward == (quote.Contract.Type == OptionType.Call)).ToList();
            return (
                Section: market.First.At(slice.Expiry),
                Types: otm.Select(quote => quote.Contract.Type).ToArray(),
                Strikes: otm.Select(quote => quote.Contract.Strike).ToArray(),
                Mids: otm.Select(quote => (quote.Bid + quote.Ask) / 2).ToArray());
        }).ToList();
        int count = expiries.Sum(expiry => expiry.Strikes.Length);
        var (implied, vols, deltas) = (new ImpliedVol[count], new double[count], new double[count]);

        double inverting = Timing.MedianMilliseconds(() => expiries.ForEach(e =>
            Black.ImpliedVols(
                e.Types, e.Section.Forward, e.Strikes, e.Section.Years, e.Mids, implied.AsSpan(0, e.Mids.Length), e.Section.Discount)));
        double evaluating = Timing.MedianMilliseconds(() => expiries.ForEach(e =>
            e.Section.Evaluate(e.Strikes, vols.AsSpan(0, e.Strikes.Length), deltas.AsSpan(0, e.Strikes.Length))));
        yield return new("An implied vol, in a batch", 1e6 * inverting / count, "ns", "QuantLib's / 20", peer.ImpliedVolNs / 20);
        yield return new("A vol and a delta, in a batch", 1e6 * evaluating / count, "ns", "one SABR vol", peer.SabrVolNs);
    }

    public static IEnumerable<Figure> American(Peer peer)
    {
        double q = peer.SabrFitMs;
        var spy = new MovingChain(MovingChain.Spy);
        double cold = Timing.MedianMilliseconds(() => spy.FitCold());
        yield return new("Cold fit of the SPY-like chain, dividends implied", cold, "ms", "5 Q", 5 * q);
        yield return new("The same, quotes inside the spread", 100.0 * spy.First.Fit.Inside / spy.First.Fit.Quotes, "%");
        yield return new("Its warm refit, every quote moved", Timing.MedianMilliseconds(() => spy.Refit(), spy.MoveEveryQuote), "ms");
        yield return new("Warm refit of TSLA, every quote moved", Warm(MovingChain.Tsla, market => market.MoveEveryQuote()), "ms", "Q", q);
    }

    private static double Warm(string file, Action<MovingChain> move)
    {
        var market = new MovingChain(file);
        return Timing.MedianMilliseconds(() => market.Refit(), () => move(market));
    }

    /// <summary>The most of any refit, once the buffers have grown.</summary>
    private static long MostGarbage()
    {
        var market = new MovingChain(MovingChain.Spx);
        var (surface, bytes) = (market.First, new long[256]);
        for (int i = 0; i < bytes.Length; i++)
        {
            market.MoveEveryQuote();
            (surface, bytes[i]) = Garbage.Of(market.Refit, surface);
        }

        return bytes.Skip(16).Max();
    }
}
