using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Audit;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Grids;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Http;

/// <summary><c>GET /api/quotes</c>: what became of an underlying's quotes.</summary>
internal sealed class QuoteRoute(SurfaceHub hub, Conventions conventions)
{
    private static readonly Parameter Underlying = new("underlying", "name", "Whose quotes.");
    private static readonly Parameter Strikes = new("strike", "list", "Only these strikes.");

    /// <summary>A pricer looks twice a second whether its book is wanted, and may be in the middle of a fit.</summary>
    private static readonly TimeSpan BookWait = TimeSpan.FromSeconds(5);

    public void Map(IEndpointRouteBuilder routes) => routes.MapGet("/api/quotes", ListAsync);

    private async Task ListAsync(HttpContext context)
    {
        string typed = context.Request.Query[Underlying.Name].ToString();
        var update =
            SurfaceNames.Match(typed, hub.Names(), conventions) is { } name ? await WithBookAsync(name, context.RequestAborted) : null;
        await TableExchange.ServeAsync(context, Task.Factory, exchange =>
        {
            exchange.Allow(Underlying, Strikes, TableExchange.Format);
            double[] strikes =
                exchange.Given.List(Strikes, "", "a number", text => Measure.Read(text) is { Unit: "" } m ? m.Value : (double?)null);
            if (exchange.Given.Text(Underlying) is null)
                throw exchange.Given.Refusal(Underlying, "it is needed");
            if (update is null)
                throw new NoSurfaceException(SurfaceNames.Absent(typed, hub.Names()));
            if (update.Quotes is null)
                throw new BadHttpRequestException("The pricer has not handed over its book.", StatusCodes.Status503ServiceUnavailable);

            using var output = exchange.Table(QuoteFate.Header);
            foreach (var fate in QuoteFate.TurnedAway(update).Concat(QuoteFate.InBook(update)))
            {
                if (strikes is [] || strikes.Contains(fate.Strike ?? 0))
                    fate.Write(output, update.Underlying);
            }
        });
    }

    private async Task<SurfaceUpdate?> WithBookAsync(string underlying, CancellationToken cancellation)
    {
        using var subscription = hub.Subscribe(underlying, wantsQuotes: true);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(BookWait);
        SurfaceUpdate? update = null;
        while (update?.Quotes is null && !patience.IsCancellationRequested)
        {
            await subscription.WaitAsync(patience.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            update = subscription.Take()?.Update ?? update;
        }

        return update;
    }
}
