using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Streams;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Commands;

/// <summary>The quotes of a replay that were read and yet did not reach a book, and the fits that failed.</summary>
internal sealed class ReplayAccount
{
    private readonly IntakeReport total = new();
    private readonly SortedDictionary<string, (long Count, string Example)> refused = new(StringComparer.Ordinal);
    private readonly SortedDictionary<string, string> failed = new(StringComparer.Ordinal);

    public bool HasFailures => failed.Count > 0;

    public void Add(PricerOutput output)
    {
        if (output is UnderlyingFailed failure)
            failed.TryAdd(failure.Underlying, failure.Cause.Message);
        if (output is not QuotesTaken { Report: var report })
            return;

        total.Add(report);
        total.Rejections.Clear();
        foreach (var rejection in report.Rejections)
        {
            var (count, example) = refused.GetValueOrDefault(rejection.Reason, (0, rejection.Description));
            refused[rejection.Reason] = (count + rejection.Count, example);
        }
    }

    public void WriteTo(TextWriter error)
    {
        if (total.Late + total.Expired + refused.Count > 0)
            error.WriteLine("Of the quotes that were read and passed on as used, the books did not take these.");
        if (total.Late > 0)
            error.WriteLine($"Left out as late, behind a newer quote or older than a quote may be: {total.Late}");
        if (total.Expired > 0)
            error.WriteLine($"Left out because their series had settled: {total.Expired}");
        foreach (var (count, example) in refused.Values)
            error.WriteLine($"Rejected: {count}, such as {TerminalText.Safe(example)}");
        foreach (var (underlying, cause) in failed)
            error.WriteLine(TerminalText.Safe($"streampricer: a fit of {underlying} failed, and its surface says so: {cause}"));
    }
}
