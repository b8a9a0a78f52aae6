using System.Buffers;
using System.Collections.ObjectModel;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics.Simd;
using StreamPricer.Math.Smiles;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Calibration;

/// <summary>A fitted smile held against every quote of its expiry, whatever the model.</summary>
/// <param name="Fitted">The smile, with its outliers and its full uncertainty.</param>
/// <param name="Quotes">See <see cref="FitQuality"/>.</param>
/// <param name="Inside">See <see cref="FitQuality"/>.</param>
/// <param name="DeviationRmse">The error against the mids, in vol × √years.</param>
/// <param name="Doubt">Why the fit is too poor to call ok, if it is.</param>
internal readonly record struct FitScore(FittedSmile Fitted, int Quotes, int Inside, double DeviationRmse, string? Doubt)
{
    /// <summary>A slice is degraded if it meets fewer than this share of the quotes that lead at their strikes.</summary>
    private const double LeastShareMet = 0.75;

    /// <summary>
    /// Neighbours that are all missed by this share of the vol, on the same side, bear each other out: the fault is then the smile's.
    /// A slice is degraded if such a run has two quotes or more, and a tenth of those that lead.
    /// </summary>
    private const double GrossMiss = 0.01, LongestRunShare = 0.1;

    private static readonly double[] ForwardErrorFade =
        [.. Enumerable.Range(0, SmileErrors.Count).Select(i => double.Exp(double.Abs(SmileGrid.NodeU(SmileErrors.NodeOf(i)))))];

    [ThreadStatic]
    private static List<Outlier>? foundOutliers;

    /// <summary>Has bit i if the smile misses a quote whose place is i, modulo 64.</summary>
    private ulong MissedPlaces { get; init; }

    public bool MeetsAll => Inside == Quotes && Fitted.Outliers.Count == 0;

    /// <param name="result">The smile.</param>
    /// <param name="targets">What it was fitted to.</param>
    /// <param name="vols">The quotes behind those.</param>
    public static FitScore Of(SmileResult result, QuoteTargets targets, ExpiryVols vols)
    {
        var quotes = vols.Source.Quotes;
        var bands = vols.Bands;
        double[] rented = ArrayPool<double>.Shared.Rent(2 * bands.Length);
        int strikes = 0;
        foreach (ref readonly var band in bands)
        {
            if (strikes == 0 || rented[strikes - 1] != band.LogMoneyness)
                rented[strikes++] = band.LogMoneyness;
        }

        var deviations = rented.AsSpan(strikes, strikes);
        result.Smile.Table.LogDeviations(rented.AsSpan(0, strikes), deviations);
        TensorPrimitives.Exp(deviations, deviations);

        (foundOutliers ??= []).Clear();
        var misses = new Misses(targets, result.Slack, foundOutliers);
        var roles = targets.Roles;
        ReadOnlySpan<int> held = CollectionsMarshal.AsSpan(vols.Source.Held);
        int inside = 0, mids = 0, lowest = -1, highest = -1;
        double errorSquares = 0;
        ulong missed = 0;
        for (int i = 0, strike = 0; i < bands.Length; i++)
        {
            ref readonly var band = ref bands[i];
            strike += rented[strike] == band.LogMoneyness ? 0 : 1;
            var (role, deviation) = (roles[i], deviations[strike]);
            bool isHeld = held.Contains(i);
            if (band.Holds(deviation) && !isHeld)
            {
                inside += role.Has(QuoteRole.TwoSided) ? 1 : 0;
            }
            else
            {
                missed |= 1UL << i;
                if (!misses.Keep(quotes[i], band, role, deviation, strike, isHeld))
                    continue;
            }

            if (!role.Has(QuoteRole.Pins))
                continue;
            double error = deviation - (band.Low + band.High) / 2;
            (errorSquares, lowest, highest) = (errorSquares + error * error, mids++ == 0 ? i : lowest, i);
        }

        ArrayPool<double>.Shared.Return(rented);

        WidenErrors(result, vols.ForwardError, double.Hypot(vols.Source.Unrest, mids == 0 ? 0 : double.Sqrt(misses.Squares / mids)));
        var outliers = foundOutliers.Count == 0 ? ReadOnlyCollection<Outlier>.Empty : Array.AsReadOnly(foundOutliers.ToArray());
        var (lowestStrike, highestStrike) = mids == 0 ? default : (quotes[lowest].Contract.Strike, quotes[highest].Contract.Strike);
        var fitted = new FittedSmile(result.Smile, result.Errors, lowestStrike, highestStrike, outliers);
        int leaders = QuoteRoles.Count(roles, QuoteRole.Leads), met = leaders - misses.Leaders;
        string? doubt = BelowZero.IsPriced(quotes, vols.Forward) ? "the puts price an underlying below zero, which no Black vol can"
            : met < LeastShareMet * leaders - 1 ? $"the smile meets only {met} of {leaders} quotes"
            : misses.Longest.Length >= double.Max(2, LongestRunShare * leaders) ? misses.Longest.Describe()
            : null;
        return new(fitted, inside + misses.KeptTwoSided, inside, mids == 0 ? 0 : double.Sqrt(errorSquares / mids), doubt)
        {
            MissedPlaces = missed,
        };
    }

    /// <summary>Whether the smile met the quotes at some places when it was scored, and meets their new bands too.</summary>
    public bool StillMeets(ReadOnlySpan<VolBand> bands, ReadOnlySpan<int> places)
    {
        foreach (int place in places)
        {
            if ((MissedPlaces >> place & 1) != 0
                || !bands[place].Holds(double.Exp(Fitted.Smile.Table.At(bands[place].LogMoneyness).LogDeviation)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds what the forward's own error and the model's misses say, and rounds up to keep the message short.</summary>
    private static void WidenErrors(SmileResult result, double forwardError, double miss)
    {
        for (int i = 0; i < SmileErrors.Count; i++)
        {
            // A forward that is off moves an option's vol by delta over vega, which fades in the wings.
            double fromForward = forwardError * 1.25 / (result.Smile.Table.Scale * ForwardErrorFade[i]);
            double error = double.Sqrt(result.Errors[i] * result.Errors[i] + fromForward * fromForward + miss * miss);
            result.Errors[i] = error < 10 ? double.Ceiling(error * 1e6) / 1e6 : 10;
        }
    }

    /// <summary>Neighbouring strikes whose quotes lie on one side of the smile, and the last one's place among the strikes.</summary>
    private readonly record struct MissedRun(int Length, int LastPlace, double From, double To, bool IsAbove)
    {
        public MissedRun With(int place, double strike, bool isAbove) => Length > 0 && isAbove == IsAbove && place <= LastPlace + 1
            ? this with { Length = Length + place - LastPlace, LastPlace = place, To = strike }
            : new(1, place, strike, strike, isAbove);

        public string Describe() => FormattableString.Invariant(
            $"the quotes from strike {From:G6} to {To:G6} are all too {(IsAbove ? "dear" : "cheap")} for the smile to price");
    }

    /// <summary>The quotes that the smile is not inside.</summary>
    private struct Misses(QuoteTargets targets, double slack, List<Outlier> outliers)
    {
        public int Leaders, KeptTwoSided;

        /// <summary>Of the pinning quotes that were kept, in logs.</summary>
        public double Squares;

        public MissedRun Longest;

        private MissedRun run;

        /// <returns>Whether the quote was fitted, and not left out.</returns>
        public bool Keep(in OptionQuote quote, in VolBand band, QuoteRole role, double deviation, int strike, bool isHeld)
        {
            if (band.Fault == BandFault.Withdrawn)
                return false;

            double miss = double.Abs(double.Log(deviation / (deviation < band.Low ? band.Low : band.High)));
            double half = targets.HalfOf<Scalar>(double.Log(band.High / band.Low)).Value;
            string? reason = band.Fault != BandFault.None ? Describe(band.Fault)
                : isHeld ? "leapt while its neighbours stood"
                : role.Has(QuoteRole.BreaksParity) ? "breaks put-call parity"
                : miss > QuoteTargets.OutlierDistance * half * slack ? "far from its neighbours"
                : null;

            if (role.Has(QuoteRole.Pins) && miss > GrossMiss && !isHeld)
            {
                run = run.With(strike, quote.Contract.Strike, isAbove: deviation < band.Low);
                Longest = run.Length > Longest.Length ? run : Longest;
            }

            // A locked quote cannot be met exactly, so it is met by coming close.
            bool isMet = reason is null && role.Has(QuoteRole.Locked) && miss < half;
            Leaders += role.Has(QuoteRole.Leads) && !isMet ? 1 : 0;
            if (reason is not null)
            {
                outliers.Add(new(quote.Contract.Strike, quote.Contract.Type, reason));
                return false;
            }

            KeptTwoSided += role.Has(QuoteRole.TwoSided) ? 1 : 0;
            Squares += role.Has(QuoteRole.Pins) ? miss * miss : 0;
            return true;
        }

        private static string Describe(BandFault fault) => fault switch
        {
            BandFault.Crossed => "crossed",
            BandFault.AskBelowIntrinsic => "ask below intrinsic value",
            BandFault.BidAboveMaximum => "bid above the most it can be worth",
            _ => "has no vol",
        };
    }
}
