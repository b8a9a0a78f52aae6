using StreamPricer.Math.Calibration;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Carry;

/// <summary>
/// From a chain's quotes and its terms to each expiry's forward, discount and spot: the spot, then each expiry's own rate, the smoothed
/// rates, and the forwards. It redoes only the expiries whose quotes changed, or whose carry has drifted by enough to matter.
/// </summary>
internal sealed class CarryStep(CalibrationSettings settings, RememberedBasis? remembered = null)
{
    private const int MaxRounds = 8;

    /// <summary>However little it moves the prices, a discount is not left off by more than this in rate.</summary>
    private const double HeldRate = 0.002;

    /// <summary>Nor is a forward, by more than this share of its error.</summary>
    private const double HeldShareOfError = 0.25;

    /// <summary>American quotes are read again when this share of the time to the next dividend or event has passed.</summary>
    private const double HeldShareOfWait = 0.01;

    /// <summary>A tenth of a basis point.</summary>
    private const int BorrowDecimals = 5;

    private const string AllWithdrawn = "every quote is withdrawn";
    private const string NoForward = "no forward: it takes a call and a put, another expiry that has them, or a spot";

    private readonly TermsAhead ahead = new();
    private readonly RateCurve rates = new(settings.Rates);
    private readonly ForwardCurve forwards = new(remembered);
    private ExpiryCarry[]? lastExpiries;
    private MarketTerms? lastTerms;
    private CarryGuess guess = CarryGuess.None;
    private QuotedCarry[] results = [];
    private double[] scratch = [];

    private Leeway Leeway => settings.Leeway;

    /// <summary>One result for each expiry, valid until the next call. Pass the same array while they are the same.</summary>
    public ReadOnlySpan<QuotedCarry> Fit(ExpiryCarry[] all, DateTimeOffset now, MarketTerms terms, CarryGuess guess)
    {
        bool isSearchedNow = guess != this.guess;
        if (isSearchedNow)
            Array.ForEach(all, static expiry => expiry.Restart());
        this.guess = guess;
        bool changed = all != lastExpiries, newTerms = !ReferenceEquals(terms, lastTerms), american = false;
        bool newCarry = terms.Dividends != lastTerms?.Dividends || terms.SeparateFutures != lastTerms.SeparateFutures;
        ahead.Of(lastTerms = terms, now);
        lastExpiries = all;
        foreach (var expiry in all)
        {
            Read(expiry, now, newTerms, newCarry);
            changed |= expiry.IsDirty;
            american |= expiry.IsDirty && expiry.Pairs.HasAmerican;
        }

        if (american && !terms.SeparateFutures)
            FindSpots(all, isSearchedNow);
        ImplyCarry(all, changed);
        BorrowForwards(all);
        return Results(all, changed);
    }

    /// <summary>In cash.</summary>
    private double ForwardLeeway(ExpiryCarry expiry) =>
        Leeway.IsNone ? 0 : Leeway.At(expiry.Source.Blur).ForForward * expiry.Pairs.TightestSpread;

    private bool DiscountHasDrifted(ExpiryCarry expiry)
    {
        double held = expiry.Pairs.InCoins ? 0
            : double.Min(Leeway.At(expiry.Source.Blur).Spreads * expiry.Pairs.FinestSpread, HeldRate * expiry.Market.Years);

        // The smile makes up for a discount that is off, but less so for the exercise values that it sets.
        if (expiry.Pairs.HasAmerican)
            held = double.MinNumber(held, 2 * ForwardLeeway(expiry) / expiry.Forward.Forward);
        return !(expiry.LogDiscount is { } standing && double.Abs(expiry.Market.LogDiscount - standing) <= held);
    }

