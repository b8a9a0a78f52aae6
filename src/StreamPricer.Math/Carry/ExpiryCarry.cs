using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Inversion;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>What <see cref="QuoteInverter"/> knows of one expiry's carry, kept from update to update.</summary>
internal sealed class ExpiryCarry(ExpiryQuotes source, DividendSchedule dividends, bool isFuture)
{
    /// <summary>A forward less certain than this takes help from the other expiries, and is in doubt if it stays so.</summary>
    public const double LooseError = 0.01;

    /// <summary>Fewer agreeing pairs than this may all be wrong, so the wings are asked too.</summary>
    private const int FewPairs = 3;

    /// <summary>A carry stands until it is off by this share of the finest spread, or by this much in rate.</summary>
    private const double HeldShareOfSpread = 0.1;
    private const double HeldRate = 0.002;

    private const double HintYieldError = 0.03;
    private const double HintSpotError = 0.004;
    private const double MaxLogDiscount = 10;

    private const string Disagreement = "most calls and puts disagree on the forward";
    private const string UnlistedDividend = "no even yield fits the quotes: a cash dividend may be missing from the configuration";

    private long readVersion = -1;
    private double logDiscount = double.NaN;
    private bool scattered;
    private AmericanTrial? american;

    public ExpiryQuotes Source { get; } = source;

    public ExpiryVols Vols { get; } = new(source);

    public ParityPairs Pairs { get; } = new();

    public InvertedQuotes Inverted { get; } = new();

    public double Years { get; set; }

    /// <summary>Whether the quotes or the carry have changed since the bands were made.</summary>
    public bool IsDirty { get; set; }

    /// <summary>The zero rate that this expiry's quotes alone imply.</summary>
    public Belief OwnRate { get; private set; }

    /// <summary>The zero rate, once the other expiries or the configuration have had their say.</summary>
    public double Rate { get; set; }

    /// <summary>Whether no discount has been set yet.</summary>
    public bool IsNew => double.IsNaN(logDiscount);

    public double Discount { get; private set; } = 1;

    /// <summary>The last fit to the pairs, if it is usable.</summary>
    public ParityFit? Parity { get; private set; }

    public int Agreeing => Parity?.Agreeing ?? 0;

    /// <summary>The forward before the rates are smoothed, where they are implied; else NaN.</summary>
    public double RoughForward { get; private set; } = double.NaN;

    /// <summary>The log forward that this expiry's quotes alone imply.</summary>
    public Belief OwnForward { get; private set; }

    /// <summary>Whether parity sets the forward, so that the other expiries have no say in it.</summary>
    public bool StandsAlone { get; private set; }

    /// <summary>0 while there is none.</summary>
    public double Forward { get; private set; }

    /// <summary>The spot that American quotes are read with, if one is known.</summary>
    public double? Spot { get; set; }

    /// <summary>Whether the early-exercise premiums that the forward was found with still hold at that forward.</summary>
    public bool IsSettled => !HasAmericanPairs || Parity is not { } fit || american!.Parity.Covers(fit.Line);

    public double LogDiscountAtRate => Pairs.InCoins ? 0 : double.Clamp(-Rate * Years, -MaxLogDiscount, MaxLogDiscount);

    /// <summary>Whether the discount has drifted from the rate by enough to matter.</summary>
    public bool DiscountHasDrifted => !(double.Abs(LogDiscountAtRate - logDiscount) <= HeldLogDiscount);

    /// <summary>The years to the next dividend, if one matters to early exercise; else 0.</summary>
    public double DividendWait => Pairs.HasAmerican ? dividends.NextWithin(Years) : 0;

    public double DividendsOwed => dividends.PresentValue(Years, Rate);

    private double HeldLogDiscount => Pairs.InCoins ? 0 : double.Min(HeldShareOfSpread * Pairs.FinestSpread, HeldRate * Years);

    private bool HasAmericanPairs => Pairs.HasAmerican && !Pairs.All.IsEmpty;

    private Span<ParityPair> FittedPairs => HasAmericanPairs ? american!.Parity.Pairs : Pairs.All;

    /// <summary>The way to a forward for this expiry's American options. With no spot, the yield is taken for zero.</summary>
    public CarryPath PathTo(double forward, double discount, double? spot = null)
    {
        // No dividend or borrow sets a spot further than this from its prepaid forward.
        double reach = double.Exp(double.Min(0.25 + Years, 3));
        double carried = forward * discount + dividends.PresentValue(Years, -double.Log(discount) / Years);
        double start = isFuture ? forward : double.Clamp(spot ?? Spot ?? carried, carried / reach, carried * reach);
        return new CarryPath(Years, forward, discount, start, dividends.Coming);
    }

    /// <summary>Reads the quotes if they have changed.</summary>
    public bool Read(TimeSpan halfLife)
    {
        if (readVersion == Source.Version && Inverted.Suit(DividendWait))
            return false;
        readVersion = Source.Version;
        Pairs.Read(Source, halfLife);
        return IsDirty = true;
    }

