using StreamPricer.Host.Kafka;

namespace StreamPricer.Host.Tests.Kafka;

public class BlockingCallsTests
{
    [Fact]
    public async Task RequestsDuringACall_ShareTheNextAndOutliveItsFailure()
    {
        using var entered = new SemaphoreSlim(0);
        using var gate = new ManualResetEventSlim();
        var sizes = new List<int>();
        using var calls = new BlockingCalls<int, int>(some =>
        {
            sizes.Add(some.Count);
            entered.Release();
            gate.Wait();
            foreach (var call in some)
                call.SetResult(48 / call.Request);
        });
        var first = calls.CallAsync(0);
        await entered.WaitAsync();

        var rest = Task.WhenAll(Enumerable.Range(1, 47).Select(calls.CallAsync).ToList());
        gate.Set();

        Assert.Equal(Enumerable.Range(1, 47).Select(request => 48 / request), await rest);
        await Assert.ThrowsAsync<DivideByZeroException>(() => first);
        Assert.Equal([1, 47], sizes);
    }
}
