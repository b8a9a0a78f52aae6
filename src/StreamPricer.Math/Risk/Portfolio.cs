using StreamPricer.Math.Options;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Risk;

/// <summary>One position on a surface.</summary>
/// <param name="Exposure">Its value and Greeks; null if it cannot be valued.</param>
/// <param name="Iv">An option's vol, or NaN.</param>
/// <param name="Price">The price of one unit, in its own premium unit. A future's is its forward.</param>
/// <param name="Status">How far the numbers can be trusted.</param>
/// <param name="Reason">Why the status is not <see cref="ValueStatus.Ok"/>.</param>
public readonly record struct PositionValue(Exposure? Exposure, double Iv, double Price, ValueStatus Status, string? Reason);

/// <summary>Positions on one underlying, valued on its surface and repriced in full in any scenario. Immutable and thread-safe.</summary>
public sealed class Portfolio
{
    private readonly Position[] positions;
    private readonly PositionValue[] values;
    private readonly List<(Section Section, int[] Places)> expiries = [];

    /// <summary>Values the positions. Where one cannot be, its status and reason say so.</summary>
    public Portfolio(Surface surface, IEnumerable<Position> positions)
    {
        (Surface, this.positions) = (surface, [.. positions]);
        values = new PositionValue[this.positions.Length];
        foreach (var alike in Enumerable.Range(0, values.Length).GroupBy(place => this.positions[place].Expiry))
        {
            var section = alike.Key > surface.Time && surface.Slices.Count > 0 ? surface.At(alike.Key.Value) : null;
            foreach (int place in alike)
                values[place] = Value(this.positions[place], section);
            if (section is { HasCarry: true })
                expiries.Add((section, [.. alike.Where(place => values[place].Exposure is not null)]));
        }
    }

    /// <summary>What they are valued on.</summary>
    public Surface Surface { get; }

    /// <summary>One for each position, in their order.</summary>
    public IReadOnlyList<PositionValue> Values => values;

    private double? Spot => Surface.Spot ?? (Surface.Slices is [var first, ..] ? first.ExerciseSpot : null);

    /// <summary>Each position's profit, in their order; NaN for one that cannot be valued.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A shift is not finite, takes the whole spot away, or turns time back.</exception>
    public Profit[] Profits(in Scenario scenario)
    {
        Guard.Positive(1 + scenario.SpotShift, "1 + SpotShift");
        Guard.Finite(scenario.VolShift, nameof(scenario.VolShift));
        Guard.Within(scenario.Elapsed.TotalDays, 0, (DateTimeOffset.MaxValue - Surface.Time).TotalDays, "the days elapsed");

        // A holder of the underlying receives the dividends by which it falls.
        var profits = new Profit[values.Length];
        for (int place = 0; place < profits.Length; place++)
            profits[place] = new((values[place].Exposure?.CashDelta ?? double.NaN) * scenario.SpotShift);

        foreach (var (section, places) in expiries)
        {
            var shifted = new ShiftedSection(section, scenario);
            foreach (int place in places)
            {
                var (now, units) = (values[place], positions[place].Units);
                var (then, hasNoVol) =
                    positions[place].Option is { } option ? shifted.Value(option, now.Iv) : (shifted.Forward - section.Forward, false);
                profits[place] = new(units * then - now.Exposure!.Value.Value, hasNoVol);
            }
        }

        return profits;
    }

    private static PositionValue Unavailable(string? reason) => new(null, double.NaN, double.NaN, ValueStatus.Unavailable, reason);

    private PositionValue Value(in Position position, Section? section)
    {
        var unit = position.Expiry is null ? SpotValue()
            : Surface.Slices.Count == 0 ? Unavailable($"the surface is empty: {Surface.Reason}")
            : section is null ? Unavailable("expired")
            : position.Option is { } option ? OptionValue(option, section)
            : FutureValue(section);
        return unit with { Exposure = unit.Exposure is { } one ? default(Exposure).Plus(one, position.Units) : null };
    }

    private PositionValue SpotValue()
    {
        if (Spot is not { } spot)
            return Unavailable("the surface has no spot");
        var exposure = new Exposure { Value = spot, Delta = 1, SpotDelta = 1, SmileDelta = 1, HedgeDelta = 1, CashDelta = spot };
        return new(exposure, double.NaN, spot, Surface.Standing.Status, Surface.Standing.Reason);
    }

    private static PositionValue FutureValue(Section section)
    {
        if (!section.HasCarry)
            return Unavailable("the forward does not stay positive and finite out to this expiry");
        var (status, reason) = section.Standing(section.Forward);
        var exposure = new Exposure
        {
            Delta = 1,
            SpotDelta = section.ForwardPerSpot,
            SmileDelta = 1,
            HedgeDelta = 1,
            CashDelta = ShiftedSection.ForwardPerShift(section),
            Rho = section.ForwardPerRate(),
        };
        return new(exposure, double.NaN, section.Forward, status, reason);
    }

    private static PositionValue OptionValue(in OptionContract option, Section section)
    {
        var value = section.Value(option.Strike, option.Type, option.Exercise, option.Premium);
        if (value.Status == ValueStatus.Unavailable)
            return Unavailable(value.Reason);

        double perShift = ShiftedSection.ForwardPerShift(section);
        var exposure = new Exposure
        {
            Value = option.Premium == PremiumUnit.Cash ? value.Price : value.Price * value.Forward,
            Delta = value.Delta,
            SpotDelta = value.SpotDelta,
            SmileDelta = value.SmileDelta,
            HedgeDelta = value.HedgeDelta,
            Gamma = value.Gamma,
            SpotGamma = value.SpotGamma,
            CashDelta = value.Delta * perShift,
            CashGamma = value.Gamma * perShift * perShift,
            Vega = value.Vega,
            Theta = value.Theta,
            Rho = value.Rho,
            Vanna = value.Vanna,
            Volga = value.Volga,
            Charm = value.Charm,
        };
        return new(exposure, value.Iv, value.Price, value.Status, value.Reason);
    }
}
