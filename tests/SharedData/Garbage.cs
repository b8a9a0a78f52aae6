using System.Reflection;

namespace StreamPricer.SharedData;

/// <summary>Counts, to the byte, what some work allocates beyond the objects that it adds to its result.</summary>
internal static class Garbage
{
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly Func<object, object> Clone =
        typeof(object).GetMethod(nameof(MemberwiseClone), OwnFields)!.CreateDelegate<Func<object, object>>();

    /// <param name="work">Makes a result.</param>
    /// <param name="before">The result before, whose parts the new one may share.</param>
    public static (T Result, long Bytes) Of<T>(Func<T> work, T before)
        where T : class
    {
        var known = new HashSet<object>(ReferenceEqualityComparer.Instance);
        NewBytes(before, known);
        long start = GC.GetAllocatedBytesForCurrentThread();
        var result = work();
        return (result, GC.GetAllocatedBytesForCurrentThread() - start - NewBytes(result, known));
    }

    /// <summary>Strings count as garbage: a literal cannot be told from a new one.</summary>
    private static long NewBytes(object? part, HashSet<object> known)
    {
        if (part is null or string || part.GetType().IsPrimitive || !known.Add(part))
            return 0;
        return (part.GetType().IsValueType ? 0 : SizeOf(part)) + PartsOf(part).Sum(inner => NewBytes(inner, known));
    }

    private static long SizeOf(object part)
    {
        long start = GC.GetAllocatedBytesForCurrentThread();
        GC.KeepAlive(Clone(part));
        return GC.GetAllocatedBytesForCurrentThread() - start;
    }

    private static IEnumerable<object?> PartsOf(object whole)
    {
        if (whole is Array array)
            return whole.GetType().GetElementType()!.IsPrimitive ? [] : array.Cast<object?>();

        List<object?> parts = [];
        for (var type = whole.GetType(); type is not null; type = type.BaseType)
            parts.AddRange(type.GetFields(OwnFields).Select(field => field.GetValue(whole)));
        return parts;
    }
}
