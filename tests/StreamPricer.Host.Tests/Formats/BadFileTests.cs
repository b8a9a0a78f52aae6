using System.Text;
using StreamPricer.Actors.Tapes;
using StreamPricer.Host.Commands;
using StreamPricer.Host.Formats;
using StreamPricer.Host.Layouts;
using StreamPricer.Host.Shell;
using StreamPricer.Host.Tests.Layouts;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Tests.Formats;

public class BadFileTests
{
    private const string Row = "2024-01-02T15:00:00Z,X,2024-03-15T13:30:00Z,50,call,1,2,european,cash";
    private const string Line =
        """{"time":"2024-01-02T15:00:00Z","underlying":"X","expiry":"2024-03-15T13:30:00Z","strike":50,"type":"call","bid":1,"ask":2}""";

    [Fact]
    public async Task Convert_BadRows_AreCountedByReasonWithTheFirstLineOfEach()
    {
        string[] rows =
            [Row.Replace(",50,", ",0,"), Row, Row.Replace(",1,", ",#REF!,"), Row.Replace(",50,", ",-1,"), Row.Replace("-03-15", "-01-01")];

        var run = await Converted.OfAsync($"{Converted.Header}\n{string.Join('\n', rows)}\n");

        Assert.Equal((0, $"{Converted.Header}\n{Row}\n"), (run.ExitCode, run.Output));
        Assert.Equal(
            """
            standard input: 5 rows read, 1 used, 4 rejected
              bad strike: 2, first at line 2: '0' is not a positive number
              bad bid: 1, first at line 4: '#REF!' is not a price of 0 or more
              expired: 1, first at line 6

            """,
            run.Error.ReplaceLineEndings("\n"));
    }

    [Fact]
    public async Task Convert_BadLinesOfJson_AreCountedAndTheRestGoOn()
    {
        var run = await Converted.OfAsync($"oops\n{Line}\n[{Line},{Line.Replace(":50", ":NaN")}]\n{new string('[', 100_000)}\n{Line}\n");

        Assert.Equal([Converted.Header, Row, Row, Row], run.Lines);
        Assert.Contains("bad strike: 1, first at line 3: element 1: 'NaN'", run.Error);
    }

    [Theory]
    [InlineData("", "it is empty")]
    [InlineData(" \n\n", "it is empty")]
    [InlineData(Converted.Header + "\n", "it holds no quotes")]
    [InlineData("[]", "holds no quotes")]
    [InlineData("{\"error\":\"rate limit\"}", "holds no quotes")]
    [InlineData("<html>\n<body>Forbidden</body>", "no header row")]
    [InlineData("time,underlying,expiry,strike,type,bid\n", "no header row has the column ask")]
    [InlineData("time,underlying,expiry,strike,type,bid,ask,Bid\n", "two columns are named bid")]
    [InlineData("{\"data\":{\"options\":[{\"option\":\"A", "truncated")]
    [InlineData("{\"data\":\n{\"options\":[}}", "malformed at line 2")]
    public async Task Convert_FileWithoutQuotes_IsRefusedWithItsCause(string file, string cause) =>
        Assert.Contains(cause, await Converted.RefusalAsync(file));

    [Theory]
    [InlineData($"{Converted.Header}\n{Row}\n{Row}", 2)]
    [InlineData($"{Converted.Header}\n{Row}\n{Row}", 15)]
    [InlineData($"{Line}\n{Line}", 2)]
    public async Task Convert_TruncatedFile_GivesItsWholeRowsAndThenSaysSo(string whole, int cut)
    {
        var run = await Converted.OfAsync(whole[..^cut]);

        Assert.Equal((2, $"{Converted.Header}\n{Row}\n"), (run.ExitCode, run.Output));
        Assert.Contains("it is truncated: line", run.Error);
    }

    [Theory]
    [InlineData("", 'x', "line 1 is too long")]
    [InlineData(Converted.Header + "\n", 'x', "line 2 is longer than the limit")]
    [InlineData(Line + "\n", ' ', "line 2 is longer than the limit")]
    [InlineData("", '[', "nests past the limit")]
    public async Task Convert_InputWithoutEnd_IsRefusedAtALimit(string start, char filler, string cause)
    {
        using var error = new StringWriter();
        using var input = new JoinedStream(new MemoryStream(Encoding.UTF8.GetBytes(start)), new Endless((byte)filler));

        Assert.Equal(2, await CommandLine.RunAsync(["convert", "-"], new StandardStreams(input, Stream.Null, error)));
        Assert.Contains(cause, error.ToString());
    }

    [Fact]
    public void Read_MutatedFiles_EndsInSoundQuotesOrAClearError()
    {
        var random = new Random(6);
        string[] samples =
        [
            .. VendorSamples.All.Values.Select(sample => sample.File), $"{Converted.Header}\n{Row}\n{Row}\n", $"{Line}\n[{Line}]\n",
            "T,spot,r,q,strike_over_spot,vol\n0.5,100,0.05,0.01,0.9,0.25\n0.5,100,0.05,0.01,1.1,0.2\n",
        ];
        string[] scraps = [.. "\" , ; . / - : { } [ ] 0 9 99999999999 e308 e-308 % \\ \n \r \t \0 é ٣ \ud800 PM GMT+9".Split(' '), " ", ""];
        int read = 0;
        for (int round = 0; round < 4000; round++)
        {
            var text = new StringBuilder(samples[round % samples.Length]);
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(text.Length);
                text.Remove(at, int.Min(random.Next(random.Next(12) == 0 ? 300 : 3), text.Length - at))
                    .Insert(at, random.GetItems(scraps, 1)[0]);
            }

            byte[] bytes = (round % 7 == 0 ? Encoding.Latin1 : Encoding.UTF8).GetBytes(text.ToString());
            var failure = Record.Exception(() => ReadSoundly(bytes));
            bool isClear = failure is BadInputException && failure.Message.StartsWith("sample", StringComparison.Ordinal);
            Assert.True(failure is null || isClear, $"{text}\n{failure}");
            read += failure is null ? 1 : 0;
        }

        Assert.InRange(read, 1000, 3900);
    }

    private static void ReadSoundly(byte[] file)
    {
        using var source = TextSource.Of(new MemoryStream(file), "sample");
        foreach (var quote in QuoteFiles.Read([source], new ReadOptions(), TextWriter.Null))
        {
            Assert.True(quote is { Bid: >= 0, Ask: >= 0, Underlying.Length: > 0 } && double.IsFinite(quote.Bid + quote.Ask));
            Assert.True(quote.Contract is not { } option
                || (option.Strike is > 0 and < double.PositiveInfinity && option.Expiry > quote.Time));
        }
    }

    /// <summary>More than any limit allows, and a failure if it is all read.</summary>
    private sealed class Endless(byte filler) : ForwardStream
    {
        private long given;

        public override int Read(Span<byte> buffer)
        {
            Assert.InRange(given += buffer.Length, 0, 3 * QuoteLimits.MessageBytes);
            buffer.Fill(filler);
            return buffer.Length;
        }
    }
}
