using StreamPricer.Math.American;
using StreamPricer.Math.Options;

namespace StreamPricer.Math.Tests.American;

/// <summary>A plain explicit lattice in the log spot, which shares nothing with the pricer.</summary>
internal static class TrinomialTree
{
    /// <summary>Dividends and the event must fall on steps. The event is so many more steps of variance, which take no time.</summary>
    public static double Price(
        AmericanOption option, double vol, int steps = 4000, bool american = true, (int Step, int Steps) lump = default)
    {
        double dt = option.Years / steps, dx = vol * double.Sqrt(3 * dt), sign = option.Type == OptionType.Call ? 1 : -1;
        double drift = (option.Rate - option.Yield - vol * vol / 2) * dt / dx, spread = 1.0 / 3 + drift * drift;
        double discount = double.Exp(-option.Rate * dt), up = (spread + drift) / 2, down = (spread - drift) / 2;
        int half = (int)(5 * double.Sqrt(steps + lump.Steps) + steps * double.Abs(drift));
        double[] spots = [.. Enumerable.Range(-half, 2 * half + 1).Select(j => option.Spot * double.Exp(j * dx))];
        double[] exercise = [.. spots.Select(spot => sign * (spot - option.Strike))];
        double[] values = [.. spots.Select(spot => CellPayoff(sign, spot, option.Strike, dx))], next = [.. values];
        var paid = option.Dividends.ToDictionary(dividend => (int)double.Round(dividend.Years / dt), dividend => dividend.Amount);
        for (int step = steps - 1; step >= 0; step--)
        {
            for (int j = 1; j < 2 * half; j++)
                next[j] = discount * (down * values[j - 1] + (1 - spread) * values[j] + up * values[j + 1]);
            for (int extra = 0; step == lump.Step && extra < lump.Steps; extra++)
                next = Diffused(next, -vol * vol / 2 * dt / dx);
            if (paid.TryGetValue(step, out double amount))
                next = BeforeDividend(next, spots, amount, dx);
            for (int j = 0; j <= 2 * half; j++)
                values[j] = american && exercise[j] > next[j] ? exercise[j] : next[j];
        }

        return values[half];
    }

    private static double[] Diffused(double[] values, double drift) =>
    [
        .. values.Select((value, j) => j == 0 || j == values.Length - 1
            ? value
            : value + (1.0 / 3 + drift * drift) * ((values[j - 1] + values[j + 1]) / 2 - value)
                + drift * (values[j + 1] - values[j - 1]) / 2),
    ];

    private static double CellPayoff(double sign, double spot, double strike, double dx) =>
        double.Abs(double.Log(spot / strike)) > dx / 2
            ? double.Max(sign * (spot - strike), 0)
            : Enumerable.Range(0, 100).Average(i => double.Max(sign * (spot * double.Exp((i - 49.5) / 100 * dx) - strike), 0));

    private static double[] BeforeDividend(double[] after, double[] spots, double amount, double dx) =>
    [
        .. spots.Select(spot =>
        {
            double place = double.Log(double.Max(spot - amount, spots[0]) / spots[0]) / dx;
            int j = int.Clamp((int)double.Round(place), 1, spots.Length - 2);
            double x = place - j;
            return after[j] + x * (after[j + 1] - after[j - 1]) / 2 + x * x * (after[j + 1] - 2 * after[j] + after[j - 1]) / 2;
        }),
    ];
}
