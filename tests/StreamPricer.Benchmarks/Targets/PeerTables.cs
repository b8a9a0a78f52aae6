using System.Globalization;
using StreamPricer.Math.American;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using static StreamPricer.Benchmarks.Targets.Figure;

namespace StreamPricer.Benchmarks.Targets;

/// <summary>QuantLib's best surfaces and American pricers beside ours, each with its accuracy on the same work.</summary>
internal static class PeerTables
{
    private const double Spot = 100, Rate = 0.045;

    /// <summary>A 3% payer, on days that no expiry shares.</summary>
    private const double Dividend = 0.75, FirstExDay = 20;

    private static readonly int[] Days = [30, 91, 365, 730];
    private static readonly double[] Deviations = [-1, 0, 1], Vols = [0.2, 0.45];

    public static IEnumerable<string> Lines(Peer peer, bool isTrial) =>
        Surfaces(peer, isTrial).Append("").Concat(Prices(paysDividends: false, isTrial)).Append("").Concat(Prices(true, isTrial));

    private static IEnumerable<string> Surfaces(Peer peer, bool isTrial)
    {
        var market = new MovingChain(MovingChain.Spx);
        double ours = Timing.MedianMilliseconds(() => market.FitCold());
        var best = Peer.Run<Fitted>("andreasen-huge", Peer.SpxFile, runs: isTrial ? 1 : 2);
        yield return Head("A cold SPX surface", "Out-of-the-money quotes inside the spread");
        yield return Row("Ours", ours, "ms", $"{Text(100 * ShareInside(market))}%", ours);
        yield return Row("QuantLib's SABR", peer.SabrFitMs, "ms", $"{Text(100 * peer.SabrInsideShare)}%", ours);
        yield return Row("QuantLib's Andreasen-Huge", best.FitMs, "ms", $"{Text(100 * best.InsideShare)}%", ours);
    }

    /// <summary>On the quotes that QuantLib is judged by: two-sided and out of the money.</summary>
    private static double ShareInside(MovingChain market) => market.StartingQuotes
        .Select(quote => (Quote: quote, Value: market.First.Value(quote.Contract)))
        .Where(one => one.Quote.IsTwoSided)
        .Where(one => one.Quote.Contract.Strike >= one.Value.Forward == (one.Quote.Contract.Type == OptionType.Call))
        .Average(one => one.Value.Price >= one.Quote.Bid && one.Value.Price <= one.Quote.Ask ? 1 : 0);

    private static IEnumerable<string> Prices(bool paysDividends, bool isTrial)
    {
        Case[] cases = [.. Cases(paysDividends).Where((_, index) => !isTrial || index % 7 == 0)];
        using var folder = new ScratchFolder();
        File.WriteAllLines(folder.PathOf("options.txt"), cases.Select(one => one.Line));
        var peer = Peer.Run<Priced>("american", folder.PathOf("options.txt"), runs: paysDividends ? 3 : 50);

        // A surface's vol is that of the European option on the forward.
        CarryPath[] paths = [.. cases.Select(one => one.Path)];
        double[] vols = [.. cases.Select((one, i) => peer.European is null ? one.Vol : one.VolOf(peer.European[i]))];
        Engine[] engines =
        [
            Ours("Ours, on a surface", i => AmericanValuation.Price(cases[i].Option.Type, cases[i].Option.Strike, vols[i], paths[i])),
            Ours("Ours, `AmericanOption`", i => cases[i].Option.Price(cases[i].Vol)),
            .. peer.Engines.Select(engine => engine with { Name = $"QuantLib's {engine.Name}" }),
        ];
        string work = paysDividends ? "An American price, cash dividends" : "An American put, no dividends";
        yield return Head(work, "Worst error, over the spot");
        foreach (var engine in engines)
        {
            double error = engine.Prices.Zip(peer.Reference, (price, truth) => double.Abs(price - truth)).Max() / Spot;
            yield return Row(engine.Name, engine.Microseconds, "µs", $"{error:0.0e0}", engines[0].Microseconds);
        }

        Engine Ours(string name, Func<int, double> price)
        {
            double[] prices = new double[cases.Length];
            double milliseconds = Timing.MedianMilliseconds(() =>
            {
                for (int i = 0; i < prices.Length; i++)
                    prices[i] = price(i);
            });
            return new(name, 1e3 * milliseconds / prices.Length, prices);
        }
    }

    /// <summary>Neighbours differ in expiry, so that no pricer can reuse the last one's work.</summary>
    private static IEnumerable<Case> Cases(bool paysDividends) =>
        from type in Enum.GetValues<OptionType>()
        where paysDividends || type == OptionType.Put
        from vol in Vols
        from deviations in Deviations
        from days in Days
        let strike = double.Round(Spot * double.Exp(deviations * vol * double.Sqrt(days / 365.0)))
        let paid = Enumerable.Range(0, paysDividends ? days : 0).Where(day => day % 91 == FirstExDay).Select(day => (day / 365.0, Dividend))
        select new Case(new(type, Spot, strike, days / 365.0, Rate) { Dividends = [.. paid] }, vol);

    private static string Head(string work, string accuracy) =>
        $"| {work} | Time | {accuracy} | First row's time / this |\n|---|--:|--:|--:|";

    private static string Row(string name, double time, string unit, string accuracy, double ours) =>
        $"| {name} | {Text(time)} {unit} | {accuracy} | {Text(ours / time)} |";

    private sealed record Case(AmericanOption Option, double Vol)
    {
        public CarryPath Path =>
            CarryPath.FromSpot(Option.Years, Spot, double.Exp(-Rate * Option.Years), Rate * Option.Years, Option.Dividends);

        public string Line => string.Create(
            CultureInfo.InvariantCulture,
            $"{(Option.Type == OptionType.Put ? "put" : "call")} {Spot} {Option.Strike} {365 * Option.Years:F0} {Vol} {Rate} {Paid}");

        private string Paid => string.Join(' ', Option.Dividends.Select(paid => $"{365 * paid.Years:F0} {paid.Amount}"));

        public double VolOf(double european) =>
            Black.ImpliedVol(Option.Type, Path.Forward, Option.Strike, Option.Years, european, Path.Discount).Vol;
    }

    private sealed record Fitted(double FitMs, double InsideShare);

    private sealed record Priced(double[] Reference, double[]? European, Engine[] Engines);

    private sealed record Engine(string Name, double Microseconds, double[] Prices);
}
