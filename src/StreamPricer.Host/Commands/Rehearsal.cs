using StreamPricer.Actors.Pricing;
using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;

namespace StreamPricer.Host.Commands;

/// <summary>
/// Fits a small made-up chain on a spare core while a command starts and reads its files. The fitter's vector code cannot be precompiled,
/// and compiling it takes longer than a first fit.
/// </summary>
internal static class Rehearsal
{
    private const double Spot = 100, Rate = 0.04;

    private static readonly DateTimeOffset Time = new(2025, 1, 6, 15, 0, 0, TimeSpan.Zero);

    public static void StartFor(string[] arguments)
    {
        if (arguments is ["fit" or "replay", ..] && Environment.ProcessorCount > 1)
            new Thread(Run) { IsBackground = true, Name = "rehearsal" }.Start();
    }

    private static void Run()
    {
        foreach (var exercise in (ExerciseStyle[])[ExerciseStyle.European, ExerciseStyle.American])
        {
            var calibrator = new SurfaceCalibrator("XYZ", new() { Dividends = [new(Time.AddDays(45), 0.01)] });
            var chain = new OptionChain();
            for (int tick = 0; tick < 2; tick++)
            {
                chain.SetSpot(Spot, Time);
                foreach (var quote in Quotes(exercise, vol: 0.3 + 0.001 * tick))
                    chain.Set(quote);
                new SurfaceUpdate(calibrator.Fit(chain, Time), tick).ToJson();
            }
        }
    }

    private static IEnumerable<OptionQuote> Quotes(ExerciseStyle exercise, double vol)
    {
        foreach (int days in (int[])[30, 60])
        {
            for (double strike = 90, years = days / 365.0; strike <= 110; strike++)
            {
                foreach (var type in Enum.GetValues<OptionType>())
                {
                    double price = Black.Price(type, Spot * double.Exp(Rate * years), strike, years, vol, double.Exp(-Rate * years));
                    yield return new(new(Time.AddDays(days), strike, type, exercise), 0.98 * price, 1.02 * price, Time);
                }
            }
        }
    }
}