    private void ImplyForward(ExpiryCarry expiry)
    {
        if (DiscountHasDrifted(expiry))
            (expiry.LogDiscount, expiry.Discount) = (expiry.Market.LogDiscount, double.Exp(expiry.Market.LogDiscount));
        var reading = ForwardReading.Of(expiry.Market, expiry.OwnRate, expiry.Discount);
        (expiry.OwnForward, expiry.OwnRate) = (reading, expiry.OwnRate with { Parity = reading.Parity });
        (expiry.Forward, expiry.IsDirty) = (reading.Alone ?? expiry.Forward, true);
    }

    private QuotedCarry ResultOf(ExpiryCarry expiry)
    {
        var (forward, error, doubt) = expiry.Forward;
        if (forward == 0)
            return new QuotedCarry(default, false, 0, 0, null, expiry.Pairs.LiveQuotes == 0 ? AllWithdrawn : NoForward);
        double tolerance = double.Min(HeldShareOfError * error * forward, ForwardLeeway(expiry));
        return new QuotedCarry(expiry.Market.PathTo(forward, expiry.Discount), expiry.Pairs.HasAmerican, error, tolerance, doubt, null);
    }

    private void Read(ExpiryCarry expiry, DateTimeOffset now, bool newTerms, bool newCarry)
    {
        double years = DayCount.Years(now, expiry.Source.Expiry);
        var (rate, borrow) = guess.At(expiry.Source.Expiry);
        rate = rates.IsConfigured ? rates.At(years) : expiry.LogDiscount is null ? rate : expiry.Market.Rate;
        expiry.Market = new(expiry.Source, expiry.Pairs, ahead, years, rate, expiry.Market.Spot)
        {
            Borrow = borrow,
            IsSearched = guess.IsKnown,
        };

        double wait = ahead.NextWithin(years), waited = expiry.Wait;
        expiry.HasNewTerms = expiry.Pairs.HasAmerican
            && (newTerms || !(double.Abs(wait - waited) <= Leeway.Share * HeldShareOfWait * waited));
        expiry.IsDirty = !PairsStand(expiry) || expiry.HasNewTerms || newCarry;
        if (!expiry.IsDirty)
            return;
        expiry.ReadAt = (expiry.Source.Version, expiry.Source.Travel, expiry.Source.Spot);
        expiry.Wait = expiry.HasNewTerms || !expiry.Pairs.HasAmerican ? wait : waited;
        if (expiry.HasNewTerms || Leeway.IsNone)
            expiry.American?.Parity.Anchors.Clear();
        expiry.Pairs.Read(expiry.Source);
    }

    /// <summary>Whether the quotes are as they were read, or have moved too little to matter.</summary>
    private bool PairsStand(ExpiryCarry expiry)
    {
        var (source, read) = (expiry.Source, expiry.ReadAt);
        return source.Spot == read.Spot && (source.Version == read.Version || source.IsCalmSince(read.Travel, Leeway));
    }

    private void FindSpots(ReadOnlySpan<ExpiryCarry> all, bool isSearchedNow)
    {
        var found = ImpliedSpot.Of(all, guess, isSearchedNow);
        foreach (var expiry in all)
        {
            double? spot = found.AsOf(expiry.Source);
            expiry.IsDirty |= expiry.Pairs.HasAmerican && double.Abs(spot - expiry.Market.Spot ?? 0) > ForwardLeeway(expiry);
            if (expiry.IsDirty)
                expiry.Market = expiry.Market with { Spot = spot };
        }
    }

    /// <summary>Each expiry's own rate, then the smoothed curve, then each forward; again while early exercise has not settled.</summary>
    private void ImplyCarry(ReadOnlySpan<ExpiryCarry> all, bool changed)
    {
        bool settled = false;
        for (int round = 0; round < MaxRounds && !settled; round++)
        {
            if ((changed |= ImplyOwnRates(all, round == 0)) && !rates.IsConfigured)
            {
                var smooth = rates.Smooth(all);
                for (int i = 0; i < all.Length; i++)
                    all[i].Market = all[i].Market with { Rate = smooth[i] };
            }

            settled = true;
            foreach (var expiry in all)
            {
                if (!expiry.IsDirty && !DiscountHasDrifted(expiry))
                    continue;
                ImplyForward(expiry);
                settled &= expiry.OwnRate.IsSettled;
            }
        }
    }

