using StreamPricer.Math.Calibration.Memory;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Terms;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration.Learning;

/// <summary>What an underlying's past surfaces have shown of its <see cref="VolResponse"/>. Immutable, and of bounded size.</summary>
internal sealed class ResponseHistory
{
    /// <summary>More expiries than this only repeat each other.</summary>
    private const int MostSamples = 16;

    /// <summary>The noise of so many moves costs a hedge about 1%, and a change of regime is followed within weeks of closes.</summary>
    private const double HalfLifeMoves = 40;

    /// <summary>Evidence also fades while nothing is seen, so that an old memory claims less.</summary>
    private static readonly TimeSpan HalfLife = TimeSpan.FromDays(240);

    /// <summary>
    /// A move is measured from the mean of about this much of the past. Strikes that are requoted seconds apart then fake
    /// only a hundredth or so of a response.
    /// </summary>
    private static readonly TimeSpan Horizon = TimeSpan.FromMinutes(5);

    /// <summary>In its last day an expiry's vol says more of the hour than of the forward.</summary>
    private static readonly TimeSpan ShortestLife = TimeSpan.FromDays(1);

    private static readonly double[] TenorDays = [7, 30, 91, 365];

    private readonly DateTimeOffset time, nextEvent;
    private readonly SmileSample[] samples;
    private readonly TenorEvidence[] evidence;

    private ResponseHistory(DateTimeOffset time, DateTimeOffset nextEvent, SmileSample[] samples, TenorEvidence[] evidence)
    {
        (this.time, this.nextEvent, this.samples, this.evidence) = (time, nextEvent, samples, evidence);
        double moves = evidence.Max(tenor => tenor.Moves);
        Response = moves > 0
            ? new([.. evidence.Select((tenor, i) => tenor.Estimate.At(TenorDays[i]))], double.Round(moves, 3), time)
            : VolResponse.Unknown;
    }

    public static ResponseHistory Empty { get; } = new(default, DateTimeOffset.MaxValue, [], new TenorEvidence[TenorDays.Length]);

    public VolResponse Response { get; }

    public static ResponseHistory Read(BinaryReader reader) => new(
        reader.ReadInstant(),
        reader.ReadInstant(),
        reader.ReadList(() => SmileSample.Read(reader)),
        [.. TenorDays.Select(_ => TenorEvidence.Read(reader))]);

    public void Write(BinaryWriter writer)
    {
        writer.Write(time);
        writer.Write(nextEvent);
        writer.WriteList(samples, sample => sample.Write(writer));
        foreach (var tenor in evidence)
            tenor.Write(writer);
    }

    /// <summary>The history with one more surface. One from before the last starts a new run of moves.</summary>
    public ResponseHistory After(DateTimeOffset now, MarketTerms terms, IReadOnlyList<Slice> slices)
    {
        Slice[] usable = [.. slices.Where(slice => slice.Expiry - now >= ShortestLife)];
        if (usable.Length == 0)
            return this;

        // An event takes its variance out of the vols whichever way the forward goes.
        var elapsed = now - time;
        var comparable = now >= time && now < nextEvent ? Array.FindAll(samples, sample => sample.StillApplies(now)) : [];
        var steps = Steps(comparable, usable, terms.Clock);

        // Moves that overlap by λ count (1 - λ²) / (1 + λ²) each, which is tanh: an hour weighs the same however it is sampled.
        double horizons = elapsed.Duration() / Horizon, overlap = double.Exp(-horizons), aged = elapsed.Duration() / HalfLife;
        var next = new TenorEvidence[TenorDays.Length];
        for (int i = 0; i < next.Length; i++)
        {
            // An expiry midway between two tenors is all that either has.
            double weight = double.Tanh(horizons) * double.Min(1, 2 * steps[i].Weight);
            next[i] = evidence[i].Faded(double.Exp2(-weight / HalfLifeMoves - aged)).After(steps[i], overlap, weight);
        }

        // An expiry that is missing for now, as while a book fills again, is measured when it is back.
        int count = int.Min(usable.Length, MostSamples);
        var awaited = comparable.Where(sample => !Array.Exists(usable, slice => slice.Expiry == sample.Expiry)).Take(MostSamples - count);
        return new(
            now,
            terms.Events.Select(lump => lump.Time).Where(at => at > now).DefaultIfEmpty(DateTimeOffset.MaxValue).Min(),
            [.. Enumerable.Range(0, count).Select(i => SmileSample.Of(usable[i * usable.Length / count])), .. awaited],
            next);
    }

    /// <summary>A tenor's share of an expiry, as <see cref="VolResponse.At"/> interpolates.</summary>
    private static double Share(int tenor, double days)
    {
        int other = tenor + (days < TenorDays[tenor] ? -1 : 1);
        return other < 0 || other == TenorDays.Length
            ? 1
            : double.Max(0, double.Log(days / TenorDays[other]) / double.Log(TenorDays[tenor] / TenorDays[other]));
    }

    /// <summary>For each tenor, the mean move of the expiries around it since the last sample.</summary>
    private static SmileMove[] Steps(SmileSample[] samples, Slice[] slices, VarianceClock clock)
    {
        var steps = new SmileMove[TenorDays.Length];
        foreach (var sample in samples)
        {
            if (Array.Find(slices, slice => slice.Expiry == sample.Expiry) is not { } later)
                continue;
            var move = sample.MoveTo(later, clock);
            for (int i = 0; i < steps.Length && move.IsFinite; i++)
                steps[i] = steps[i].With(move, Share(i, (sample.Expiry - sample.Time).TotalDays));
        }

        return steps;
    }
}
