using StreamPricer.Math.Calibration;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Tests.Calibration.Learning;

/// <summary>
/// A market whose response is known exactly. Its smile is that of dF = σ (A − F) dW, which Black's formula prices in A − F.
/// The forward moves along that model, or the model is rescaled with it, or the vols stay at their strikes. Rates are zero.
/// </summary>
internal sealed class MovingMarket(SpotRule rule, int seed = 1, CalibrationSettings? settings = null)
{
    public static readonly DateTimeOffset Start = new(2025, 3, 21, 14, 0, 0, TimeSpan.Zero);
    public static readonly CalibrationSettings Calendar = new() { Clock = ClockKind.Calendar };

    private const double AtmVol = 0.2, Ceiling = 1.5;

    private readonly Random random = new(seed);
    private State state = new(Forward: 100, ModelForward: 1, Scale: 100, VolFactor: 1);

    public SpotRule Rule { get; set; } = rule;

    /// <summary>How far the vols move by themselves, against how far the forward does, in log terms.</summary>
    public double VolNoise { get; init; }

    /// <summary>The spot that is quoted, given the forward now.</summary>
    public Func<double, double> Spot { get; init; } = forward => forward;

    /// <summary>The share of strikes that are requoted at each step.</summary>
    public double Requoted { get; init; } = 1;

    public SurfaceCalibrator Calibrator { get; set; } = new("XYZ", settings ?? Calendar);

    public OptionChain Chain { get; } = new();

    public DateTimeOffset Time { get; private set; } = Start;

    public double Forward => state.Forward;

    /// <summary>Every 28 days, the three after the next fortnight.</summary>
    public IEnumerable<DateTimeOffset> Expiries =>
        Enumerable.Range((int)((Time - Start).TotalDays + 14) / 28 + 1, 3).Select(month => Start.AddDays(28 * month));

    /// <summary>Moves, quotes and fits so many times.</summary>
    public List<Surface> Run(int steps, TimeSpan step) => [.. Enumerable.Range(0, steps).Select(_ => Step(step))];

    public Surface Step(TimeSpan step, double? logMove = null, double volJump = 0)
    {
        Time += step;

        // A pull to the start keeps the forward among the strikes, and well below the ceiling.
        double deviation = AtmVol * double.Sqrt(step.TotalDays / 365), pull = 20 * deviation;
        state = Moved(logMove ?? deviation * (Shock() - 10 * pull * double.Log(Forward / 100)));
        double noise = VolNoise * deviation * (Shock() - 5 * pull * double.Log(state.VolFactor));
        state = state with { VolFactor = state.VolFactor * double.Exp(noise + volJump) };

        Chain.RemoveQuotedUpTo(Time.AddMinutes(-5));
        Chain.SetSpot(Spot(Forward), Time);
        foreach (var (expiry, strike) in Expiries.SelectMany(_ => Enumerable.Range(0, 19), (expiry, i) => (expiry, 73 + 2.5 * i)))
        {
            if (Requoted < 1 && random.NextDouble() > Requoted)
                continue;
            var market = KnownMarket.Flat(Vol(state, strike, expiry), halfWidth: 0.001) with { Spot = Forward, HalfSpread = 0.002 };
            foreach (var type in Enum.GetValues<OptionType>())
                Chain.Set(market.Quote(new OptionContract(expiry, strike, type), Time));
        }

        return Calibrator.Fit(Chain, Time);
    }

    /// <summary>The vol of a strike after a move of the log forward.</summary>
    public double TrueVol(double strike, DateTimeOffset expiry, double logMove = 0) => Vol(Moved(logMove), strike, expiry);

    public double TrueRatio(DateTimeOffset expiry)
    {
        const double Bump = 1e-4;
        double up = Forward * double.Exp(Bump), vol = TrueVol(Forward, expiry);
        return (TrueVol(up, expiry, Bump) - vol) / (TrueVol(up, expiry) - vol);
    }

    /// <summary>The derivative of a call's price in the forward, as this market moves.</summary>
    public double TrueDelta(double strike, DateTimeOffset expiry)
    {
        const double Bump = 1e-4;
        return (Price(Bump) - Price(-Bump)) / (2 * Forward * double.Sinh(Bump));

        double Price(double move) =>
            Black.Price(OptionType.Call, Forward * double.Exp(move), strike, Years(expiry), TrueVol(strike, expiry, move));
    }

    private double Shock() => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    private double Years(DateTimeOffset expiry) => (expiry - Time).TotalDays / 365;

    private State Moved(double logMove)
    {
        double growth = double.Exp(logMove);
        return state with
        {
            Forward = state.Forward * growth,
            ModelForward = state.ModelForward * (Rule == SpotRule.StickyLocalVol ? growth : 1),
            Scale = state.Scale * (Rule == SpotRule.StickyMoneyness ? growth : 1),
        };
    }

    private double Vol(State at, double strike, DateTimeOffset expiry)
    {
        double years = Years(expiry), k = double.Min(strike / at.Scale, 1.35), sigma = at.VolFactor * AtmVol / (Ceiling - 1);
        var (type, mirrored) = k >= at.ModelForward ? (OptionType.Call, OptionType.Put) : (OptionType.Put, OptionType.Call);
        double price = Black.Price(mirrored, Ceiling - at.ModelForward, Ceiling - k, years, sigma);
        return Black.ImpliedVol(type, at.ModelForward, k, years, price).Vol;
    }

    /// <summary>The vol of strike K is the model's at ModelForward and K / Scale.</summary>
    private readonly record struct State(double Forward, double ModelForward, double Scale, double VolFactor);
}
