namespace StreamPricer.Math.American;

/// <summary>The lumps of variance on the way to an expiry. The rest of its variance accrues evenly. The default has none.</summary>
/// <param name="Coming">Each one's years from now, and its size in years of the variance clock. Those past expiry are passed over.</param>
/// <param name="EvenYears">The years of that clock up to the expiry, without the lumps.</param>
internal readonly record struct EventLumps(IReadOnlyList<(double Years, double Size)>? Coming, double EvenYears)
{
    public int Count => Coming?.Count ?? 0;

    /// <summary>Whether another's lumps differ from these by no more than a tenth, in their times and their sizes.</summary>
    public bool IsNear(EventLumps other) => Count == other.Count && (Count == 0 || Coming!.Zip(other.Coming!).All(
        pair => pair is var (own, was)
            && double.Abs(own.Years - was.Years) <= own.Years / 10 && double.Abs(own.Size - was.Size) <= own.Size / 10));

    /// <summary>The same once a step of time, short of the first, has passed out of <paramref name="years"/>.</summary>
    public EventLumps After(double step, double years) => Count == 0
        ? this
        : new([.. Coming!.Where(lump => lump.Years > 0).Select(lump => (lump.Years - step, lump.Size))], EvenYears * (1 - step / years));
}
