using System.Text;
using StreamPricer.Actors.Tapes;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;
using StreamPricer.SharedData;
using Xunit.Abstractions;

namespace StreamPricer.Host.Tests.Commands;

/// <summary>A user's own PDE, with one constant vol for each day and node, must give back the vols that it was fed from.</summary>
public sealed class DailyStepPdeTests(ITestOutputHelper log) : IDisposable
{
    private const int Days = 182, Side = 100;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SharedTheory]
    [InlineData("spx-2019-05-13")]
    [InlineData("tsla-2024-07-15")]
    public async Task FedByPrice_GivesBackTheSixMonthVols(string file)
    {
        string message = (await Cli.RunAsync("fit", SharedFiles.PathOf($"market/quotes/{file}.csv"), "--json")).Output;
        var surface = SurfaceJson.Parse(message);
        double deviation = surface.At(surface.Time.AddDays(Days)).AtmVol * double.Sqrt(Days / 365.0);
        double[] nodes = [.. Enumerable.Range(-Side, 2 * Side + 1).Select(i => 0.15 * deviation * double.Sinh(4.8 * i / Side))];
        var options = new StringBuilder("underlying,from,expiry,strike,type\n");
        for (int day = 0; day < Days; day++)
        {
            var (from, to) = (surface.Time.AddDays(day), surface.Time.AddDays(day + 1));
            string step = $"{surface.Underlying},{IsoInstant.Format(from)},{IsoInstant.Format(to)}";
            foreach (double strike in nodes.Select(k => surface.At(to).Forward * double.Exp(k)))
                options.Append(FormattableString.Invariant($"{step},{strike},call\n"));
        }

        var priced = await Cli.RunAsync("price", folder.Write("surface.json", message), folder.Write("steps.csv", options.ToString()));

        AssertReprices(surface, nodes, priced.Rows());
    }

    [Fact]
    public async Task FedByGrid_GivesBackTheSixMonthVols()
    {
        var surface = KnownSurfaces.Simulated("STOCK");
        string file = folder.Write("surface.json", KnownSurfaces.Messages(surface));

        var rows = (await Cli.RunAsync("grid", file, "--local-vol", "--tenors", $"1:{Days}:1")).Rows();

        AssertReprices(surface, [.. rows.Take(rows.Count / Days).Select(row => double.Log(row.Number("moneyness")))], rows);
    }

    /// <summary>One step of Dupire's equation for calls on a forward of 1: ∂c/∂w = x² c″ / 2, with w the variance that accrues.</summary>
    private static void Step(double[] x, double[] calls, double[] variances, double implicitShare)
    {
        int last = x.Length - 1;
        double[] upper = new double[x.Length], right = [.. calls];
        for (int i = 1; i < last; i++)
        {
            double size =
                variances[i] * x[i] * x[i] / (x[i + 1] - x[i - 1]), down = size / (x[i] - x[i - 1]), up = size / (x[i + 1] - x[i]);
            double known = calls[i] + (1 - implicitShare) * (down * (calls[i - 1] - calls[i]) + up * (calls[i + 1] - calls[i]));
            double pivot = 1 + implicitShare * (down + up - down * upper[i - 1]);
            (upper[i], right[i]) = (implicitShare * up / pivot, (known + implicitShare * down * right[i - 1]) / pivot);
        }

        for (int i = last - 1; i > 0; i--)
            calls[i] = right[i] + upper[i] * calls[i + 1];
    }

    private void AssertReprices(Surface surface, double[] nodes, List<Dictionary<string, string>> rows)
    {
        double[] x = [.. nodes.Select(double.Exp)], calls = [.. x.Select(strike => double.Max(1 - strike, 0))];
        foreach (var (day, row) in rows.Chunk(nodes.Length).Index())
        {
            // Crank-Nicolson, after a first day of implicit quarter-steps that smooth the payoff's kink.
            int steps = day == 0 ? 4 : 1;
            double[] variances = [.. row.Select(cell => double.Pow(cell.Number("localVol"), 2) / 365 / steps)];
            for (int step = 0; step < steps; step++)
                Step(x, calls, variances, implicitShare: day == 0 ? 1 : 0.5);
        }

        var target = surface.At(surface.Time.AddDays(Days));
        double[] errors =
        [
            .. from i in Enumerable.Range(0, x.Length)
               where target.CallDelta(x[i] * target.Forward) is >= 0.05 and <= 0.95
               let solved = Black.ImpliedVol(OptionType.Call, 1, x[i], target.Years, calls[i]).Vol
               select double.Abs(solved - target.Vol(x[i] * target.Forward)),
        ];
        log.WriteLine($"{surface.Underlying}: at most {1e4 * errors.Max():F2} bp over {errors.Length} strikes");
        Assert.True(errors.Length > 40);
        Assert.All(errors, error => Assert.InRange(error, 0, 5e-4));
    }
}
