using System.Runtime.Intrinsics;

namespace StreamPricer.Math.Numerics.Simd;

/// <summary>How many doubles a kernel takes at once.</summary>
internal enum LaneWidth
{
    Scalar = 1,
    Vector128 = 2,
    Vector256 = 4,
    Vector512 = 8,
}

/// <summary>A computation over spans, element by element.</summary>
/// <remarks>
/// Mark a long <see cref="Apply"/> as not to be inlined. Inlined into the driver it uses up the compiler's budget,
/// and single lane operations become calls.
/// </remarks>
internal interface ILaneKernel
{
    /// <summary>Computes the <c>T.Count</c> elements that start at <paramref name="index"/>.</summary>
    void Apply<T>(int index)
        where T : struct, ILanes<T>;
}

/// <summary>The one driver of kernels: it owns the vector width and the ends of spans.</summary>
internal static class Lanes
{
    /// <summary>The widest vectors that this machine accelerates.</summary>
    public static LaneWidth Widest =>
        Vector512.IsHardwareAccelerated ? LaneWidth.Vector512
        : Vector256.IsHardwareAccelerated ? LaneWidth.Vector256
        : Vector128.IsHardwareAccelerated ? LaneWidth.Vector128
        : LaneWidth.Scalar;

    public static void Run<TKernel>(TKernel kernel, int length)
        where TKernel : ILaneKernel, allows ref struct => Run(kernel, length, Widest);

    /// <summary>Runs at a chosen width, which the runtime emulates if the machine lacks it.</summary>
    public static void Run<TKernel>(TKernel kernel, int length, LaneWidth width)
        where TKernel : ILaneKernel, allows ref struct => Run(kernel, 0, length, width);

    /// <summary>Runs over the elements from <paramref name="start"/> to just before <paramref name="end"/>.</summary>
    public static void Run<TKernel>(TKernel kernel, int start, int end, LaneWidth width)
        where TKernel : ILaneKernel, allows ref struct
    {
        int done = width switch
        {
            LaneWidth.Vector512 => Sweep<TKernel, Lanes512>(ref kernel, start, end),
            LaneWidth.Vector256 => Sweep<TKernel, Lanes256>(ref kernel, start, end),
            LaneWidth.Vector128 => Sweep<TKernel, Lanes128>(ref kernel, start, end),
            _ => start,
        };
        if (done < end)
            Sweep<TKernel, Scalar>(ref kernel, done, end);
    }

    private static int Sweep<TKernel, T>(ref TKernel kernel, int index, int end)
        where TKernel : ILaneKernel, allows ref struct
        where T : struct, ILanes<T>
    {
        for (; index <= end - T.Count; index += T.Count)
            kernel.Apply<T>(index);
        return index;
    }
}
