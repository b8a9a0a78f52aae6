using StreamPricer.Actors.Quotes;
using StreamPricer.Math.Options;
using StreamPricer.Math.Tests.Calibration;

namespace StreamPricer.Actors.Tests;

/// <summary>Black's prices at one vol on a forward of 100, so that a surface's vol tells which quotes it was fitted to.</summary>
internal static class FlatMarket
{
    public static readonly DateTimeOffset Open = new(2024, 3, 4, 15, 0, 0, TimeSpan.Zero);
    public static readonly DateTimeOffset Near = Open.AddDays(60), Far = Open.AddDays(240);

    public static Quote[] Chain(
        string underlying, DateTimeOffset time, double vol = 0.2, ExerciseStyle exercise = ExerciseStyle.European) =>
    [
        .. from expiry in new[] { Near, Far }
           from step in Enumerable.Range(0, 9)
           from type in Enum.GetValues<OptionType>()
           let option = new OptionContract(expiry, 90 + (2.5 * step), type, exercise)
           let quote = KnownMarket.Flat(vol, halfWidth: 0.01).Quote(option, time)
           select new Quote(time, underlying, option, quote.Bid, quote.Ask),
    ];

    public static Quote Call(DateTimeOffset time, double strike = 100, double bid = 3, double ask = 4, string underlying = "A") =>
        new(time, underlying, new OptionContract(Near, strike, OptionType.Call), bid, ask);

    public static Quote Spot(DateTimeOffset time, double bid = 100, double ask = 100, string underlying = "A") =>
        new(time, underlying, null, bid, ask);
}
