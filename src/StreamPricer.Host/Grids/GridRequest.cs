using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Tables;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Grids;

/// <summary>What was asked for is not there. The message is a clause that says what.</summary>
internal sealed class NoSurfaceException(string message) : Exception(message);

/// <summary>What <c>grid</c> or its route is asked for.</summary>
/// <param name="Table">The kind of table.</param>
/// <param name="Underlyings">The names to keep, or none for all.</param>
/// <param name="Time">The time whose surfaces alone are wanted.</param>
internal sealed record GridRequest(GridTable Table, string[] Underlyings, DateTimeOffset? Time)
{
    private static readonly Parameter Underlying = new("underlying", "name", "Only this underlying. May be repeated.");

    private const string UsualTenors = "7d,30d,60d,93d,184d,365d", DailySteps = "1d:365d:1d", UsualDeltas = "10,25";
    private const string Percentage = "a percentage between 0 and 100, like 25 or 0.5%";

    private static readonly Parameter Tenors =
        new("tenors", "list", $"Such as 30d,3m,1y or 1d:30d:1d, or 'listed' for the quoted expiries. [default: {UsualTenors}]");

    private static readonly Parameter Deltas = new("deltas", "list", $"In per cent, for puts and calls. [default: {UsualDeltas}]");
    private static readonly Parameter Quantiles =
        new("quantiles", "list", "Adds these quantiles of the implied distribution, in per cent.");
    private static readonly Parameter Strikes =
        new("strikes", "list", "A row for each strike, with the distribution: such as 2800,ATM,25dp, 80%:120%:5%, or 'auto'.");

    private static readonly Parameter LocalVol =
        new("local-vol", null, $"A row for each strike, with the local vol of the step up to each tenor. [tenors: {DailySteps}]");

    private static readonly Parameter At = new("time", "time", "Only each underlying's surface in force then.");

    public static Parameter[] Parameters => [Tenors, Deltas, Quantiles, Strikes, LocalVol, Underlying, At, Arguments.Zone];

    public static GridRequest Read(Arguments given)
    {
        bool inSteps = given.IsOn(LocalVol);
        var tenors = Is(Tenors, "listed")
            ? null
            : given.List(Tenors, inSteps ? DailySteps : UsualTenors, $"a tenor above zero, like {Tenor.Examples}", TenorOf);
        GridTable table = inSteps || given.All(Strikes) is [_, ..] ? ByStrike() : ByDelta();
        return new(table, given.All(Underlying), given.Instant(At));

        bool Is(Parameter parameter, string word) =>
            given.All(parameter) is [var only] && only.Equals(word, StringComparison.OrdinalIgnoreCase);

        DeltaGrid ByDelta() =>
            new(tenors, given.List(Deltas, UsualDeltas, Percentage, Percent), given.List(Quantiles, "", Percentage, Percent));

        StrikeGrid ByStrike()
        {
            if (Array.Find([Deltas, Quantiles], parameter => given.All(parameter) is [_, ..]) is { } stray)
                throw given.Refusal(stray, $"it does not go with {given.NameOf(inSteps ? LocalVol : Strikes)}");
            bool isSpread = given.All(Strikes) is [] || Is(Strikes, "auto");
            return new(tenors, isSpread ? null : given.List(Strikes, "auto", StrikeChoice.Expected, StrikeChoice.Read), inSteps);
        }
    }

    /// <summary>Writes each wanted underlying's surface that is in force at <see cref="Time"/>, or its last.</summary>
    /// <exception cref="NoSurfaceException">One that is named has none, or none has one by that time.</exception>
    public void WriteInForce(ISurfaceSource surfaces, Conventions conventions, Lazy<IRowWriter> output)
    {
        string[] names = Underlyings is [] ? [.. surfaces.Names.Order(StringComparer.Ordinal)] : [.. Underlyings.Select(Named).Distinct()];
        var found = names.Select(name => surfaces.Find(name, Time)).ToList();
        if (found.IndexOf(null) is >= 0 and var lacking && (Underlyings is not [] || found.All(surface => surface is null)))
            throw new NoSurfaceException($"there is no surface for {names[lacking]} by {IsoInstant.Format(Time!.Value)}");
        foreach (var numbered in found.OfType<NumberedSurface>())
            Table.Write(numbered, surfaces.IsOldBy(numbered.Surface, Time), output.Value);

        string Named(string typed) => SurfaceNames.Match(typed, surfaces.Names, conventions)
            ?? throw new NoSurfaceException(SurfaceNames.Absent(typed, surfaces.Names));
    }

    private static Tenor? TenorOf(string text) => Tenor.ReadDays(text) is { } tenor && tenor != default ? tenor : null;

    /// <summary>Under 1 it needs its sign, since 0.25 more likely means 25.</summary>
    private static decimal? Percent(string text) =>
        Measure.Read(text) is { Number: >= 1 and < 100, Unit: "" or "d" } or { Number: >= 1e-9m and < 100, Unit: "%" }
            ? Measure.Read(text)!.Value.Number
            : null;
}
