using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using Akka.Streams;
using Akka.Streams.Dsl;
using Akka.Util;
using StreamPricer.Actors.Pricing;
using StreamPricer.Actors.Quotes;

namespace StreamPricer.Actors.Streams;

/// <summary>
/// Plays a tape through the same actors as the service, in the tape's own time. It gives one surface for each underlying at the end of
/// each interval in which it has quotes, by interval and then by name, and the same ones on every run. It needs no broker and no clock.
/// </summary>
public static class Replay
{
    /// <summary>A tape is always there to be read. Reading further ahead than this only gives the collector more to move.</summary>
    private const int QuotesAheadPerCore = 1 << 14;

    /// <summary>Every surface of a tape.</summary>
    /// <inheritdoc cref="StreamAsync"/>
    public static async Task<IReadOnlyList<SurfaceUpdate>> RunAsync(
        IEnumerable<Quote> quotes,
        TimeSpan every,
        PricerSettings? settings = null,
        Action<Rejection>? onReject = null,
        CancellationToken cancellation = default) =>
        await StreamAsync(quotes, every, settings, onReject, cancellation).ToListAsync(cancellation).ConfigureAwait(false);

    /// <summary>The surfaces of a tape as they are made, in memory that does not grow with its length.</summary>
    /// <param name="quotes">The tape, in time order. It is read once, on another thread.</param>
    /// <param name="every">The length of an interval. Intervals count from 1970.</param>
    /// <param name="settings">How underlyings are kept and fitted.</param>
    /// <param name="onReject">Told of each quote that a book refuses. Without it, such a quote throws.</param>
    /// <param name="cancellation">Stops the replay.</param>
    /// <exception cref="ArgumentException">The interval or the settings are wrong, or a quote is refused and nobody is told.</exception>
    public static async IAsyncEnumerable<SurfaceUpdate> StreamAsync(
        IEnumerable<Quote> quotes,
        TimeSpan every,
        PricerSettings? settings = null,
        Action<Rejection>? onReject = null,
        [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        onReject ??= rejection => throw new ArgumentException(rejection.Description, nameof(quotes));
        var options = new PricerOptions((settings ?? new PricerSettings()).Checked(), Clock: null);
        await foreach (var output in OutputsAsync(quotes, every, options, cancellation).ConfigureAwait(false))
        {
            foreach (var update in PricerFlow.Surfaces(output, onReject))
                yield return update;
        }
    }

    internal static async IAsyncEnumerable<PricerOutput> OutputsAsync(
        IEnumerable<Quote> quotes, TimeSpan every, PricerOptions options, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(quotes);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(every, TimeSpan.Zero);
        options = options with { QuotesInFlight = int.Min(options.QuotesInFlight, QuotesAheadPerCore * Environment.ProcessorCount) };
        ExceptionDispatchInfo? unreadable = null;
        var system = PricerSystem.Start();
        try
        {
            var outputs = Source.UnfoldResource(() => Inputs(quotes, every).GetEnumerator(), ReadNext, inputs => inputs.Dispose())
                .Via(PricerFlow.Create(options))
                .RunAsAsyncEnumerable(system.Materializer());
            await foreach (var output in outputs.WithCancellation(cancellation).ConfigureAwait(false))
                yield return output;
            unreadable?.Throw();
        }
        finally
        {
            // Not awaited: a reader that waits on a pipe cannot be interrupted.
            _ = system.Terminate();
        }

        // A failed stream drops what is under way. Ending it instead gives every surface up to the fault, on every run.
        Option<PricerInput> ReadNext(IEnumerator<PricerInput> inputs)
        {
            try
            {
                return inputs.MoveNext() ? Option<PricerInput>.Create(inputs.Current) : Option<PricerInput>.None;
            }
            catch (Exception failure)
            {
                unreadable = ExceptionDispatchInfo.Capture(failure);
                return Option<PricerInput>.None;
            }
        }
    }

    private static IEnumerable<PricerInput> Inputs(IEnumerable<Quote> quotes, TimeSpan every)
    {
        foreach (var opening in PricerFlow.Opening(sequence: null))
            yield return opening;

        var cutter = new TapeCutter(every);
        foreach (var quote in quotes)
        {
            if (cutter.Add(quote) is { } batch)
                yield return batch;
        }

        yield return cutter.Finish();
    }
}
