using System.Globalization;
using System.Text;
using StreamPricer.Actors.Tapes;

namespace StreamPricer.Host.Tests;

/// <summary>Reads the tables that commands and routes write.</summary>
internal static class CsvRows
{
    public static List<Dictionary<string, string>> Rows(this Cli run) =>
        Of(run.ExitCode == 0 ? run.Output : throw new InvalidOperationException(run.Error));

    public static List<Dictionary<string, string>> Of(string text)
    {
        List<string[]> lines = [];
        for (var csv = new CsvReader(new MemoryStream(Encoding.UTF8.GetBytes(text)), (byte)','); csv.Read();)
            lines.Add([.. Enumerable.Range(0, csv.Count).Select(column => Encoding.UTF8.GetString(csv[column]))]);
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);

    public static double[] Numbers(this Dictionary<string, string> row, params string[] columns) => [.. columns.Select(row.Number)];
}
