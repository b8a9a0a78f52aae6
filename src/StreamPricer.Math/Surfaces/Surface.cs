using StreamPricer.Math.Options;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Surfaces;

/// <summary>The implied vols of one underlying at one moment, for any strike and expiry. Immutable and thread-safe.</summary>
public sealed class Surface
{
    private readonly Slice[] slices;
    private Section?[]? sections;
    private bool?[]? linearGaps;
    private Section? lastUnlisted;

    internal Surface(string underlying, string model, DateTimeOffset time, MarketTerms terms, Slice[] slices) =>
        (Underlying, Model, Time, Terms, this.slices) = (underlying, model, time, terms, slices);

    /// <summary>The underlying's name.</summary>
    public string Underlying { get; }

    /// <summary>The model's name.</summary>
    public string Model { get; }

    /// <summary>The moment as of which everything is valued.</summary>
    public DateTimeOffset Time { get; }

    /// <summary>How far it can be trusted.</summary>
    public SurfaceStatus Status { get; internal init; }

    /// <summary>Why the status is not ok.</summary>
    public string? Reason { get; internal init; }

    /// <summary>The quoted spot, if one stood.</summary>
    public double? Spot { get; internal init; }

    /// <summary>The fitted expiries, earliest first.</summary>
    public IReadOnlyList<Slice> Slices => slices;

    /// <summary>The expiries that have quotes but could not be fitted.</summary>
    public IReadOnlyList<OmittedExpiry> Omitted { get; internal init; } = [];

    /// <summary>How the vols move with the forward, as learnt from earlier surfaces or fixed by the settings.</summary>
    public VolResponse Response { get; internal init; } = VolResponse.Unknown;

    /// <summary>The slices' fits, taken together.</summary>
    public FitQuality Fit
    {
        get
        {
            var (quotes, inside, squares) = (0, 0, 0.0);
            foreach (var slice in slices)
            {
                quotes += slice.Fit.Quotes;
                inside += slice.Fit.Inside;
                squares += slice.Fit.Quotes * slice.Fit.Rmse * slice.Fit.Rmse;
            }

            return new(quotes, inside, quotes == 0 ? 0 : double.Sqrt(squares / quotes));
        }
    }

    /// <summary>The cash dividends that it prices with, configured or implied, earliest first.</summary>
    public IReadOnlyList<SurfaceDividend> Dividends => Terms.Dividends;

    /// <summary>The lumps of variance that it prices with, configured or implied, earliest first.</summary>
    public IReadOnlyList<SurfaceEvent> Events => Terms.Events;

    internal MarketTerms Terms { get; }

    /// <summary>The status that every value on it inherits.</summary>
    internal (ValueStatus Status, string? Reason) Standing => Status switch
    {
        SurfaceStatus.Stale => (ValueStatus.Stale, Reason),
        SurfaceStatus.Degraded => (ValueStatus.Degraded, Reason),
        _ => (ValueStatus.Ok, null),
    };

    /// <summary>The same numbers under another status. A surface with no slices stays empty.</summary>
    public Surface WithStatus(SurfaceStatus status, string? reason) => new(Underlying, Model, Time, Terms, slices)
    {
        Status = slices.Length == 0 ? SurfaceStatus.Empty : status,
        Reason = reason,
        Spot = Spot,
        Omitted = Omitted,
        Response = Response,
    };

    /// <summary>The smile at any expiry after <see cref="Time"/>, listed or not.</summary>
    /// <exception cref="InvalidOperationException">The surface is empty.</exception>
    /// <exception cref="ArgumentOutOfRangeException">The expiry has passed.</exception>
    public Section At(DateTimeOffset expiry)
    {
        if (slices.Length == 0)
            throw new InvalidOperationException($"The surface of {Underlying} is empty: {Reason}.");
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(expiry, Time);

        int next = 0;
        while (next < slices.Length && slices[next].Expiry < expiry)
            next++;
        if (next < slices.Length && slices[next].Expiry == expiry)
            return (sections ??= new Section?[slices.Length])[next] ??= new Section(this, expiry, next);
        return lastUnlisted is { } last && last.Expiry == expiry ? last : lastUnlisted = new Section(this, expiry, next);
    }

    /// <summary>Values an option. Where it cannot, the status and the reason say so; it never throws.</summary>
    public OptionValue Value(in OptionContract option)
    {
        if (slices.Length == 0)
            return OptionValue.Unavailable($"the surface is empty: {Reason}");
        if (option.Expiry <= Time)
            return OptionValue.Unavailable("expired");
        return At(option.Expiry).Value(option.Strike, option.Type, option.Exercise, option.Premium);
    }

    /// <summary>Searches the published prices, on and between the listed expiries and far into the wings, for arbitrage.</summary>
    /// <returns>The first that it finds, in words, or null.</returns>
    public string? FindArbitrage() => ArbitrageSearch.Find(this);

    /// <summary>One with no slices.</summary>
    internal static Surface Empty(string underlying, string model, DateTimeOffset time, string reason) =>
        new(underlying, model, time, MarketTerms.Of(underlying, new()), []) { Status = SurfaceStatus.Empty, Reason = reason };

    /// <summary>Throws if a message could not carry its numbers, or a subscriber would refuse them.</summary>
    /// <exception cref="ArithmeticException">The text names the first such expiry.</exception>
    internal Surface Checked()
    {
        foreach (var slice in slices)
        {
            double sum = slice.Forward + slice.Discount + slice.Fit.Rmse * slice.Fit.Rmse + slice.Move.LogMove + (slice.ExerciseSpot ?? 0);
            if (!(double.IsFinite(sum) && slice.Forward > 0 && slice.Discount > 0 && slice.Table.IsFinite))
                throw new ArithmeticException($"the slice of {slice.Expiry.UtcDateTime:s}Z has a number that is not finite");
        }

        double sizes = 0;
        for (int i = 0; i < Dividends.Count; i++)
            sizes += Dividends[i].Amount;
        for (int i = 0; i < Events.Count; i++)
            sizes += Events[i].Days;
        return double.IsFinite(sizes) ? this : throw new ArithmeticException("a dividend or an event has a size that is not finite");
    }

    /// <summary>Whether total variance may run in straight lines from the slice before <paramref name="next"/> on to it.</summary>
    internal bool IsLinearUpTo(int next) => (linearGaps ??= new bool?[slices.Length + 1])[next] ??=
        next == 0 || (next == slices.Length
            ? LinearVariance.IsSoundBeyond(slices[^1].Table)
            : LinearVariance.IsSoundBetween(slices[next - 1].Table, slices[next].Table));
}
