using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Server.Kestrel.Transport.Sockets;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Http;

/// <summary>Serves the dashboard, the API, the health checks and the metrics from a <see cref="SurfaceHub"/>.</summary>
internal sealed class HttpServer : IAsyncDisposable
{
    public const int MaxRequestBytes = 4 << 20;

    /// <summary>What waits in a socket is old when a slow subscriber reads it, and the system would let megabytes wait.</summary>
    private const int SendBufferBytes = 128 << 10;

    private static readonly TimeSpan StopTime = TimeSpan.FromSeconds(2);

    private readonly WebApplication application;

    private HttpServer(WebApplication application) => this.application = application;

    public Uri Url => new(application.Urls.Single());

    public IEnumerable<RouteEndpoint> Routes =>
        ((IEndpointRouteBuilder)application).DataSources.SelectMany(source => source.Endpoints).OfType<RouteEndpoint>();

    /// <param name="address">See <see cref="ListenAddress"/>. Port 0 picks a free port.</param>
    /// <param name="settings">The token, if any, and the conventions by which options are valued.</param>
    /// <param name="hub">The surfaces, or null to serve only health and metrics.</param>
    /// <param name="notReady">Null when the pricer is ready, else why not.</param>
    /// <param name="warn">Takes warnings and the server's own failures.</param>
    /// <param name="cancellation">Gives up the start.</param>
    public static async Task<HttpServer> StartAsync(
        string address, Settings settings, SurfaceHub? hub, Func<string?> notReady, Action<string> warn,
        CancellationToken cancellation = default)
    {
        var endpoint = ListenAddress.Parse(address);
        var application = Build(endpoint);
        application.Use(new ResponseRules(warn).InvokeAsync);
        if (!string.IsNullOrEmpty(settings.HttpToken))
            application.Use(new TokenGuard(settings.HttpToken).InvokeAsync);
        else if (!IPAddress.IsLoopback(endpoint.Address))
            warn($"HTTP on {endpoint} is open beyond loopback with no token: whoever reaches it can read the surfaces. Set httpToken.");

        Monitoring.Map(application, notReady);
        if (hub is not null)
        {
            new SurfaceRoutes(hub, settings.Conventions).Map(application);
            new ValuationRoutes(hub, settings).Map(application);
            new QuoteRoute(hub, settings.Conventions).Map(application);
            new DashboardStream(hub, notReady).Map(application);
            EmbeddedFiles.Map(application);
        }

        try
        {
            await application.StartAsync(cancellation);
            return new HttpServer(application);
        }
        catch (Exception failure)
        {
            await application.DisposeAsync();
            if (failure is IOException or SocketException)
                throw new CommandFailedException($"cannot serve HTTP on {endpoint}: {failure.GetBaseException().Message}", failure);
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        using var patience = new CancellationTokenSource(StopTime);
        await application.StopAsync(patience.Token);
        await application.DisposeAsync();
    }

    private static WebApplication Build(IPEndPoint endpoint)
    {
        // The empty builder reads no appsettings.json or ASPNETCORE_ variables, which could bind other addresses.
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = MaxRequestBytes;
            kestrel.Listen(endpoint);
        });
        builder.WebHost.UseSockets(sockets => sockets.CreateBoundListenSocket = local =>
        {
            var socket = SocketTransportOptions.CreateDefaultBoundListenSocket(local);
            socket.SendBufferSize = SendBufferBytes;
            return socket;
        });
        builder.Services.AddRoutingCore().AddSingleton<IHostLifetime, CommandLifetime>();
        Monitoring.AddMetrics(builder.Services);
        return builder.Build();
    }

    /// <summary>Leaves Ctrl-C and SIGTERM to the command, which drains the pricer before it stops the server.</summary>
    private sealed class CommandLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
