namespace StreamPricer.Host.Packing;

/// <summary>The most that is unpacked. What is held in memory is sized for a process that has 1 GiB; the rest goes to disk.</summary>
internal static class PackLimits
{
    /// <summary>Bytes in a zip's list of files: about 50,000 names.</summary>
    public const int DirectoryBytes = 4 << 20;

    /// <summary>Files in a zip, or sheets in a workbook: eight years of daily files.</summary>
    public const int Parts = 2000;

    /// <summary>Bytes of a zip of several files, unpacked. A single file streams, and has no limit.</summary>
    public const long ZipBytes = 16L << 30;

    /// <summary>Bytes of a workbook, unpacked: about 600,000 rows of ten cells.</summary>
    public const int WorkbookBytes = 256 << 20;

    /// <summary>Bytes of a workbook's shared text, which the library holds in memory.</summary>
    public const int SharedTextBytes = 64 << 20;

    /// <summary>Bytes of a workbook's styles and list of sheets, which take many times their size in memory.</summary>
    public const int WorkbookIndexBytes = 16 << 20;

    /// <summary>Cells in a workbook, blank ones among them: a gap takes no room in the file, but takes time to read.</summary>
    public const long WorkbookCells = 50_000_000;

    public const int Columns = 2000;

    /// <summary>Characters in a cell, as in Excel.</summary>
    public const int CellLength = 32_767;

    /// <summary>Bytes of a Parquet file's footer, which is held in memory.</summary>
    public const int FooterBytes = 16 << 20;

    /// <summary>Rows in a Parquet row group, of which one column is in memory at a time. Writers default to a million or fewer.</summary>
    public const int GroupRows = 1 << 22;

    /// <summary>Bytes of one column of a row group, packed or as text.</summary>
    public const int ColumnBytes = 128 << 20;

    /// <summary>Bytes of a Parquet file as text, and of a workbook or Parquet file that has to be taken out of a zip or a pipe.</summary>
    public const long UnpackedBytes = 16L << 30;

    /// <exception cref="InvalidDataException">The amount is past the limit.</exception>
    public static void Require(long amount, long limit, string what, string advice = "")
    {
        if (amount > limit || amount < 0)
            throw new InvalidDataException(FormattableString.Invariant($"it is past the limit of {limit:N0} {what}{advice}"));
    }

    /// <exception cref="InvalidDataException">The size is past the limit.</exception>
    public static void RequireBytes(long bytes, long limit, string of, string advice = "")
    {
        if (bytes > limit || bytes < 0)
        {
            string size = limit >= 1 << 30 ? $"{limit >> 30} GiB" : $"{limit >> 20} MiB";
            throw new InvalidDataException($"it is past the limit of {size} for {of}{advice}");
        }
    }
}