    /// <summary>Fits forward and discount to the pairs, for <see cref="OwnRate"/>.</summary>
    /// <param name="rateIsKnown">Whether <see cref="Rate"/> is configured.</param>
    /// <param name="premiums">Working space, for American quotes.</param>
    /// <param name="first">The first of the earlier expiries that has a <see cref="RoughForward"/>.</param>
    public void ImplyRate(bool rateIsKnown, Lazy<NetPremiums> premiums, ExpiryCarry? first)
    {
        FitPairs(rateIsKnown || Pairs.InCoins, premiums);
        if (!rateIsKnown && !isFuture && !Pairs.InCoins)
            HintRate(first);
    }

    private void FitPairs(bool held, Lazy<NetPremiums> premiums)
    {
        (Parity, OwnRate) = (null, default);
        if (Pairs.All.IsEmpty)
            return;

        double discount = double.Exp(LogDiscountAtRate);
        var trial = new ParityLine(Pairs.PrepaidNearTheMoney(discount), discount);
        if (Pairs.HasAmerican)
        {
            american ??= new AmericanTrial(this, isFuture ? SpotRole.Future : SpotRole.Held);
            trial = american.Linearize(trial, held, premiums.Value);
            if (!trial.IsSound)
                return;
        }

        var start = ParityConsensus.Find(FittedPairs, Pairs.Money, trial, held ? 0 : RateCurve.MaxRate * Years, out scattered);
        var fit = ParityFit.Solve(FittedPairs, start, held ? 0 : start.Discount * RateCurve.PriorError * Years);
        if (!fit.IsUsable)
            return;

        Parity = fit;
        double perRate = fit.Line.Discount * Years;
        var change = new Belief(fit.DiscountPrecision * perRate * perRate, -fit.DiscountPull * perRate);
        var own = change.Shifted(-double.Log(fit.Line.Discount) / Years);
        if (!held && fit.Agreeing > 1 && own.Precision is > 1e-6 and < 1e30 && double.IsFinite(own.Weighted))
            OwnRate = own;
    }

    /// <summary>
    /// With no slope to go by, the forward's lead over the spot hints at the rate, but for a yield and a stale spot.
    /// With no spot either, its lead over the first expiry's forward does.
    /// </summary>
    private void HintRate(ExpiryCarry? first)
    {
        RoughForward = Parity?.Line.Forward ?? double.Exp(WingJoin.LogForward(this, double.Exp(LogDiscountAtRate)).Mean);
        var (level, since) = Source.ReferenceSpot is { } spot ? (spot, 0) : (first?.RoughForward ?? double.NaN, first?.Years ?? 0);
        double owed = dividends.PresentValue(Years, 0) - dividends.PresentValue(since, 0);
        double rate = double.Log(RoughForward / (level - owed)) / (Years - since);
        if (!OwnRate.IsKnown && double.Abs(rate) < RateCurve.MaxRate)
            OwnRate = Belief.Of(rate, double.Hypot(HintYieldError, HintSpotError / (Years - since)));
    }

    /// <summary>Takes the discount from <see cref="Rate"/>, and finds the forward that the expiry's own quotes then imply.</summary>
    public void ImplyForward()
    {
        if (DiscountHasDrifted)
            Discount = double.Exp(logDiscount = LogDiscountAtRate);
        (OwnForward, StandsAlone, IsDirty) = (default, false, true);
        if (Parity is { } before && before.Refit(FittedPairs, Discount) is { IsUsable: true } fit)
        {
            Parity = fit;
            OwnForward = Belief.Of(double.Log(fit.Line.Forward), double.Max(fit.ForwardError, 1e-12));
            StandsAlone = true;
            if (HasAmericanPairs)
                american!.Remember(fit.Line);
        }

        if (!StandsAlone || Agreeing < FewPairs)
            ConsultWings();
        StandsAlone &= OwnForward.Variance < LooseError * LooseError;
        if (!StandsAlone)
            return;

        Forward = Parity!.Value.Line.Forward;
        Vols.ForwardError = Parity.Value.ForwardError;
        Vols.Doubt = HasAmericanPairs && american!.SuspectsDividend(Parity.Value, scattered) ? UnlistedDividend
            : scattered || 3 * Agreeing <= FittedPairs.Length ? Disagreement
            : null;
    }

    /// <summary>Takes a forward found with the help of other expiries or the spot, unless the standing one is as good.</summary>
    public void Borrow(double forward, double error, string? doubt)
    {
        (Vols.ForwardError, Vols.Doubt) = (error, doubt);
        if (IsDirty || !(double.Abs(forward - Forward) <= HeldShareOfSpread * error * forward) || (forward == 0) != (Forward == 0))
            (Forward, IsDirty) = (forward, true);
    }

    private void ConsultWings()
    {
        var joined = WingJoin.LogForward(this, Discount);
        if (!joined.IsKnown)
            return;

        double gap = OwnForward.Mean - joined.Mean;
        if (!StandsAlone || (joined.Variance < 1e-4 && gap * gap > 25 * (OwnForward.Variance + joined.Variance)))
            (OwnForward, StandsAlone) = (joined, false);
        else if (joined.Variance < OwnForward.Variance / 4)
            (OwnForward, StandsAlone) = (OwnForward + joined, false);
    }
}
