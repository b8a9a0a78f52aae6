using StreamPricer.Math.Carry.Lumps;
using StreamPricer.Math.Terms;

namespace StreamPricer.Math.Carry.ImpliedTerms;

/// <summary>The carries from which a <see cref="DividendSearch"/> sets out.</summary>
internal sealed class SearchStarts(TermsQuestion question, PairSample[] samples, double? quotedSpot)
{
    /// <summary>Where the forwards give no hint, rates start here: between the nil and the 5% that they have mostly been.</summary>
    private const double FirstRate = 0.025;

    /// <summary>The configured dividends and no others, with the spot, rate and borrow that the near forwards suggest.</summary>
    /// <param name="rates">The configured ones, if any.</param>
    /// <param name="isDear">Whether all that the forwards lack is taken for borrow, and not only what every gap lacks.</param>
    public CarryModel FirstModel(RateCurve rates, bool isDear)
    {
        // Most stocks cost next to nothing to borrow, so where no dividend falls their forwards grow at the rate.
        double[] growths =
        [
            .. samples.Skip(1).Zip(samples, (later, earlier) => (Level(later) - Level(earlier)) / (later.Years - earlier.Years)).Order(),
        ];
        double rate = growths.Length > 2 && growths[2 * growths.Length / 3] is > -FirstRate and < 4 * FirstRate and var growth
            ? double.Max(growth, 0)
            : isDear ? double.Max((Level(samples[^1]) - Level(samples[0])) / samples[^1].Years, 0) : FirstRate;
        double[] zeros = [.. samples.Select(sample => rates.IsConfigured ? rates.At(sample.Years) : rate)];
        var ahead = new TermsAhead().Of(question.Configured, question.Now);
        double[] logs =
        [
            .. samples.Select((sample, i) => double.Log(
                (sample.PlainForward * double.Exp(-zeros[i] * sample.Years)
                    + ahead.DividendValue(sample.Years, zeros[i])) / sample.SpotShare)),
        ];
        double[] yields = [.. samples.Skip(1).Take(3).Select((sample, i) => (logs[i] - logs[i + 1]) / (sample.Years - samples[i].Years))];
        double whole = yields.Length > 0 ? (logs[0] - logs[^1]) / (samples[^1].Years - samples[0].Years)
            : (double.Log(quotedSpot ?? double.Exp(logs[0])) - logs[0]) / samples[0].Years;
        double borrow = isDear ? double.Clamp(whole, -FirstRate, 2) : yields.Length < 2 ? 0 : double.Clamp(yields.Min(), 0, 2);
        Lump[] given =
        [
            .. from dividend in ahead.Dividends
               let gap = Array.FindIndex(samples, sample => sample.Years >= dividend.Years)
               where gap >= 0
               select new Lump(gap, dividend.Years, dividend.Years, dividend.Years, dividend.Amount, 0, null),
        ];
        double logSpot = logs[0] + borrow * samples[0].Years;
        return new CarryModel(double.Exp(logSpot), zeros, [.. samples.Select(sample => borrow * sample.Years)], given) { IsDear = isDear };

        static double Level(PairSample sample) => double.Log(sample.PlainForward / sample.SpotShare);
    }

    /// <summary>
    /// A start with a dividend before the first expiry, if the spot stands above the first forward: the quoted spot, or the one at which
    /// the deepest calls would be worth their exercise.
    /// </summary>
    public Trial? DividendSoon(Trial found)
    {
        var (model, first) = (found.Model, samples[0]);
        if (!question.SeeksDividends || !(first.IsAmerican || question.Expected.Count > 0) || found.Misses is not [var misses, ..]
            || Yields.ClosedUntil(question) > 0 || model.Dividends is [{ Gap: 0 }, ..])
        {
            return null;
        }

        var deepest = first.Pairs[0];
        double prepaid = model.Spot * double.Exp(-model.TermsOf(0, first).Forgone), borrow = double.Max(0, LaterBorrow(model));
        double unpaid = prepaid * double.Exp(borrow * first.Years), least = Yields.LeastDividend * model.Spot;
        double exercised = misses.IsPoor ? (deepest.Strike + deepest.Call.Bid) / first.SpotShare : 0;
        double spot = quotedSpot - unpaid > least && quotedSpot < 2 * unpaid ? quotedSpot.Value : exercised;
        if (!(spot - unpaid > least && spot < 2 * unpaid))
            return null;

        var soon = new Lump(0, first.Years / 2, 0, first.Years, spot - unpaid, 0, null);
        double[] borrows = [.. samples.Select(sample => borrow * sample.Years)];
        return new Trial(new CarryModel(spot, model.Rates, borrows, [soon, .. model.Dividends]), found.Terms) { PaysSoon = true };
    }

    /// <summary>
    /// Whether the dividend before the first expiry is one that was seen between two expiries, before the earlier one settled.
    /// </summary>
    public bool WasExpected(CarryModel model) => model.Dividends is [{ Gap: 0 } soon, ..] && question.Expected.Any(
        seen => seen.Latest > question.Now && seen.Earliest < samples[0].Expiry && double.Abs(soon.Size / seen.Amount - 1) < 0.25);

    private double LaterBorrow(CarryModel model) =>
        samples.Length < 2 ? 0 : (model.Borrows[^1] - model.Borrows[0]) / (samples[^1].Years - samples[0].Years);
}
