namespace StreamPricer.Math.Calibration.Memory;

/// <summary>
/// A calibrator's memory as bytes: a version, then for each step that remembers something its section's name, length and content.
/// No bytes at all are an empty memory.
/// </summary>
internal static class MemoryFormat
{
    private const byte Version = 1;

    public static byte[] Save(params ReadOnlySpan<IRemembers> steps)
    {
        using var whole = new MemoryStream();
        using var writer = new BinaryWriter(whole);
        writer.Write(Version);
        foreach (var step in steps)
        {
            using var section = new MemoryStream();
            using var sectionWriter = new BinaryWriter(section);
            step.Save(sectionWriter);
            if (section.Length == 0)
                continue;
            writer.Write(step.Section);
            writer.Write((int)section.Length);
            section.WriteTo(whole);
        }

        return whole.Length > sizeof(byte) ? whole.ToArray() : [];
    }

    /// <summary>Gives each step its section. One that no step knows, as a later release may write, is passed over.</summary>
    /// <exception cref="FormatException">The bytes are not a saved memory.</exception>
    public static void Restore(ReadOnlySpan<byte> memory, params ReadOnlySpan<IRemembers> steps)
    {
        if (memory.IsEmpty)
            return;
        if (memory[0] != Version)
            throw new FormatException($"The memory has version {memory[0]}, but this release reads only {Version}.");

        using var reader = new BinaryReader(new MemoryStream(memory[1..].ToArray()));
        string place = "its start";
        try
        {
            while (reader.BaseStream.Position < reader.BaseStream.Length)
            {
                string name = reader.ReadString();
                place = $"section '{name}'";
                using var section = new BinaryReader(new MemoryStream(reader.ReadBytes(reader.ReadCount())));
                foreach (var step in steps)
                {
                    if (step.Section == name)
                        step.Restore(section);
                }
            }
        }
        catch (Exception failure) when (failure is FormatException or IOException or ArgumentException)
        {
            throw new FormatException($"The memory is damaged at or after {place}: {failure.Message}", failure);
        }
    }
}
