using StreamPricer.Host.Configuration;
using StreamPricer.Host.Hub;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Http;

/// <summary>Where HTTP is served when nobody says. Several instances on one machine then need no flags.</summary>
internal static class UsualAddress
{
    public const string Value = "127.0.0.1:5080";

    /// <summary>Serves at the configured address, or else at the usual one, or else on a free port.</summary>
    public static async Task<HttpServer> ServeAsync(
        Settings settings, SurfaceHub? hub, Func<string?> notReady, Action<string> warn, string usual = Value)
    {
        try
        {
            return await HttpServer.StartAsync(settings.Http ?? usual, settings, hub, notReady, warn);
        }
        catch (CommandFailedException taken) when (settings.Http is null)
        {
            warn($"{taken.Message}; using a free port");
            return await HttpServer.StartAsync("127.0.0.1:0", settings, hub, notReady, warn);
        }
    }
}
