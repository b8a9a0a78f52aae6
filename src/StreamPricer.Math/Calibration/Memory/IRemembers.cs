namespace StreamPricer.Math.Calibration.Memory;

/// <summary>A step of the calibration that keeps something from one fit to the next, and can save it.</summary>
internal interface IRemembers
{
    /// <summary>Names the step and its layout, as in <c>response/1</c>. A new layout takes a new name.</summary>
    string Section { get; }

    /// <summary>Writes what it remembers, or nothing if it remembers nothing.</summary>
    void Save(BinaryWriter writer);

    /// <summary>Takes what <see cref="Save"/> wrote in place of its own. It changes nothing if it throws.</summary>
    void Restore(BinaryReader reader);
}
