using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using StreamPricer.Host.Configuration;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.Valuation;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Host.Http;

/// <summary><c>POST /api/price</c>: the <c>price</c> command on the latest surfaces, in CSV or JSON.</summary>
internal sealed class PriceRoute(SurfaceHub hub, Settings settings)
{
    private const string NoteHeader = "StreamPricer-Note";

    /// <summary>Requests take turns on half the cores, so that they cannot starve the fits.</summary>
    private readonly TaskFactory turns =
        new(new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, int.Max(1, Environment.ProcessorCount / 2)).ConcurrentScheduler);

    public void Map(IEndpointRouteBuilder routes) => routes.MapPost("/api/price", PriceAsync);

    /// <summary>The body decides, since tools such as curl label everything as a form.</summary>
    private static bool IsJson(HttpRequest request, ReadOnlySpan<byte> body) =>
        request.HasJsonContentType()
        || (!IsOfType(request, "text/csv") && body.TrimStart(" \t\r\n"u8) is [(byte)'[' or (byte)'{', ..]);

    private static bool IsOfType(HttpRequest request, string start) =>
        request.ContentType?.StartsWith(start, StringComparison.OrdinalIgnoreCase) == true;

    private static TableOptions SpellingOf(HttpRequest request) => new()
    {
        Encoding = request.GetTypedHeaders().ContentType?.Charset.Value?.Trim('"') is { } charset
            ? CodePagesEncodingProvider.Instance.GetEncoding(charset)
            : null,
        DecimalMark = IsFirst(request, "decimal", "point", "comma") is { } isPoint ? isPoint ? '.' : ',' : null,
        DayFirst = IsFirst(request, "date-order", "dmy", "mdy"),
    };

    private static bool? IsFirst(HttpRequest request, string name, string first, string second) =>
        (string?)request.Query[name] is not { } given ? null
        : given == first || given == second ? given == first
        : throw new BadInputException($"{name} must be {first} or {second}, but is '{given}'.");

    private async Task PriceAsync(HttpContext context)
    {
        var request = context.Request;
        using var received = new MemoryStream();
        await request.Body.CopyToAsync(received, context.RequestAborted);
        byte[] body = received.ToArray();

        // A compressed body could unpack to far more than the size limit.
        if (body is [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] || IsOfType(request, "multipart/"))
            throw new BadHttpRequestException("Send plain JSON or CSV as the whole body.", StatusCodes.Status415UnsupportedMediaType);

        using var notes = new StringWriter();
        byte[] Value(byte[] csv, TableOptions spelling) => ValueTable(csv, spelling, notes, context.RequestAborted);
        try
        {
            var result = await turns.StartNew(
                () => IsJson(request, body)
                    ? Results.Bytes(JsonRows.Value(body, Value), "application/json")
                    : Results.Bytes(Value(body, SpellingOf(request)), "text/csv; charset=utf-8"),
                context.RequestAborted);
            foreach (string note in notes.ToString().Split(notes.NewLine, StringSplitOptions.RemoveEmptyEntries).Take(10))
                context.Response.Headers.Append(NoteHeader, string.Concat(note.Take(200).Select(c => c is >= ' ' and <= '~' ? c : '?')));
            await result.ExecuteAsync(context);
        }
        catch (BadInputException bad)
        {
            // What the command takes as flags, this route takes in the query.
            string detail = bad.Message.Replace("--decimal ", "?decimal=").Replace("--date-order ", "?date-order=");
            throw new BadHttpRequestException(detail, StatusCodes.Status400BadRequest, bad);
        }
    }

    private byte[] ValueTable(byte[] csv, TableOptions spelling, TextWriter notes, CancellationToken cancellation)
    {
        using var table = TableReader.Open(new MemoryStream(csv), "the request", notes, spelling, OptionRows.Required);
        using var answer = new MemoryStream();
        var surfaces = new HubSurfaces(hub, settings);
        using (var writer = new TableWriter(answer))
            OptionRows.Price(table, surfaces, writer, settings.Conventions, _ => cancellation.ThrowIfCancellationRequested());
        return answer.ToArray();
    }

    private sealed class HubSurfaces(SurfaceHub hub, Settings settings) : ISurfaceSource
    {
        private readonly LatestSurfaces latest = new(underlying => hub.Find(underlying)?.Update.Surface);

        public Surface? Find(string underlying, DateTimeOffset? time) => latest.Find(underlying, time);

        public TimeSpan MaxQuoteAge(string underlying) => settings.Pricer.For(underlying).MaxQuoteAge;
    }
}
