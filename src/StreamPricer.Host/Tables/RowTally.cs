using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Tables;

/// <summary>The closing count of a file: rows read, used and rejected, by reason, with the first place of each.</summary>
internal sealed class RowTally(string file)
{
    private const int MostReasons = 30;

    private readonly OrderedDictionary<string, Reason> reasons = [];

    /// <summary>What is counted, in the singular.</summary>
    public string Unit { get; set; } = "row";

    /// <summary>What places are counted in.</summary>
    public string PlaceUnit { get; set; } = "line";

    public long UsedCount { get; private set; }

    public long RejectedCount { get; private set; }

    public void Used() => UsedCount++;

    public void Reject(Fault fault, long line) => Reject(fault.Reason, line, fault.Detail);

    public void Reject(string reason, long line, string? detail = null)
    {
        RejectedCount++;
        if (reasons.Count >= MostReasons && !reasons.ContainsKey(reason))
            (reason, detail) = ("other reasons", reason);
        if (!reasons.TryGetValue(reason, out var tally))
            reasons[reason] = tally = new Reason(line, detail);
        tally.Count++;
    }

    /// <summary>Takes back rows that were counted as used, and that their reader then refused.</summary>
    public void RejectUsed(string reason, string detail)
    {
        UsedCount = long.Max(UsedCount - 1, 0);
        Reject(reason, line: 0, detail);
    }

    public void WriteTo(TextWriter error)
    {
        long read = UsedCount + RejectedCount;
        string units = read == 1 ? Unit : $"{Unit}s";
        error.WriteLine($"{TerminalText.Safe(file)}: {read} {units} read, {UsedCount} used, {RejectedCount} rejected");
        foreach (var (reason, tally) in reasons)
        {
            string detail = tally.Detail is null ? "" : $": {tally.Detail}";
            string place = tally.Line == 0 ? "" : $", first at {PlaceUnit} {tally.Line}";
            error.WriteLine(TerminalText.Safe($"  {reason}: {tally.Count}{place}{detail}"));
        }
    }

    private sealed record Reason(long Line, string? Detail)
    {
        public long Count { get; set; }
    }
}
