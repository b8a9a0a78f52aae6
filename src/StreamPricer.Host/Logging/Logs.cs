using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using Microsoft.Extensions.Logging;
using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Logging;

/// <summary>Writes one line an event, as text or as JSON with a field for each value, and never a secret.</summary>
internal sealed class Logs(LogSettings settings, TextWriter error, IReadOnlyList<string> secrets) : ILoggerFactory, ILogger
{
    private const string Hidden = "[hidden]";

    private readonly bool asJson = settings.Format == LogFormat.Json || (settings.Format == LogFormat.Auto && Console.IsErrorRedirected);
    private readonly Lock writing = new();

    public static ILoggerFactory Create(LogSettings settings, TextWriter error, IReadOnlyList<string>? secrets = null) =>
        new Logs(settings, error, secrets ?? []);

    public static string Hide(string text, IEnumerable<string> secrets) =>
        secrets.OrderByDescending(secret => secret.Length)
            .Aggregate(text, (shown, secret) => shown.Replace(secret, Hidden, StringComparison.Ordinal));

    public ILogger CreateLogger(string categoryName) => this;

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException("Logs go to standard error only.");

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => Detail(logLevel) >= settings.Level;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (!IsEnabled(logLevel))
            return;

        string time = FormattableString.Invariant($"{DateTime.UtcNow:yyyy-MM-ddTHH:mm:ss.fff}Z");
        string level = JsonNamingPolicy.CamelCase.ConvertName(Detail(logLevel).ToString());
        string message = formatter(state, exception);
        KeyValuePair<string, object?>[] head = [new("time", time), new("level", level), new("event", eventId.Name)];
        string line = asJson
            ? Json([.. head, new("message", message), .. Fields(state), new("exception", exception)])
            : TerminalText.Safe(Hide($"{time} {level}: {message} {exception}".TrimEnd(), secrets));
        lock (writing)
            error.WriteLine(line);
    }

    public void Dispose() => error.Flush();

    private static LogDetail Detail(LogLevel level) => level switch
    {
        <= LogLevel.Debug => LogDetail.Debug,
        LogLevel.Information => LogDetail.Info,
        LogLevel.Warning => LogDetail.Warning,
        _ => LogDetail.Error,
    };

    private static IEnumerable<KeyValuePair<string, object?>> Fields<TState>(TState state) =>
        (state as IEnumerable<KeyValuePair<string, object?>> ?? []).Where(field => field.Key != "{OriginalFormat}");

    private string Json(KeyValuePair<string, object?>[] fields)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            writer.WriteStartObject();
            foreach (var (name, value) in fields.Where(field => field.Value is not null))
            {
                writer.WritePropertyName(JsonNamingPolicy.CamelCase.ConvertName(name));
                if (value is int or long)
                    writer.WriteNumberValue(Convert.ToInt64(value, null));
                else
                    writer.WriteStringValue(Hide(FormattableString.Invariant($"{value}"), secrets));
            }

            writer.WriteEndObject();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }
}
