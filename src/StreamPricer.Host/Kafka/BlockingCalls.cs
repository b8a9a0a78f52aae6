namespace StreamPricer.Host.Kafka;

/// <summary>
/// Makes one kind of blocking call into librdkafka awaitable. Requests that arrive during a call are served together by the next,
/// so many partitions cost one thread and few round trips.
/// </summary>
/// <param name="serve">Answers each of some calls. If it throws, those that it has not answered fail.</param>
internal sealed class BlockingCalls<TRequest, TResult>(Action<IReadOnlyList<Call<TRequest, TResult>>> serve) : IDisposable
{
    private readonly Lock queueing = new();
    private List<Call<TRequest, TResult>> waiting = [];
    private Task? serving;
    private bool closed;

    public Task<TResult> CallAsync(TRequest request)
    {
        var call = new Call<TRequest, TResult>(request);
        lock (queueing)
        {
            if (closed)
                return Task.FromCanceled<TResult>(new CancellationToken(canceled: true));
            waiting.Add(call);
            serving ??= Threads.Run(ServeAll);
        }

        return call.Task;
    }

    /// <summary>Waits for the call under way, since its client must outlive it, and cancels the others.</summary>
    public void Dispose()
    {
        Task? last;
        lock (queueing)
        {
            (closed, last) = (true, serving);
            waiting.ForEach(call => call.TrySetCanceled());
            waiting.Clear();
        }

        last?.Wait();
    }

    private void ServeAll()
    {
        while (Take() is { Count: > 0 } calls)
        {
            try
            {
                serve(calls);
            }
            catch (Exception failure)
            {
                calls.ForEach(call => call.TrySetException(failure));
            }
        }
    }

    private List<Call<TRequest, TResult>> Take()
    {
        lock (queueing)
        {
            var taken = waiting;
            (waiting, serving) = ([], taken.Count == 0 ? null : serving);
            return taken;
        }
    }
}

internal sealed class Call<TRequest, TResult>(TRequest request)
    : TaskCompletionSource<TResult>(TaskCreationOptions.RunContinuationsAsynchronously)
{
    public TRequest Request => request;
}
