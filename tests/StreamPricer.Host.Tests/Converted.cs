using System.Text;

namespace StreamPricer.Host.Tests;

/// <summary>Runs <c>convert</c> on text given as standard input.</summary>
internal static class Converted
{
    public const string Header = "time,underlying,expiry,strike,type,bid,ask,exercise,premium";

    public static Task<Cli> OfAsync(string text, params string[] flags) => OfAsync(Encoding.UTF8.GetBytes(text), flags);

    public static Task<Cli> OfAsync(byte[] bytes, params string[] flags) => Cli.PipeAsync(bytes, ["convert", "-", .. flags]);

    /// <summary>The rows below the header, of a run that must succeed.</summary>
    public static async Task<string[]> RowsAsync(string text, params string[] flags)
    {
        var run = await OfAsync(text, flags);
        Assert.True(run.ExitCode == 0, run.Error);
        Assert.Equal(Header, run.Lines[0]);
        return run.Lines[1..];
    }

    /// <summary>The message of a run that must be refused as bad input.</summary>
    public static async Task<string> RefusalAsync(string text, params string[] flags)
    {
        var run = await OfAsync(text, flags);
        Assert.Equal(2, run.ExitCode);
        return run.Error;
    }
}
