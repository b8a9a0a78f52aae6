using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using StreamPricer.Host.Packing;
using StreamPricer.Host.Tables;
using StreamPricer.SharedData;

namespace StreamPricer.Host.Tests.Packing;

/// <summary>The three files beside this hold the same two invented quotes, as pyarrow, openpyxl and xlwt write them.</summary>
public class PackedFileTests
{
    private const string Call = "SPX,2024-03-15T20:00:00Z,4700.5,call,120.1,121,european,cash";
    private const string Put = "SPX,2024-03-15T20:00:00Z,4800,put,,90,european,cash";

    [Theory]
    [InlineData("arrow.parquet", "2024-01-02T15:00:00.250Z")]
    [InlineData("sheets.xlsx", "2024-01-02T15:00:00.250Z")]
    [InlineData("old.xls", "2024-01-02T15:00:00Z")]
    public async Task Convert_TypedCells_GiveTheirQuotesFromAFileAPipeOrAZip(string name, string time)
    {
        string[] expected = [Converted.Header, $"{time},{Call}", $"{time},{Put}"];

        Assert.Equal(expected, (await Cli.RunAsync("convert", PathOf(name))).Lines);
        Assert.Equal(expected, (await Converted.OfAsync(Bytes(name))).Lines);
        Assert.Equal(expected, (await Converted.OfAsync(Zip((name, Bytes(name))))).Lines);
    }

    [Fact]
    public async Task Convert_ZipOfSeveralFiles_MergesThoseOfQuotesByTimeAndNamesTheRest()
    {
        string[] rows = [$"2024-01-02T15:00:00Z,{Put}", $"2024-01-03T15:00:00Z,{Call}"];
        byte[] Tape(string row) => Encoding.UTF8.GetBytes($"{Converted.Header}\n{row}\n");

        var run = await Converted.OfAsync(
            Zip(("a.csv", Tape(rows[1])), ("days/b.csv", Tape(rows[0])), ("README.txt", "Two days"u8.ToArray())));

        Assert.Equal(rows, run.Lines[1..]);
        Assert.Contains("Passed over standard input: README.txt", run.Error);
    }

    [Fact]
    public async Task Convert_ToParquetAndBack_ChangesNothingAcrossRowGroups()
    {
        using var folder = new ScratchFolder();
        string rows = $"2024-01-02T15:00:00.000001Z,7203,,,spot,1,2,,\n2024-01-02T15:00:00.000001Z,{Put}\n";
        string tape = $"{Converted.Header}\n{string.Concat(Enumerable.Repeat(rows, 33_000))}";

        await Converted.OfAsync(tape, "--out", folder.PathOf("tape.parquet"));

        Assert.Equal(tape, (await Cli.RunAsync("convert", folder.PathOf("tape.parquet"))).Output);
    }

    [Fact]
    public async Task Create_ParquetWithNoRows_CanBeRead()
    {
        using var folder = new ScratchFolder();

        RowWriters.Create(folder.PathOf("none.parquet"), Converted.Header.Split(',')).Dispose();

        Assert.Contains("only a header", (await Cli.RunAsync("convert", folder.PathOf("none.parquet"))).Error);
    }

    [Theory]
    [InlineData("files", "2,000 files in a zip")]
    [InlineData("names", "2,000 files in a zip")]
    [InlineData("shared text", "64 MiB for a workbook's shared text")]
    [InlineData("footer", "16 MiB for a Parquet footer")]
    [InlineData("cut", "truncated")]
    [InlineData("nested", "zip within a zip")]
    public async Task Convert_PastALimit_IsRefusedWithThatLimit(string kind, string cause)
    {
        byte[] parquet = Bytes("arrow.parquet");
        BinaryPrimitives.WriteInt32LittleEndian(parquet.AsSpan(^8), int.MaxValue);
        byte[] file = kind switch
        {
            "files" => Zip([.. Enumerable.Range(0, PackLimits.Parts + 1).Select(i => ($"{i}.csv", new byte[1]))]),
            "names" => Zip([.. Enumerable.Range(0, 100).Select(i => ($"{i}".PadRight(50_000, 'x'), Array.Empty<byte>()))]),
            "shared text" => Zip(("[Content_Types].xml", [0]), ("xl/sharedStrings.xml", new byte[PackLimits.SharedTextBytes + 1])),
            "footer" => parquet,
            "cut" => parquet[..^20],
            _ => Zip(("inner.zip", Zip(("a.csv", [1])))),
        };

        var run = await Converted.OfAsync(file);

        Assert.True(run.ExitCode == 2 && run.Error.Contains(cause), run.Error);
    }

    [Theory]
    [InlineData("arrow.parquet")]
    [InlineData("sheets.xlsx")]
    [InlineData("old.xls")]
    public async Task Convert_DamagedFile_IsReadOrRefusedButNeverCrashes(string name)
    {
        var random = new Random(16);
        for (int round = 0; round < 60; round++)
        {
            byte[] file = Bytes(name);
            file[random.Next(4, file.Length)] ^= (byte)(1 << random.Next(8));

            var run = await Converted.OfAsync(round % 10 == 0 ? file[..random.Next(file.Length)] : file);

            Assert.True(run.ExitCode is 0 or 2, run.Error);
        }
    }

    private static string PathOf(string name) => Path.Combine(SharedFiles.RepositoryRoot, "tests/StreamPricer.Host.Tests/Packing", name);

    private static byte[] Bytes(string name) => File.ReadAllBytes(PathOf(name));

    private static byte[] Zip(params (string Name, byte[] Bytes)[] files)
    {
        using var zip = new MemoryStream();
        using (var archive = new ZipArchive(zip, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in files)
            {
                using var entry = archive.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(bytes);
            }
        }

        return zip.ToArray();
    }
}
