namespace StreamPricer.Math.Numerics.Simd;

/// <summary>
/// One or more doubles that compute in step. A kernel written against this runs at every vector width.
/// Comparisons give masks, which only <see cref="Select"/>, <see cref="Any"/> and the bit operators read.
/// </summary>
internal interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T operator -(T value);

    static abstract T operator &(T left, T right);

    static abstract T operator |(T left, T right);

    static abstract T Load(ReadOnlySpan<double> source, int index);

    /// <summary>left × right + addend, fused where the machine can.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    static abstract T Abs(T value);

    static abstract T Sqrt(T value);

    static abstract T Exp(T value);

    static abstract T Log(T value);

    /// <summary>The smaller; what a NaN gives depends on the machine.</summary>
    static abstract T Min(T left, T right);

    /// <summary>The larger; what a NaN gives depends on the machine.</summary>
    static abstract T Max(T left, T right);

    static abstract T LessThan(T left, T right);

    static abstract T Select(T mask, T ifSet, T otherwise);

    static abstract bool Any(T mask);

    void Store(Span<double> destination, int index);
}
