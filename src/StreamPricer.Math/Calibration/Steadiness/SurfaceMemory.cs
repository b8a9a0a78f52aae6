using StreamPricer.Math.Calibration.Memory;
using StreamPricer.Math.Numerics;
using StreamPricer.Math.Surfaces;
using StreamPricer.Math.Time;

namespace StreamPricer.Math.Calibration.Steadiness;

/// <summary>The <see cref="SmileMemory"/> of each of an underlying's expiries. It outlives their quotes, until they expire.</summary>
internal sealed class SurfaceMemory : IRemembers
{
    /// <summary>How far the yield that links a forward to the spot wanders in a year: in coins, two points in a day.</summary>
    private const double YieldDrift = 0.4;

    /// <summary>More than any exchange lists. It bounds the memory of a feed that makes up expiries.</summary>
    private const int MostExpiries = 128;

    private readonly SortedList<DateTimeOffset, SmileMemory> smiles = [];

    public string Section => "smiles/1";

    public SmileMemory this[DateTimeOffset expiry]
    {
        get
        {
            if (smiles.TryGetValue(expiry, out var smile))
                return smile;
            smiles.Add(expiry, smile = new(expiry));
            if (smiles.Count > MostExpiries)
                smiles.RemoveAt(MostExpiries);
            return smile;
        }
    }

    public void ForgetExpired(DateTimeOffset now)
    {
        while (smiles.Count > 0 && smiles.GetKeyAtIndex(0) <= now)
            smiles.RemoveAt(0);
    }

    /// <summary>ln(forward / spot) as it was last seen, at the same yield for the time now left. Unknown if it never was.</summary>
    public Belief BasisOf(DateTimeOffset expiry, DateTimeOffset now)
    {
        if (!smiles.TryGetValue(expiry, out var smile) || smile.Basis is not { } seen)
            return default;
        double years = DayCount.Years(now, expiry), drift = YieldDrift * years * double.Sqrt(double.Abs(DayCount.Years(seen.Time, now)));
        return Belief.Of(seen.Value * years / DayCount.Years(seen.Time, expiry), double.Hypot(seen.Error, drift));
    }

    /// <summary>Learns from a stored surface as from a fit. Later ones go last.</summary>
    public void Learn(Surface surface)
    {
        ForgetExpired(surface.Time);
        foreach (var slice in surface.Slices.Where(slice => slice.Reason is null))
        {
            double back = double.Exp(-slice.Move.LogMove);
            this[slice.Expiry].Learn(new(slice.Fitted, slice.Forward * back, surface.Spot * back, slice.QuoteTime), quotes: null);
        }
    }

    public void Save(BinaryWriter writer)
    {
        if (smiles.Values.Where(smile => !smile.IsEmpty).ToList() is { Count: > 0 } known)
            writer.WriteList(known, smile => smile.Write(writer));
    }

    public void Restore(BinaryReader reader)
    {
        var saved = reader.ReadList(() => SmileMemory.Read(reader));
        smiles.Clear();
        foreach (var smile in saved.Take(MostExpiries))
            smiles[smile.Expiry] = smile;
    }
}
