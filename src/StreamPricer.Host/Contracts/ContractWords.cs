using System.Text;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.TextFiles;
using StreamPricer.Math.Options;

namespace StreamPricer.Host.Contracts;

/// <summary>Vendors' words for an option's type, exercise style and premium unit, beside our own.</summary>
internal static class ContractWords
{
    /// <summary>The type, and the style that India's CE, PE, CA and PA give with it.</summary>
    public static (OptionType Type, ExerciseStyle? Exercise)? Type(ReadOnlySpan<byte> cell) => cell switch
    {
        [(byte)'C'] => (OptionType.Call, null),
        [(byte)'P'] => (OptionType.Put, null),
        _ when Keywords.Type(cell) is { } type => (type, null),
        _ => Key(cell) switch
        {
            "c" or "call" or "calls" => (OptionType.Call, null),
            "p" or "put" or "puts" => (OptionType.Put, null),
            "ce" => (OptionType.Call, ExerciseStyle.European),
            "pe" => (OptionType.Put, ExerciseStyle.European),
            "ca" => (OptionType.Call, ExerciseStyle.American),
            "pa" => (OptionType.Put, ExerciseStyle.American),
            _ => null,
        },
    };

    public static bool IsSpot(ReadOnlySpan<byte> cell) => Keywords.Is(cell, Keywords.Spot) || Key(cell) == "spot";

    public static ExerciseStyle? Exercise(ReadOnlySpan<byte> cell) => Keywords.Exercise(cell) ?? Key(cell) switch
    {
        "e" or "eu" or "eur" or "euro" or "european" => ExerciseStyle.European,
        "a" or "amer" or "american" => ExerciseStyle.American,
        _ => null,
    };

    public static PremiumUnit? Premium(ReadOnlySpan<byte> cell) => Keywords.Premium(cell) ?? Key(cell) switch
    {
        "cash" => PremiumUnit.Cash,
        "underlying" or "coin" or "coins" => PremiumUnit.Underlying,
        _ => null,
    };

    /// <summary>Whether a cell says that it has no value. NaN does not: it is mostly a calculation gone wrong.</summary>
    public static bool IsAbsent(ReadOnlySpan<byte> cell) =>
        cell.StartsWith("#N/A"u8) || (cell.Length <= 4
            && TypedText.Plain(Encoding.UTF8.GetString(cell)).ToLowerInvariant() is "" or "-" or "--" or "na" or "n/a" or "null" or "none");

    /// <summary>Whether a number stands for no price: Interactive Brokers' −1, or the largest integer, as Databento writes.</summary>
    public static bool IsNoPrice(double number) => number is -1 or long.MaxValue;

    private static string Key(ReadOnlySpan<byte> cell) => cell.Length > 40 ? "" : TypedText.Key(Encoding.UTF8.GetString(cell));
}
