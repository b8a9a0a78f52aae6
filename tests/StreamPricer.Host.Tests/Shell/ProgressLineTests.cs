using StreamPricer.Host.Shell;

namespace StreamPricer.Host.Tests.Shell;

public class ProgressLineTests
{
    [Theory]
    [InlineData(true, "\r\e[Kreading \\u001B[2J\r\r\e[K")]
    [InlineData(false, "")]
    public void Show_OnATerminalOnly_WritesHarmlessTextAndErasesIt(bool isTerminal, string expected)
    {
        using var error = new StringWriter();
        var streams = new StandardStreams(Stream.Null, Stream.Null, error, ErrorIsTerminal: isTerminal);
        using (var progress = new ProgressLine(streams, TimeSpan.Zero))
            progress.Show("reading \e[2J");

        Assert.Equal(expected, error.ToString());
    }
}
