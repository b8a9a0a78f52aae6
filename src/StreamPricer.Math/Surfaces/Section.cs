using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.RootFinding;
using StreamPricer.Math.American;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Options;
using StreamPricer.Math.Pricing;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Surfaces;

/// <summary>A <see cref="Surface"/> at one expiry, listed or not. Immutable and thread-safe.</summary>
public sealed class Section
{
    private const int BatchLength = 256;

    private readonly TimeBlend blend;
    private SectionResponse? response;
    private LocalVolStep? lastStep;

    internal Section(Surface surface, DateTimeOffset expiry, int next)
    {
        (Surface, Expiry, Years) = (surface, expiry, DayCount.Years(surface.Time, expiry));
        blend = TimeBlend.Of(surface, expiry, next);
        Smile = blend.Smile(surface, next);

        var curve = new CarryInterpolation(surface);
        (Forward, Discount) = curve.At(expiry, next);
        double dividends = curve.DividendValue(Years, Discount);
        double? spot = surface.Terms.SeparateFutures ? null : curve.ExerciseSpot(next);
        ForwardPerSpot = spot > dividends ? Forward / (spot.Value - dividends) : double.NaN;
        double delivered = surface.Terms.SeparateFutures ? Forward : spot ?? Forward * Discount + dividends;
        Carry = new CarryPath(Years, Forward, Discount, delivered, curve.DividendsUpTo(Years)) { Events = curve.EventsUpTo(expiry) };
    }

    /// <summary>The settlement instant.</summary>
    public DateTimeOffset Expiry { get; }

    /// <summary>Actual/365 from the surface's time.</summary>
    public double Years { get; }

    /// <summary>The forward.</summary>
    public double Forward { get; }

    /// <summary>The discount factor.</summary>
    public double Discount { get; }

    /// <summary>The vol at the forward.</summary>
    public double AtmVol => Deviation(0) / double.Sqrt(Years);

    internal Surface Surface { get; }

    internal ISectionSmile Smile { get; }

    internal CarryPath Carry { get; }

    /// <summary>The forward's derivative in the spot; NaN where there is no spot.</summary>
    internal double ForwardPerSpot { get; }

    /// <summary>Whether the forward and the discount stay positive and finite out to this expiry.</summary>
    internal bool HasCarry => Forward > 0 && double.IsFinite(Forward) && Discount > 0 && double.IsFinite(Discount);

    /// <summary>The European Black vol.</summary>
    public double Vol(double strike) => Deviation(LogMoneyness(strike)) / double.Sqrt(Years);

    /// <summary>One standard deviation of the uncertainty in <see cref="Vol"/>.</summary>
    public double VolError(double strike) => VolError(LogMoneyness(strike), Deviation(LogMoneyness(strike)));

    /// <summary>
    /// Dupire's local vol just before the expiry, per year of the surface's clock and without events' lumps.
    /// NaN where a parametric surface has arbitrage.
    /// </summary>
    public double LocalVol(double strike) => LocalVol(LogMoneyness(strike), Deviation(LogMoneyness(strike)));

