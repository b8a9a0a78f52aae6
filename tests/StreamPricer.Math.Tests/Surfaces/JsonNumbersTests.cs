using System.Buffers;
using System.Text;
using System.Text.Json;
using StreamPricer.Math.Surfaces;

namespace StreamPricer.Math.Tests.Surfaces;

public class JsonNumbersTests
{
    private static string Written(IEnumerable<double> values, Action<Utf8JsonWriter, double> write, bool indented = false)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, new() { Indented = indented }))
        {
            writer.WriteStartArray();
            foreach (double value in values)
                write(writer, value);
            writer.WriteEndArray();
        }

        return Encoding.UTF8.GetString(buffer.WrittenSpan);
    }

    // Where two last digits are equally near, the runtime may choose the other.
    private static void AssertExactAndAsShortAsTheRuntime(double[] values)
    {
        string[] ours = Written(values, (writer, value) => writer.WriteShortest(value)).Trim('[', ']').Split(',');
        Assert.Equal(values, ours.Select(text => JsonSerializer.Deserialize<double>(text)));
        Assert.Equal(values.Select(value => JsonSerializer.Serialize(value)[..^1]), ours.Select(text => text[..^1]));
    }

    [Fact]
    public void AnyMagnitudeAndAnyLength_ReadsBackFromTheFewestDigits()
    {
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 100_000).Select(_ => (random.NextDouble() - 0.5) * double.Pow(10, random.Next(-6, 18)))];
        AssertExactAndAsShortAsTheRuntime(values);
        AssertExactAndAsShortAsTheRuntime([.. values.Select(value => double.Round(value, random.Next(16)))]);
    }

    [Fact]
    public void PowersOfTwoAndTenAndTheirNeighbours_ReadBackFromTheFewestDigits() => AssertExactAndAsShortAsTheRuntime(
    [
        .. Enumerable.Range(-20, 80).SelectMany(power => new[] { double.Pow(2, power), double.Pow(10, power), 5 * double.Pow(10, power) })
            .SelectMany(value => new[] { value, -value, double.BitDecrement(value), double.BitIncrement(value) }),
        0, -0.0, double.Epsilon, double.MaxValue,
    ]);

    [Theory]
    [InlineData(0, false)]
    [InlineData(1, false)]
    [InlineData(64, false)]
    [InlineData(65, false)]
    [InlineData(3, true)]
    public void Array_IsItsNumbersWrittenOneByOne(int length, bool indented)
    {
        double[] kinds = [-double.MaxValue, -2.2250738585072014e-308, -0.00012345678901234567, 0, 2812.5, 100];
        double[] values = [.. Enumerable.Range(0, length).Select(i => kinds[i % kinds.Length])];
        var buffer = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(buffer, new() { Indented = indented }))
            writer.WriteShortest(values);

        string oneByOne = Written(values, (writer, value) => writer.WriteShortest(value), indented);
        Assert.Equal(oneByOne, Encoding.UTF8.GetString(buffer.WrittenSpan));
    }

    [Fact]
    public void NotANumber_IsRefusedAsTheRuntimeRefusesIt()
    {
        using var writer = new Utf8JsonWriter(new ArrayBufferWriter<byte>());
        Assert.Throws<ArgumentException>(() => writer.WriteShortest(double.NaN));
        Assert.Throws<ArgumentException>(() => writer.WriteShortest([1, double.PositiveInfinity]));
    }

    [Fact]
    public void IndentedWriter_KeepsItsLayout() => Assert.Equal(
        "[\n  0.25,\n  3\n]", Written([0.25, 3], (writer, value) => writer.WriteShortest(value), indented: true).ReplaceLineEndings("\n"));
}
