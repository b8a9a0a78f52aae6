using System.CommandLine;
using StreamPricer.Host.Contracts;
using StreamPricer.Host.Grids;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tables;
using StreamPricer.Host.TextFiles;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Commands;

/// <summary><c>grid</c>: tables of vols from published surfaces.</summary>
internal static class GridCommand
{
    public static Command Create(StandardStreams streams)
    {
        var command = new Command(
            "grid",
            "Tabulates surfaces' vols by tenor and by delta or strike, their distributions, or their local vols.\n"
            + "Example: streampricer grid surfaces.jsonl --tenors 30d,93d --deltas 10,25 > vols.csv");
        var flags = new ValuationFlags(command, [.. GridRequest.Parameters, ValuationFlags.Out]);
        command.SetAction(parsed =>
        {
            var (settings, given) = (flags.Settings(parsed), flags.Arguments(parsed));
            var request = GridRequest.Read(given);
            using var source = flags.Surfaces(parsed, streams);

            // Nothing is written, and no file replaced, until there is a surface to write.
            var output = new Lazy<IRowWriter>(() => ValuationFlags.Output(given, streams, request.Table.Header));
            try
            {
                if (request.Time is null)
                {
                    WriteEach(source, request, settings.Conventions, output);
                    return;
                }

                using var surfaces = ValuationFlags.Index(source, settings);
                request.WriteInForce(surfaces, settings.Conventions, output);
            }
            catch (NoSurfaceException absent)
            {
                throw source.Refusal(absent.Message, absent);
            }
            finally
            {
                if (output.IsValueCreated)
                    output.Value.Dispose();
            }
        });
        return command;
    }

    /// <summary>Writes out each surface's rows as it comes, so that a pipe flows.</summary>
    private static void WriteEach(TextSource source, GridRequest request, Conventions conventions, Lazy<IRowWriter> output)
    {
        var isWanted = new Dictionary<string, bool>();
        JsonMessages.ForEach(source, (message, line) =>
        {
            string name = SurfaceMessages.KeyOf(source, message, line).Underlying;
            if (!isWanted.TryGetValue(name, out bool wanted))
                isWanted[name] = wanted = request.Underlyings is [] || request.Underlyings.Any(typed => Means(typed, name));
            if (!wanted)
                return;
            var surface = SurfaceMessages.Parse(source, message, line);
            request.Table.Write(surface, isOld: false, output.Value);
            output.Value.Flush();
        });
        if (isWanted.Count == 0)
            throw source.Refusal("it holds no surfaces");
        if (Array.Find(request.Underlyings, typed => !isWanted.Keys.Any(name => Means(typed, name))) is { } absent)
            throw new NoSurfaceException(SurfaceNames.Absent(absent, isWanted.Keys));

        bool Means(string typed, string name) => SurfaceNames.Match(typed, [name], conventions) is not null;
    }
}
