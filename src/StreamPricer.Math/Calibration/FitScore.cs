using System.Buffers;
using System.Collections.ObjectModel;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using StreamPricer.Math.Carry;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Simd;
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

    private static readonly double[] ForwardErrorFade =
        [.. Enumerable.Range(0, SmileErrors.Count).Select(i => double.Exp(double.Abs(SmileGrid.NodeU(SmileErrors.NodeOf(i)))))];

    [ThreadStatic]
    private static List<Outlier>? foundOutliers;

    public static FitScore Of(ExpiryFit fit, ReadOnlySpan<OptionQuote> quotes, ReadOnlySpan<VolBand> bands, double forwardError)
    {
        var result = fit.Result!.Value;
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
        var tally = new Tally(fit.Targets, result.Slack, foundOutliers);
        var roles = fit.Targets.Roles;
        for (int i = 0, strike = 0; i < bands.Length; i++)
        {
            strike += rented[strike] == bands[i].LogMoneyness ? 0 : 1;
            tally.Add(quotes[i], bands[i], roles[i], deviations[strike]);
        }

        ArrayPool<double>.Shared.Return(rented);

        WidenErrors(result, forwardError, tally.Mids == 0 ? 0 : double.Sqrt(tally.MissSquares / tally.Mids));
        var outliers = foundOutliers.Count == 0 ? ReadOnlyCollection<Outlier>.Empty : Array.AsReadOnly(foundOutliers.ToArray());
        double lowest = double.Min(tally.LowestStrike, tally.HighestStrike);
        var fitted = new FittedSmile(result.Smile, result.Errors, lowest, tally.HighestStrike, outliers);
        string? doubt = tally.Met < LeastShareMet * tally.Leaders - 1
            ? $"the smile meets only {tally.Met} of {tally.Leaders} quotes"
            : null;
        return new(fitted, tally.Quotes, tally.Inside, tally.Mids == 0 ? 0 : double.Sqrt(tally.ErrorSquares / tally.Mids), doubt);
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

    private struct Tally(QuoteTargets targets, double slack, List<Outlier> outliers)
    {
        public int Quotes, Inside, Mids, Leaders, Met;
        public double ErrorSquares, MissSquares, LowestStrike = double.PositiveInfinity, HighestStrike;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(in OptionQuote quote, in VolBand band, QuoteRole role, double deviation)
        {
            int leads = role.HasFlag(QuoteRole.Leads) ? 1 : 0, twoSided = role.HasFlag(QuoteRole.TwoSided) ? 1 : 0;
            Leaders += leads;
            if (band.Fault == BandFault.None && deviation >= band.Low && deviation <= band.High)
                (Met, Inside) = (Met + leads, Inside + twoSided);
            else if (!KeepMiss(quote, band, role, deviation))
                return;

            Quotes += twoSided;
            if (!role.HasFlag(QuoteRole.Pins))
                return;
            double error = deviation - (band.Low + band.High) / 2;
            (Mids, ErrorSquares) = (Mids + 1, ErrorSquares + error * error);
            (LowestStrike, HighestStrike) = (double.MinNative(LowestStrike, quote.Contract.Strike), quote.Contract.Strike);
        }

        /// <returns>Whether the quote was fitted, and not left out.</returns>
        private bool KeepMiss(in OptionQuote quote, in VolBand band, QuoteRole role, double deviation)
        {
            if (band.Fault == BandFault.Withdrawn)
                return false;

            double miss = double.Abs(double.Log(deviation / (deviation < band.Low ? band.Low : band.High)));
            double half = targets.HalfOf<Scalar>(double.Log(band.High / band.Low)).Value;
            string? reason = band.Fault != BandFault.None ? Describe(band.Fault)
                : role.HasFlag(QuoteRole.BreaksParity) ? "breaks put-call parity"
                : miss > QuoteTargets.OutlierDistance * half * slack ? "far from its neighbours"
                : null;
            if (reason is not null)
            {
                outliers.Add(new(quote.Contract.Strike, quote.Contract.Type, reason));
                return false;
            }

            // A locked quote cannot be met exactly, so it is met by coming close.
            Met += role.HasFlag(QuoteRole.Leads) && band.Low == band.High && miss < half ? 1 : 0;
            MissSquares += role.HasFlag(QuoteRole.Pins) ? miss * miss : 0;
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
