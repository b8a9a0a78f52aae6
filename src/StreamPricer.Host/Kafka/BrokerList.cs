using System.Globalization;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Kafka;

/// <summary>Refuses an address that librdkafka would take and then try for ever.</summary>
internal static class BrokerList
{
    /// <exception cref="BadInputException">There is no address, or one has a port that is not a port.</exception>
    public static string Checked(string? brokers)
    {
        string[] addresses = brokers?.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries) ?? [];
        if (addresses.Length == 0)
            throw new BadInputException("No brokers are given.");
        foreach (string address in addresses)
        {
            if (PortOf(address) is { } port && !IsPort(port))
                throw new BadInputException($"The broker '{TerminalText.Safe(address)}' must be HOST:PORT, with a port from 1 to 65535.");
        }

        return brokers!;
    }

    private static bool IsPort(string text) =>
        ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ushort port) && port > 0;

    // As librdkafka reads it: [PROTOCOL://]HOST[:PORT][/ANYTHING], where an IPv6 host has a port only after brackets.
    private static string? PortOf(string address)
    {
        string place = address.Split("://")[^1].Split('/')[0];
        int colon = place.LastIndexOf(':');
        return colon >= 0 && (colon == place.IndexOf(':') || place[colon - 1] == ']') ? place[(colon + 1)..] : null;
    }
}
