using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Json;
using StreamPricer.Actors.Messages;

namespace StreamPricer.Actors.Tests.Messages;

public class TenDecimalsTests
{
    [Fact]
    public void Numbers_OfEverySize_AreWrittenAsDecimalsAre()
    {
        var random = new Random(1);
        long[] units = [.. Enumerable.Range(0, 20_000).Select(i => (long)double.Pow(10, 15 * random.NextDouble()) * (i % 2 * 2 - 1))];

        var expected = units.Select(count => (count / 1e10m).ToString("F10", CultureInfo.InvariantCulture));

        Assert.Equal($$"""{"x":[{{string.Join(',', expected)}}]}""", Written([.. units.Select(count => count / 1e10)]));
    }

    [Fact]
    public void Numbers_AtTheEdges_StayJson()
    {
        Assert.Equal("""{"x":[]}""", Written([]));
        Assert.Equal(
            """{"x":[null,null,0,0,1.0000000000,-900000000.0000000000,1000000000.5,-1.7976931348623157E+308]}""",
            Written([double.NaN, double.NegativeInfinity, 0, -4e-11, 0.99999999996, -9e8, 1e9 + 0.5, double.MinValue]));
    }

    private static string Written(double[] values)
    {
        var output = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(output))
        {
            writer.WriteStartObject();
            writer.WriteTenDecimals("x", values);
            writer.WriteEndObject();
        }

        return Encoding.UTF8.GetString(output.WrittenSpan);
    }
}
