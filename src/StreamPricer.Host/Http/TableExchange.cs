using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Http;
using StreamPricer.Host.Grids;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Http;

/// <summary>
/// One request that is answered with a table: its query and body as a command's flags and file, and its answer and notes.
/// </summary>
internal sealed partial class TableExchange : IDisposable
{
    public static readonly Parameter Format = new("format", "json|csv", "The answer's format.");

    public static readonly Parameter DecimalMark = new("decimal", "point|comma", "A CSV's decimal mark.");
    public static readonly Parameter DateOrder = new("date-order", "dmy|mdy", "Whether a CSV's dates have the day or the month first.");

    private const string NoteHeader = "StreamPricer-Note", CsvType = "text/csv; charset=utf-8";
    private const int MostNotes = 10, LongestNote = 200;

    /// <summary>An answer is built in memory. This is more than the largest request to price needs.</summary>
    private const int MostAnswerBytes = 128 << 20;

    private readonly HttpContext context;
    private readonly StringWriter notes = new();
    private readonly CheckedStream answer;
    private string contentType = "application/json";

    private TableExchange(HttpContext context, byte[] body)
    {
        (this.context, Body, answer) = (context, body, new CheckedStream(Check));
        Given = new Arguments(name => [.. context.Request.Query[name].OfType<string>()], "?");
    }

    public Arguments Given { get; }

    public byte[] Body { get; }

    /// <summary>The body decides, since tools such as curl label everything as a form.</summary>
    public bool BodyIsJson => context.Request.HasJsonContentType()
        || (!IsOfType(context.Request, "text/csv") && Body.AsSpan().TrimStart(" \t\r\n"u8) is [(byte)'[' or (byte)'{', ..]);

    /// <summary>How a CSV in the body is spelled.</summary>
    public TableOptions Spelling => new()
    {
        Encoding = context.Request.GetTypedHeaders().ContentType?.Charset.Value?.Trim('"') is { } charset
            ? CodePagesEncodingProvider.Instance.GetEncoding(charset)
            : null,
        DecimalMark = Given.Choice(DecimalMark, ("point", '.'), ("comma", ',')),
        DayFirst = Given.Choice(DateOrder, ("dmy", true), ("mdy", false)),
    };

    /// <summary>As the query says; else as the body is; else as the Accept header asks.</summary>
    public bool WantsJson => Given.Choice(Format, ("json", true), ("csv", false))
        ?? (HttpMethods.IsPost(context.Request.Method)
            ? BodyIsJson
            : !context.Request.Headers.Accept.ToString().StartsWith("text/csv", StringComparison.OrdinalIgnoreCase));

    /// <summary>Reads a request, has it answered on one of <paramref name="turns"/>, and sends that.</summary>
    public static async Task ServeAsync(HttpContext context, TaskFactory turns, Action<TableExchange> work)
    {
        using var exchange = new TableExchange(context, await BodyAsync(context));
        try
        {
            await turns.StartNew(() => work(exchange), context.RequestAborted);
        }
        catch (JsonException bad)
        {
            throw new BadHttpRequestException($"The request is not valid JSON: {bad.Message}", bad);
        }
        catch (BadInputException bad)
        {
            throw new BadHttpRequestException(InQueryTerms(bad.Message), bad);
        }
        catch (NoSurfaceException absent)
        {
            throw new BadHttpRequestException(
                $"Only the latest surfaces are kept, and {absent.Message}.", StatusCodes.Status404NotFound, absent);
        }

        await exchange.SendAsync();
    }

    /// <summary>The names in the query that are not among those that the route takes.</summary>
    public string[] Unknown(Parameter[] known) =>
        [.. context.Request.Query.Keys.Except(known.Select(parameter => parameter.Name), StringComparer.OrdinalIgnoreCase)];

    /// <summary>Refuses a query that has anything else.</summary>
    public void Allow(params Parameter[] known)
    {
        string names = string.Join(", ", known.Select(parameter => parameter.Name));
        if (Unknown(known) is [var stray, ..])
            throw new BadInputException($"?{stray} is not an input of this route, which takes {names}.");
    }

    public TextSource Source(byte[] table, Encoding? encoding) => TextSource.Of(new MemoryStream(table), "the request", encoding, notes);

    public void Note(string note) => notes.WriteLine(note);

    /// <summary>The answer's body, which will be of this type.</summary>
    public Stream Answer(string type)
    {
        contentType = type;
        return answer;
    }

    public TableWriter Csv() => new(Answer(CsvType));

    /// <summary>Starts the answer as a table, in the format that is wanted.</summary>
    public IRowWriter Table(string[] header) => WantsJson ? new JsonRowWriter(answer, header) : RowWriters.Csv(Answer(CsvType), header);

    /// <summary>Stops the work if its reader has left, or its answer has grown too large.</summary>
    public void Check()
    {
        context.RequestAborted.ThrowIfCancellationRequested();
        if (answer.Length > MostAnswerBytes)
            throw new BadInputException($"The answer would be over {MostAnswerBytes >> 20} MiB. Ask for less, or use the command.");
    }

    public void Dispose()
    {
        notes.Dispose();
        answer.Dispose();
    }

    private static async Task<byte[]> BodyAsync(HttpContext context)
    {
        using var received = new MemoryStream();
        await context.Request.Body.CopyToAsync(received, context.RequestAborted);
        byte[] body = received.ToArray();

        // A compressed body could unpack to far more than the size limit.
        return body is [0x1F, 0x8B, ..] or [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'A', (byte)'R', (byte)'1', ..]
            || IsOfType(context.Request, "multipart/")
            ? throw new BadHttpRequestException("Send plain JSON or CSV as the whole body.", StatusCodes.Status415UnsupportedMediaType)
            : body;
    }

    private static bool IsOfType(HttpRequest request, string start) =>
        request.ContentType?.StartsWith(start, StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>What the command takes as flags, a route takes in the query.</summary>
    private static string InQueryTerms(string message) =>
        Flag().Replace(message, flag => $"?{flag.Groups[1]}{(flag.Groups[2].Success ? "=" : "")}");

    [GeneratedRegex("--(decimal|date-order|column|exercise|premium)( )?")]
    private static partial Regex Flag();

    private static string Printable(string note) => string.Concat(note.Take(LongestNote).Select(c => c is >= ' ' and <= '~' ? c : '?'));

    private Task SendAsync()
    {
        foreach (string note in InQueryTerms(notes.ToString()).Split(notes.NewLine, StringSplitOptions.RemoveEmptyEntries).Take(MostNotes))
            context.Response.Headers.Append(NoteHeader, Printable(note));
        return Results.Bytes(answer.GetBuffer().AsMemory(0, (int)answer.Length), contentType).ExecuteAsync(context);
    }

    private sealed class CheckedStream(Action check) : MemoryStream
    {
        // A derived stream's other writes all come here.
        public override void Write(byte[] buffer, int offset, int count)
        {
            check();
            base.Write(buffer, offset, count);
        }
    }
}
