using System.Text;
using StreamPricer.Actors.Tapes;

namespace StreamPricer.Actors.Tests.Tapes;

public class CsvReaderTests
{
    [Theory]
    [InlineData("a, b ,\r\nc\rd\n\ne", "1:a|b| 2:c 3:d 4: 5:e")]
    [InlineData("\"a,b\", \"say \"\"hi\"\"\" ,\"\"\n", "1:a,b|say \"hi\"|")]
    [InlineData("\"two\nlines\",x\ny", "1:two\nlines|x 3:y")]
    [InlineData(
        "0123456789,bcdef,h,,k\n0123456789abcde,\n0123456789abcdef, h\t",
        "1:0123456789|bcdef|h||k 2:0123456789abcde| 3:0123456789abcdef|h")]
    [InlineData("5\" disk,x\ny", "1:5\" disk|x 2:y")]
    [InlineData("\"open,x\ny,z\n", "1!\"open|x 2:y|z")]
    [InlineData("\"open,x\n\"y\",z\n", "1!\"open|x 2:y|z")]
    public void Read_WhateverTheChunksItComesIn_GivesTheCells(string text, string expected)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);

        Assert.Equal(expected, Describe(new MemoryStream(bytes)));
        Assert.Equal(expected, Describe(new Trickle(bytes)));
    }

    [Fact]
    public void Read_RandomTableLongerThanItsBuffer_GivesItBack()
    {
        var random = new Random(4);
        string Cell() => $"x{new string(random.GetItems<char>("ab,\"\n", random.Next(4) == 0 ? random.Next(30) : 0))}{random.Next()}";
        string[][] rows = [.. Enumerable.Range(0, 3000).Select(_ => Enumerable.Range(0, random.Next(1, 9)).Select(_ => Cell()).ToArray())];
        var quoted = rows.Select(
            row => row.Select(cell => cell.AsSpan().ContainsAny(",\"\n") ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell));
        var csv = new CsvReader(new MemoryStream(Encoding.UTF8.GetBytes(string.Join("\r\n", quoted.Select(row => string.Join(',', row))))));

        Assert.All(rows, row => Assert.Equal(row, csv.Read() ? Cells(csv) : []));
        Assert.False(csv.Read());
    }

    [Fact]
    public void Read_LineWithoutEnd_IsRefusedAtTheLimit()
    {
        var endless = new MemoryStream(new byte[8 * QuoteLimits.RowBytes]);

        Assert.Contains("line 1", Assert.Throws<InvalidDataException>(() => new CsvReader(endless).Read()).Message);
        Assert.InRange(endless.Position, QuoteLimits.RowBytes, 2 * QuoteLimits.RowBytes);
    }

    private static string[] Cells(CsvReader csv) =>
        [.. Enumerable.Range(0, csv.Count).Select(column => Encoding.UTF8.GetString(csv[column]))];

    private static string Describe(Stream text)
    {
        var rows = new List<string>();
        for (var csv = new CsvReader(text); csv.Read();)
            rows.Add($"{csv.Line}{(csv.HasUnclosedQuote ? '!' : ':')}{string.Join('|', Cells(csv))}");
        return string.Join(' ', rows);
    }

    private sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
    {
        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, 1);
    }
}
