using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.Chains;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>
/// Reads the spot's prints as moves of the market. A print that only catches up with the options is no move, and a gap is none until
/// something confirms it: another print, or the options.
/// </summary>
internal sealed class SpotWatch
{
    /// <summary>A lead of the options that outlasts many prints is the spot's offset, so each print forgets this share of it.</summary>
    private const double Forgetting = 0.05;

    /// <summary>A spot is always out of step with the options by up to this share, which is left to the carry.</summary>
    private const double UsualLead = 0.001;

    /// <summary>A stock falls by its dividend, to within this share of it.</summary>
    private const double DividendDoubt = 1.0 / 3;

    /// <summary>The moves since <see cref="BeginFit"/>, each as the total from its time on.</summary>
    private readonly List<(long Ticks, double Moved, double? Spot)> path = [];
    private SpotPrint? seen;
    private double? followed;
    private long lastTicks;

    /// <summary>How far the options have moved the market beyond the followed spot, in logs.</summary>
    private double lead;

    /// <summary>A larger step of the log spot, within a day, is a gap.</summary>
    public double Gap { get; set; } = double.PositiveInfinity;

    /// <summary>The sum of the moves that were followed, in logs.</summary>
    public double Moved { get; private set; }

    /// <summary>That sum as of the last options that bore it out.</summary>
    public double BorneOut { get; set; }

    /// <summary>A dividend that may go ex at any moment, in cash.</summary>
    public double DueDividend { get; set; }

    /// <summary>A print beyond a gap that nothing has confirmed yet.</summary>
    public double? Held { get; private set; }

    /// <summary>What the held print would add to <see cref="Moved"/>.</summary>
    public double HeldMove => Held is { } price ? Step(price) - CatchUp(Step(price)) : 0;

    /// <summary>The last print that was believed, unless the options have since left it a gap behind. It is then theirs.</summary>
    public double? Spot => double.Abs(lead) > Gap ? followed * double.Exp(lead) : followed;

    public void Restart(SpotHistory history, long ticks)
    {
        seen = history.IndexAt(ticks) is >= 0 and var index ? history.Prints[index] : null;
        (followed, lead, Moved, BorneOut, Held) = (seen?.Price, 0, 0, 0, null);
    }

    public void BeginFit()
    {
        path.Clear();
        Note(long.MinValue);
    }

    /// <summary>Reads the prints up to a time.</summary>
    public void Advance(OptionChain chain, long ticks)
    {
        var prints = chain.Spots.Prints;
        if (prints.IsEmpty && followed is not null)
        {
            (seen, followed, lead, Held) = (null, null, 0, null);
            Note(long.MinValue);
        }

        for (int i = int.Max(chain.Spots.IndexAt(seen?.Ticks ?? long.MinValue), 0); i < prints.Length; i++)
        {
            if (prints[i].Ticks > ticks && seen is not null)
                return;
            if (prints[i].Price != seen?.Price)
                Read(prints[i], prints[i].Ticks);
            seen = prints[i];
        }

        if (Held is not null && chain.SpotTime.UtcTicks > seen?.Ticks && chain.SpotTime.UtcTicks <= ticks)
            Confirm();
    }

    public void Confirm() => Follow(Held!.Value, seen!.Value.Ticks);

    /// <summary>
    /// Notes a move of the log forward that the options showed, and the spot did not. If it only undoes the spot's fall by a dividend
    /// that was due, the spot was right.
    /// </summary>
    public void NoteLead(double move)
    {
        bool wentEx = Moved != BorneOut && double.Abs(move * followed - DueDividend ?? 0) < DividendDoubt * DueDividend;
        lead += followed is null || wentEx ? 0 : move;
        Note(lastTicks);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double MovedBy(long ticks) => ticks >= lastTicks ? Moved : At(ticks).Moved;

    /// <summary>The moves up to a time of this fit, and the spot that goes with the options then.</summary>
    public (double Moved, double? Spot) At(long ticks)
    {
        var steps = CollectionsMarshal.AsSpan(path);
        int low = 0, high = steps.Length - 1;
        while (low < high && steps[high].Ticks > ticks)
        {
            int middle = (low + high + 1) >>> 1;
            (low, high) = steps[middle].Ticks <= ticks ? (middle, high) : (low, middle - 1);
        }

        return (steps[high].Moved, steps[high].Spot);
    }

    private void Read(SpotPrint print, long ticks)
    {
        if (followed is null)
        {
            followed = print.Price;
            Note(long.MinValue);
            return;
        }

        double step = Step(print.Price), days = (double)(ticks - seen!.Value.Ticks) / TimeSpan.TicksPerDay;
        if (Held is { } held && double.Abs(double.Log(print.Price / held)) < double.Abs(step))
            Confirm();
        if (double.Abs(Step(print.Price) - CatchUp(Step(print.Price))) > Gap * double.Sqrt(double.Max(days, 1)))
            Held = print.Price;
        else
            Follow(print.Price, ticks);
    }

    private void Follow(double price, long ticks)
    {
        double step = Step(price), caught = CatchUp(step);
        (Moved, lead, followed, Held) = (Moved + step - caught, (lead - caught) * (1 - Forgetting), price, null);
        Note(ticks);
    }

    private double Step(double price) => double.Log(price / followed!.Value);

    private double CatchUp(double step) => double.Clamp(step, double.Min(lead, 0), double.Max(lead, 0));

    private void Note(long ticks)
    {
        double unusual = lead - double.Clamp(lead, -UsualLead, UsualLead);
        lastTicks = path.Count > 0 ? long.Max(ticks, lastTicks) : ticks;
        path.Add((lastTicks, Moved, unusual == 0 ? followed : followed * double.Exp(unusual)));
    }
}
