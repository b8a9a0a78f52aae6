using StreamPricer.Host.Tables;

namespace StreamPricer.Host.Evaluation;

/// <summary>Copies a table's rows, adding each one's result and status. A bad row fails alone.</summary>
internal static class EvalRows
{
    public static readonly string[] Required = ["model", "params", "forward", "strike", "maturity", "quantity", "method"];

    public static void Evaluate(TableReader rows, TableWriter output, RowTally tally, CancellationToken cancellation)
    {
        var evaluator = new Evaluator();
        var columns = Required.ToDictionary(name => name, rows.Column);
        output.CopyHeader(rows, "result", "status");
        while (rows.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            var outcome = rows.RowFault is { } fault
                ? Outcome.Error(fault)
                : evaluator.Evaluate(new Request(
                    Text("model"), Text("params"), Number("forward"), Number("strike"), Number("maturity"),
                    Text("quantity"), Text("method")));
            output.CopyRow(rows);
            output.Cell(outcome.Value);
            output.Cell(outcome.Status);
            output.EndRow();
            if (double.IsNaN(outcome.Value))
                tally.Reject("no result", rows.Line, outcome.Status);
            else
                tally.Used();
        }

        string Text(string name) => rows.Text(columns[name]);

        double Number(string name) => rows.TryNumber(columns[name], out double value) ? value : double.NaN;
    }
}
