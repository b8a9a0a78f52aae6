using StreamPricer.Math.Calibration;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pde;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Tests.Calibration;
using StreamPricer.SharedData;

namespace StreamPricer.Math.Tests.Surfaces;

public class LocalVolTests
{
    private static void AssertThePdeReprices(Surface surface, DateTimeOffset expiry, IEnumerable<DateTimeOffset>? clockBreaks = null)
    {
        var target = surface.At(expiry);
        Section At(double years) => surface.At(surface.Time.AddTicks(long.Max(1, (long)(years * 365 * TimeSpan.TicksPerDay))));
        double[] strikes = [.. Enumerable.Range(-40, 81)
            .Select(i => target.Forward * double.Exp(i * 0.06 * target.Vol(target.Forward) * double.Sqrt(target.Years)))
            .Where(strike => target.Value(strike, OptionType.Call).Delta / target.Discount is >= 0.1 and <= 0.9)];
        var breaks = surface.Slices.Select(slice => slice.Expiry).Concat(clockBreaks ?? []).Order().Distinct();
        var grid = new DupireGrid { Strikes = 200, Steps = 30, Breaks = [.. breaks.Select(time => (time - surface.Time).TotalDays / 365)] };
        double PerCalendarYear(Section at, double spot) => at.LocalVol(spot) * double.Sqrt(surface.Terms.Clock.RateAt(at.Expiry));

        var solved = DupirePde.Solve(
            (spot, years) => PerCalendarYear(At(years), spot), years => At(years).Forward, target.Years, strikes, grid);
        Assert.True(strikes.Length > 20);
        foreach (var (i, strike) in strikes.Index())
            Assert.Equal(target.Vol(strike), solved[i].Vol.Vol, 2e-4);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(91)]
    [InlineData(130)]
    [InlineData(500)]
    public void Pde_OnTheLocalVol_RepricesTheSurface(double days) => AssertThePdeReprices(new KnownMarket().Fit(), KnownMarket.In(days));

    [SharedTheory]
    [InlineData(0)]
    [InlineData(14)]
    [InlineData(39)]
    public void Pde_OnARealChain_RepricesTheSurface(int slice)
    {
        var (name, chain, time) = MarketChains.Load("market/quotes/spx-2019-05-13.csv");
        var surface = new SurfaceCalibrator(name, new() { Clock = ClockKind.Calendar }).Fit(chain, time);
        AssertThePdeReprices(surface, surface.Slices[slice].Expiry);
    }

    [SharedFact]
    public void Pde_OnTheTradingClock_RepricesTheSurface()
    {
        var (name, chain, time) = MarketChains.Load("market/quotes/spx-2019-05-13.csv");
        var surface = new SurfaceCalibrator(name).Fit(chain, time);
        var halfHours = Enumerable.Range(1, 48 * 12).Select(i => time.AddMinutes(30 * i - 15));
        var clock = surface.Terms.Clock;
        AssertThePdeReprices(surface, surface.Slices[5].Expiry, halfHours.Where(at => clock.RateAt(at) != clock.RateAt(at.AddMinutes(1))));
    }

    [Fact]
    public void LocalVol_OnTheTradingClock_IsTheSameAtAnOpenACloseAndAWeekend()
    {
        var surface = new KnownMarket { Vol = (_, _) => 0.2 }.Fit(settings: new() { Clock = ClockKind.Trading });
        double[] vols = [.. new[] { 38.9, 39.2, 43.5 }.Select(days => surface.At(KnownMarket.In(days)).LocalVol(4000))];

        Assert.Equal(0.2, vols[0], 0.005);
        Assert.All(vols, vol => Assert.Equal(vols[0], vol, 1e-4));
    }

    [Theory]
    [InlineData(0, 0.5, false)]
    [InlineData(8, 9, false)]
    [InlineData(10, 11, false)]
    [InlineData(5, 100, false)]
    [InlineData(360, 400, false)]
    [InlineData(10, 30, true)]
    public void StepVol_OfFlatSmiles_IsTheForwardVol(double from, double to, bool separateFutures)
    {
        var settings = new CalibrationSettings
        {
            Clock = ClockKind.Trading,
            Events = [new(KnownMarket.In(10.5), Days: 5)],
            SeparateFutures = separateFutures,
        };
        var surface = new KnownMarket { Vol = (_, years) => 0.2 + years / 10 }.Fit(settings: settings);
        var (start, end) = (KnownMarket.In(from), surface.At(KnownMarket.In(to)));
        double whole = end.AtmVol * end.AtmVol * to, clock = surface.Terms.Clock.Between(surface.Time, end.Expiry);
        double before = from == 0 ? 0
            : separateFutures ? whole * surface.Terms.Clock.Between(surface.Time, start) / clock
            : double.Pow(surface.At(start).AtmVol, 2) * from;

        Assert.Equal(1, end.LocalVol(end.Forward, start) / double.Sqrt((whole - before) / (to - from)), 2e-3);
        Assert.Throws<ArgumentOutOfRangeException>(() => end.LocalVol(4000, end.Expiry));
        Assert.Throws<ArgumentOutOfRangeException>(() => end.LocalVol(4000, KnownMarket.In(-1)));
    }

    [SharedTheory]
    [InlineData("spx-2019-05-13")]
    [InlineData("spx-2026-01-30-yahoo")]
    [InlineData("spx-2026-03-13-narrow")]
    [InlineData("tsla-2024-07-15")]
    [InlineData("btc-2026-08-01")]
    public void LocalVol_OnARealChain_IsFiniteAndPositiveEverywhere(string file)
    {
        var (name, chain, time) = MarketChains.Load($"market/quotes/{file}.csv");
        var surface = new SurfaceCalibrator(name).Fit(chain, time);
        foreach (var (slice, share) in from slice in surface.Slices from share in new[] { 0.3, 0.97, 1, 1.4 } select (slice, share))
        {
            var section = surface.At(time + (slice.Expiry - time) * share);
            for (double u = -7; u <= 7; u += 0.05)
                Assert.InRange(section.LocalVol(section.Forward * double.Exp(0.01 * double.Sinh(u))), 1e-3, 1e3);
        }
    }
}
