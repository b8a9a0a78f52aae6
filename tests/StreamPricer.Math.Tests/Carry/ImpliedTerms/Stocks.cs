using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Carry.ImpliedTerms;

/// <summary>Stocks whose dividends and events are known, and the standard that a fit of one must meet.</summary>
internal static class Stocks
{
    private const double CheckedDays = 300;

    public static readonly KnownMarket Plain = new()
    {
        Spot = 100,
        Rate = 0.045,
        Yield = 0,
        Vol = Skewed(0.22, 0),
        Days = [7, 14, 21, 28, 35, 42, 56, 91, 119, 147, 182, 273, 364, 455],
        Strikes = (-2.4, 2.4, 17),
        Exercise = ExerciseStyle.American,
        RelativeTick = 1e-4,
        HalfSpread = 0,
        HalfTicks = 0.3,
        SpreadShare = 0.002,
    };

    public static (double, double)[] Quarterly(double first, double size) =>
        [.. Enumerable.Range(0, 8).Select(i => (first + 91 * i, size))];

    public static KnownMarket Random(int seed)
    {
        var random = new Random(seed);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        double spot = double.Round(double.Exp(Between(3, 6.3))), vol = Between(0.16, 0.45);
        var market = Plain with
        {
            Spot = spot,
            Rate = Between(0, 0.07),
            Vol = Skewed(vol, random.Next(2) * -0.06),
            RelativeTick = 0.01 / spot,
            SpreadShare = Between(0.001, 0.004),
            QuotedSpot = random.Next(5) == 0 ? null : 1,
        };
        var dividends = Quarterly(random.Next(2, 90), double.Round(spot * Between(0.003, 0.013), 2));
        var events = Quarterly(random.Next(2, 90), vol * Between(0.18, 0.3));
        return (seed % 8) switch
        {
            0 => market,
            1 => market with { Dividends = dividends },
            2 => market with { Events = events },
            3 => market with { Dividends = dividends, Events = events, Yield = Between(0, 0.04) },
            4 => market with { Dividends = [(random.Next(2, 120), spot * Between(0.02, 0.09))], Days = Plain.Days[..11] },
            5 => market with { Yield = Between(0.1, 0.6), Vol = Skewed(2 * vol + 0.2, 0), Days = Plain.Days[..12] },
            6 => market with { Dividends = dividends, Days = [28, 56, 91, 182, 273, 455] },
            _ => market with { Dividends = dividends, Exercise = ExerciseStyle.European, QuotedSpot = 1 },
        };
    }

    /// <summary>What is wrong with a surface of a market, in words.</summary>
    public static IEnumerable<string> Faults(Surface surface, KnownMarket market)
    {
        if (surface.Status != SurfaceStatus.Ok || surface.Fit.Inside < 0.99 * surface.Fit.Quotes)
            yield return $"{surface.Status}, {surface.Fit}: {surface.Reason}";
        foreach (var slice in surface.Slices)
        {
            var path = market.Path(DaysTo(slice.Expiry));
            if (double.Abs(slice.Forward / path.Forward - 1) > 4e-4 + 6e-4 * path.Years)
                yield return $"the forward at {path.Years:F2} years is {slice.Forward}, not {path.Forward}";
            if (double.Abs(slice.Discount / path.Discount - 1) > double.Max(4e-4, 0.005 * path.Years))
                yield return $"the discount at {path.Years:F2} years is {slice.Discount}, not {path.Discount}";
            if (path.Years > 0.2 && !(double.Abs((slice.Borrow ?? double.NaN) - market.Yield) < 0.005 + 0.02 * market.Yield))
                yield return $"the borrow at {path.Years:F2} years is {slice.Borrow}";
        }

        var dividends = surface.Dividends.Select(paid => (paid.Earliest, paid.Latest, paid.Amount));
        var events = surface.Events.Select(lump => (lump.Earliest, lump.Latest, lump.Move ?? 0));
        foreach (string fault in Faults("dividend", [.. dividends], market.Dividends, market, 1, size => 0.02 + 0.05 * size))
            yield return fault;
        foreach (string fault in Faults("event", [.. events], market.Events, market, 2, size => 0.1 * size))
            yield return fault;
    }

    /// <summary>Each true lump lies in a window, and each window's size is that of the true ones in it, added in some power.</summary>
    private static IEnumerable<string> Faults(
        string kind, (DateTimeOffset Earliest, DateTimeOffset Latest, double Size)[] found, (double Days, double Size)[] truth,
        KnownMarket market, int power, Func<double, double> tolerance)
    {
        var coming = truth.Where(lump => lump.Days > market.Today).ToArray();
        foreach (var (days, _) in coming.Where(lump => lump.Days <= double.Min(CheckedDays, market.Days[^1])))
        {
            if (!found.Any(window => window.Earliest < In(days) && In(days) <= window.Latest))
                yield return $"no window holds the {kind} of day {days}";
        }

        foreach (var (earliest, latest, size) in found.Where(window => DaysTo(window.Earliest) < CheckedDays))
        {
            double sum = coming.Where(lump => earliest < In(lump.Days) && In(lump.Days) <= latest)
                .Sum(lump => double.Pow(lump.Size, power));
            double expected = double.Pow(sum, 1.0 / power);
            if (double.Abs(size - expected) > tolerance(expected))
                yield return $"the {kind} of days {DaysTo(earliest):F0} to {DaysTo(latest):F0} is {size}, not {expected:G4}";
        }
    }
}
