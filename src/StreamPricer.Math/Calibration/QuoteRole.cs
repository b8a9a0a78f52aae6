namespace StreamPricer.Math.Calibration;

/// <summary>How a quote stands to the other one at its strike.</summary>
[Flags]
internal enum QuoteRole : byte
{
    None = 0,

    /// <summary>It has a bid and an ask that do not cross.</summary>
    TwoSided = 1,

    /// <summary>It has a mid, and no out-of-the-money twin at all.</summary>
    Leads = 2,

    /// <summary>It has a mid, and no out-of-the-money twin has one.</summary>
    Pins = 4,

    /// <summary>No vol satisfies both it and the mid-bearing twin that leads it.</summary>
    BreaksParity = 8,
}
