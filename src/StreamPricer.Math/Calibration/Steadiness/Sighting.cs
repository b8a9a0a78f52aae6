using StreamPricer.Math.Calibration.Memory;

namespace StreamPricer.Math.Calibration.Steadiness;

/// <summary>A number as quotes last gave it. It is held as it is saved, so that a restored memory acts as the first did.</summary>
/// <param name="Value">The number.</param>
/// <param name="Error">One standard deviation of it, then.</param>
/// <param name="Ticks">When, in UTC.</param>
internal readonly record struct Sighting(float Value, float Error, long Ticks)
{
    public Sighting(double value, double error, DateTimeOffset time)
        : this((float)value, (float)error, time.UtcTicks)
    {
    }

    public DateTimeOffset Time => new(Ticks, TimeSpan.Zero);

    public bool IsFinite => float.IsFinite(Value + Error);

    public static void Write(BinaryWriter writer, Sighting? part)
    {
        writer.Write(part is not null);
        if (part is not { } seen)
            return;
        writer.Write(seen.Value);
        writer.Write(seen.Error);
        writer.Write(seen.Time);
    }

    public static Sighting? Read(BinaryReader reader, DateTimeOffset expiry)
    {
        if (!reader.ReadBoolean())
            return null;
        var seen = new Sighting(reader.ReadSingle(), reader.ReadSingle(), reader.ReadInstant());
        return seen.IsFinite && seen.Error >= 0 && seen.Time < expiry
            ? seen
            : throw new FormatException($"the smile of {expiry:O} is impossible");
    }
}