    /// <summary>
    /// The constant vol, per calendar year, for a step of a PDE or a simulation that ends at the expiry, at the strike's forward
    /// moneyness. It takes in the step's weekends, nights and events.
    /// </summary>
    /// <param name="strike">The strike at the end of the step.</param>
    /// <param name="from">Its start: at or after the surface's time, and before the expiry.</param>
    /// <exception cref="ArgumentOutOfRangeException">The start is not.</exception>
    public double LocalVol(double strike, DateTimeOffset from)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(from, Surface.Time);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(from, Expiry);
        var step = lastStep is { } last && last.From == from ? last : lastStep = new LocalVolStep(Surface, from, Expiry, blend);
        return step.Vol(LogMoneyness(strike));
    }

    /// <summary>The risk-neutral density of the underlying at expiry, per unit of strike.</summary>
    public double Density(double strike)
    {
        double k = LogMoneyness(strike), deviation = Deviation(k);
        return Smile.DensityRatio(k, deviation) * double.Exp(MixedSmile.LogNormalDensity(k, deviation)) / strike;
    }

    /// <summary>Values an option of this expiry. Where it cannot, the status and the reason say so; it never throws.</summary>
    public OptionValue Value(
        double strike, OptionType type, ExerciseStyle exercise = ExerciseStyle.European, PremiumUnit premium = PremiumUnit.Cash)
    {
        if (!(strike > 0 && double.IsFinite(strike)))
            return OptionValue.Unavailable(FormattableString.Invariant($"the strike must be positive and finite, but is {strike}"));
        if (!HasCarry)
            return OptionValue.Unavailable("the forward or the discount does not stay positive and finite out to this expiry");

        double k = LogMoneyness(strike), deviation = Deviation(k), vol = deviation / double.Sqrt(Years);
        if (!(vol > 0 && double.IsFinite(vol)))
            return OptionValue.Unavailable("the model has no vol at this strike and expiry");

        var (greeks, further) = AllGreeks(strike, type, exercise, premium, vol);
        var (status, reason) = Standing(strike);
        var (smileSlope, hedgeSlope) = VolSlopes(k, vol);
        return new()
        {
            Years = Years,
            Forward = Forward,
            Discount = premium == PremiumUnit.Cash ? Discount : 1,
            Iv = vol,
            Price = premium == PremiumUnit.Cash ? greeks.Price : greeks.Price / Forward,
            Delta = greeks.Delta,
            Gamma = greeks.Gamma,
            Vega = greeks.Vega,
            Theta = greeks.Theta,
            SpotDelta = greeks.Delta * ForwardPerSpot,
            SmileDelta = greeks.DeltaWith(smileSlope),
            HedgeDelta = greeks.DeltaWith(hedgeSlope),
            LocalVol = LocalVol(k, deviation),
            IvError = VolError(k, deviation),
            Vanna = further.Vanna,
            Volga = further.Volga,
            Charm = further.Charm,
            Rho = further.Rho,
            SpotGamma = greeks.Gamma * ForwardPerSpot * ForwardPerSpot,
            Status = status,
            Reason = reason,
        };
    }

    /// <summary>The call's and the put's cash values and chief Greeks, for much less work than <see cref="Value"/> of each.</summary>
    /// <returns>Null where the surface has no value.</returns>
    public StrikeGreeks? Greeks(double strike, ExerciseStyle exercise = ExerciseStyle.European, PremiumUnit premium = PremiumUnit.Cash)
    {
        double k = LogMoneyness(strike), vol = Deviation(k) / double.Sqrt(Years);
        if (!(HasCarry && vol > 0 && double.IsFinite(vol)))
            return null;

        var (smile, hedge) = VolSlopes(k, vol);
        return new(vol, Of(OptionType.Call), Of(OptionType.Put), smile, hedge);

        OptionGreeks Of(OptionType type) => exercise == ExerciseStyle.American
            ? AmericanGreeks.Of(type, strike, vol, PathFor(premium)).Greeks
            : Black.Greeks(type, Forward, strike, Years, vol, PathFor(premium).Discount);
    }

    /// <summary>
    /// <see cref="Greeks"/> for many strikes, many times quicker. American options share their work, and come out close to those of
    /// single strikes, but not to the last digit.
    /// </summary>
    /// <param name="strikes">Positive strikes. They are quickest in order.</param>
    /// <param name="greeks">Receives each strike's values, or null where the surface has none.</param>
    /// <param name="exercise">The options' style.</param>
    /// <param name="premium">What they are paid in.</param>
    public void ChainGreeks(
        ReadOnlySpan<double> strikes, Span<StrikeGreeks?> greeks, ExerciseStyle exercise = ExerciseStyle.European,
        PremiumUnit premium = PremiumUnit.Cash)
    {
        if (greeks.Length != strikes.Length)
            throw new ArgumentException($"The output must have a place for each of the {strikes.Length} strikes.");
        foreach (double strike in strikes)
            Guard.Positive(strike);

        greeks.Clear();
        for (int start = 0; start < strikes.Length && HasCarry; start += BatchLength)
        {
            int count = int.Min(BatchLength, strikes.Length - start);
            BatchGreeks(strikes.Slice(start, count), greeks.Slice(start, count), exercise, PathFor(premium));
        }
    }

    /// <summary>The European vol at which an option of this expiry is worth a price, such as its bid; null if there is none.</summary>
    public double? QuoteVol(in OptionContract option, double price)
    {
        var (strike, type, exercise, premium) = (option.Strike, option.Type, option.Exercise, option.Premium);
        double cash = premium == PremiumUnit.Cash ? price : price * Forward;
        double european = Black.ImpliedVol(type, Forward, strike, Years, cash, premium == PremiumUnit.Cash ? Discount : 1).Vol;
        if (!(european > 0) || exercise == ExerciseStyle.European)
            return european > 0 ? european : null;

        // Early exercise only adds value, so the vol is at most the European reading.
        var path = PathFor(premium);
        double Excess(double vol) => AmericanValuation.Price(type, strike, vol, path) - cash;
        double lowest = european / 20, highest = european * (1 + 1e-6);
        return Excess(lowest) < 0 && Brent.TryFindRoot(Excess, lowest, highest, 1e-7, 50, out double root) ? root : null;
    }

    /// <summary>European vols and call deltas for many strikes. A put's delta is the call's less <see cref="Discount"/>.</summary>
    /// <param name="strikes">Positive strikes, in any order.</param>
    /// <param name="vols">Receives the vols.</param>
    /// <param name="callDeltas">Receives the deltas in the forward at a fixed vol.</param>
    /// <param name="callSmileDeltas">Unless empty, receives those with the local vol held fixed.</param>
    public void Evaluate(ReadOnlySpan<double> strikes, Span<double> vols, Span<double> callDeltas, Span<double> callSmileDeltas = default)
    {
        if (vols.Length != strikes.Length || callDeltas.Length != strikes.Length
            || (!callSmileDeltas.IsEmpty && callSmileDeltas.Length != strikes.Length))
        {
            throw new ArgumentException($"Each output must have a place for each of the {strikes.Length} strikes.");
        }

        foreach (double strike in strikes)
            Guard.Positive(strike);

        Span<double> buffer = stackalloc double[int.Min(BatchLength, strikes.Length)];
        for (int start = 0; start < strikes.Length; start += BatchLength)
        {
            var k = buffer[..int.Min(BatchLength, strikes.Length - start)];
            var deviations = vols.Slice(start, k.Length);
            TensorPrimitives.Divide(strikes.Slice(start, k.Length), Forward, k);
            TensorPrimitives.Log(k, k);
            Smile.Deviations(k, deviations);
            Lanes.Run(new DeltaKernel(k, deviations, Discount, callDeltas.Slice(start, k.Length)), k.Length);
            for (int i = 0; i < k.Length && !callSmileDeltas.IsEmpty; i++)
            {
                double perLogVol = Discount * UnitBlack.Vega(k[i], deviations[i]) * deviations[i];
                callSmileDeltas[start + i] = callDeltas[start + i] + perLogVol * blend.ForwardResponse(k[i]);
            }

            TensorPrimitives.Divide(deviations, double.Sqrt(Years), deviations);
        }
    }

    /// <summary>vol × √years.</summary>
    internal double Deviation(double logMoneyness) => Smile.Deviation(logMoneyness);

    internal double LogMoneyness(double strike) => Payoff.LogMoneyness(Forward, Guard.Positive(strike));

    /// <summary>How far the vol at a strike can be trusted.</summary>
    internal (ValueStatus Status, string? Reason) Standing(double strike)
    {
        if (Surface.Standing is { Status: not ValueStatus.Ok } inherited)
            return inherited;

        double lowest = 0, highest = 0;
        foreach (var (slice, share) in blend.Parts)
        {
            if (slice.Reason is not null)
                return (ValueStatus.Degraded, slice.Reason);
            (lowest, highest) = (lowest + share * slice.LowestStrike, highest + share * slice.HighestStrike);
        }

        if (!blend.IsListed && blend.Parts.Length == 1)
            return (ValueStatus.Extrapolated, "beyond the quoted expiries");
        return strike >= lowest && strike <= highest ? (ValueStatus.Ok, null) : (ValueStatus.Extrapolated, "beyond the quoted strikes");
    }

    private void BatchGreeks(ReadOnlySpan<double> strikes, Span<StrikeGreeks?> greeks, ExerciseStyle exercise, in CarryPath path)
    {
        Span<double> ks = stackalloc double[strikes.Length], deviations = stackalloc double[strikes.Length];
        Span<int> places = stackalloc int[strikes.Length];
        for (int i = 0; i < strikes.Length; i++)
            ks[i] = Payoff.LogMoneyness(Forward, strikes[i]);
        Smile.Deviations(ks, deviations);

        int count = 0;
        double rootYears = double.Sqrt(Years);
        for (int i = 0; i < strikes.Length; i++)
        {
            if (deviations[i] / rootYears is > 0 and < double.PositiveInfinity)
                (ks[count], deviations[count], places[count++]) = (ks[i], deviations[i], i);
        }

        Span<OptionGreeks> calls = stackalloc OptionGreeks[count], puts = stackalloc OptionGreeks[count];
        BlackChain.Greeks(Forward, Years, path.Discount, ks[..count], deviations[..count], calls, puts);
        if (exercise == ExerciseStyle.American)
        {
            AmericanGreeks.AddPremiums(OptionType.Call, path, ks[..count], deviations[..count], calls);
            AmericanGreeks.AddPremiums(OptionType.Put, path, ks[..count], deviations[..count], puts);
        }

        for (int i = 0; i < count; i++)
        {
            double vol = deviations[i] / rootYears;
            var (smile, hedge) = VolSlopes(ks[i], vol);
            greeks[places[i]] = new(vol, calls[i], puts[i], smile, hedge);
        }
    }

    /// <summary>The vol's derivative in the forward at a fixed strike: with the local vol fixed, and as it has been seen to be.</summary>
    private (double Smile, double Hedge) VolSlopes(double k, double vol)
    {
        response ??= new SectionResponse(Surface.Response, blend, Years);
        return (vol * blend.ForwardResponse(k) / Forward, vol * response.At(k) / Forward);
    }

    private CarryPath PathFor(PremiumUnit premium) => premium == PremiumUnit.Cash ? Carry : Carry with { Discount = 1 };

    private double VolError(double k, double deviation) =>
        deviation / double.Sqrt(Years) * SectionUncertainty.Relative(blend, Surface, Expiry, k, deviation * deviation);

    private double LocalVol(double k, double deviation)
    {
        // An expiry with its own future shares no path with the others: its variance accrues from now.
        double rate = Surface.Terms.SeparateFutures
            ? deviation * deviation / Surface.Terms.Clock.Between(Surface.Time, Expiry)
            : Smile.VarianceRate(k, deviation);
        return double.Sqrt(LocalVolStep.Dupire(rate, Smile.DensityRatio(k, deviation)));
    }

    private (OptionGreeks, FurtherGreeks) AllGreeks(double strike, OptionType type, ExerciseStyle exercise, PremiumUnit premium, double vol)
    {
        var path = PathFor(premium);
        if (exercise == ExerciseStyle.American)
            return AmericanGreeks.Of(type, strike, vol, path, ForwardPerRate());
        var greeks = Black.Greeks(type, Forward, strike, Years, vol, path.Discount);
        return (greeks, Black.Further(greeks, Forward, strike, Years, vol, path.Discount, ForwardPerRate()));
    }

    /// <summary>At a fixed spot. A dividend grows only from its date, so the rate adds that much less to what it takes away.</summary>
    internal double ForwardPerRate()
    {
        double slope = Surface.Terms.SeparateFutures ? 0 : Forward * Years, growth = Carry.Dividends.Count == 0 ? 0 : Carry.Growth();
        for (int i = 0; i < Carry.Dividends.Count; i++)
            slope += Carry.Dividends[i].Amount * Carry.Dividends[i].Years * double.Exp(growth * (1 - Carry.Dividends[i].Years / Years));
        return slope;
    }

    /// <summary>discount × N(d1).</summary>
    private readonly ref struct DeltaKernel(ReadOnlySpan<double> k, ReadOnlySpan<double> deviations, double discount, Span<double> deltas)
        : ILaneKernel
    {
        private readonly ReadOnlySpan<double> k = k, deviations = deviations;
        private readonly Span<double> deltas = deltas;

        [MethodImpl(MethodImplOptions.NoInlining)]
        public void Apply<T>(int index)
            where T : struct, ILanes<T>
        {
            T deviation = T.Load(deviations, index);
            (Normal.Cdf(deviation * 0.5 - T.Load(k, index) / deviation) * discount).Store(deltas, index);
        }
    }
}
