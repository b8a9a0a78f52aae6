using System.Globalization;
using System.Net;
using System.Net.Sockets;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Http;

/// <summary>Reads the value of <c>--http</c>.</summary>
internal static class ListenAddress
{
    private const string Scheme = "http://";

    /// <summary>Takes HOST:PORT, with or without <c>http://</c>, or a port alone for loopback.</summary>
    public static IPEndPoint Parse(string address)
    {
        string text = address[(address.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) ? Scheme.Length : 0)..].TrimEnd('/');
        int colon = text.LastIndexOf(':');
        string host = colon < 0 ? "" : text[..colon];
        if (!ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out ushort port))
            throw Bad(address, "it must end in a port from 0 to 65535");
        if (host.Contains("://", StringComparison.Ordinal))
            throw Bad(address, "only plain HTTP is served, so put a proxy in front for TLS");
        if (host.Contains(':') && !host.StartsWith('['))
            throw Bad(address, "an IPv6 address goes in square brackets");
        return new IPEndPoint(Resolve(host, address), port);
    }

    private static IPAddress Resolve(string host, string address)
    {
        if (host.Length == 0 || host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
            return IPAddress.Loopback;
        if (host is "*" or "+")
            return IPAddress.Any;
        if (IPAddress.TryParse(host, out var literal))
            return literal;

        try
        {
            return Dns.GetHostAddresses(host).MinBy(found => found.AddressFamily) ?? throw Bad(address, $"'{host}' has no address");
        }
        catch (Exception failure) when (failure is SocketException or ArgumentException)
        {
            throw Bad(address, $"'{host}' is not a known host");
        }
    }

    private static BadInputException Bad(string address, string why) =>
        new($"bad HTTP address '{address}': {why}. An example is 127.0.0.1:5080");
}