    /// <returns>Whether any expiry needed it.</returns>
    private bool ImplyOwnRates(ReadOnlySpan<ExpiryCarry> all, bool isFirstRound)
    {
        var earlier = Belief.Of(0, RateCurve.PriorError);
        (double Forward, double Years) first = (double.NaN, 0);
        bool any = false;
        foreach (var expiry in all)
        {
            if (isFirstRound ? expiry.IsDirty : !expiry.OwnRate.IsSettled)
            {
                if (expiry.LogDiscount is null && !rates.IsConfigured && !guess.IsKnown)
                    expiry.Market = expiry.Market with { Rate = double.Clamp(earlier.Mean, -RateCurve.MaxRate, RateCurve.MaxRate) };
                bool rateIsKnown = rates.IsConfigured || expiry.Pairs.InCoins;
                var american = expiry.Pairs.HasAmerican && !expiry.Pairs.All.IsEmpty ? expiry.American ??= new() : null;
                var reading = RateReading.Of(expiry.Market, rateIsKnown, american);
                expiry.OwnRate = rateIsKnown || ahead.SeparateFutures ? reading : reading.WithHint(expiry.Market, first);
                any = true;
            }

            earlier += expiry.OwnRate.Rate;
            if (double.IsNaN(first.Forward) && expiry.OwnRate.RoughForward > 0)
                first = (expiry.OwnRate.RoughForward, expiry.Market.Years);
        }

        return any;
    }

    /// <summary>Takes the forwards found with the help of other expiries or the spot, unless the standing ones are as good.</summary>
    private void BorrowForwards(ReadOnlySpan<ExpiryCarry> all)
    {
        var filled = forwards.Fill(all, ahead.SeparateFutures);
        for (int i = 0; i < filled.Length; i++)
        {
            var (expiry, fresh) = (all[i], filled[i]);
            double standing = expiry.Forward.Forward;
            expiry.IsDirty |= !(double.Abs(fresh.Forward - standing) <= Leeway.Spreads * fresh.Error * fresh.Forward)
                || (fresh.Forward == 0) != (standing == 0);
            expiry.Forward = expiry.IsDirty ? fresh : fresh with { Forward = standing };
        }
    }

    private Span<QuotedCarry> Results(ReadOnlySpan<ExpiryCarry> all, bool changed)
    {
        var found = Buffers.Take(ref results, all.Length);
        foreach (var expiry in all)
        {
            changed |= expiry.IsDirty;
            if (expiry.IsDirty)
                (expiry.Result, expiry.Forgone) = (ResultOf(expiry), BorrowCurve.Forgone(expiry));
        }

        if (changed && !all.IsEmpty)
            Review(all);
        for (int i = 0; i < all.Length; i++)
        {
            var change = all[i].HasNewTerms ? CarryChange.Terms : all[i].IsDirty ? CarryChange.Quotes : CarryChange.None;
            found[i] = all[i].Result with { Change = change };
        }

        return found;
    }

    /// <summary>Adds what takes all the expiries to say: each one's borrow, and whether its carry can be believed.</summary>
    private void Review(ReadOnlySpan<ExpiryCarry> all)
    {
        var curve = BorrowCurve.Of(all);
        double middle = CarryDoubts.MiddleRate(all, Buffers.Take(ref scratch, all.Length));
        foreach (var expiry in all)
        {
            var borrow = curve?.At(expiry);
            expiry.Result = expiry.Result with
            {
                ForwardError = expiry.Forward.Error,
                Borrow = borrow is { } known ? double.Round(known.Mean, BorrowDecimals) + 0 : null,
                Doubt = expiry.Forward.Doubt
                    ?? (rates.IsConfigured ? null : CarryDoubts.OfRate(expiry, middle))
                    ?? (borrow is null ? null : CarryDoubts.OfBorrow(expiry, borrow.Value)),
            };
        }
    }
}
