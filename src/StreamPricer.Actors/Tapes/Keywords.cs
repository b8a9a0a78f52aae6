using System.Runtime.CompilerServices;
using System.Text;
using StreamPricer.Math.Options;

namespace StreamPricer.Actors.Tapes;

/// <summary>The words of the fields <c>type</c>, <c>exercise</c> and <c>premium</c>. They are read in any letter case.</summary>
internal static class Keywords
{
    public static ReadOnlySpan<byte> Spot => "spot"u8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Of(OptionType type) => type == OptionType.Call ? "call"u8 : "put"u8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Of(ExerciseStyle exercise) => exercise == ExerciseStyle.European ? "european"u8 : "american"u8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<byte> Of(PremiumUnit premium) => premium == PremiumUnit.Cash ? "cash"u8 : "underlying"u8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Is(ReadOnlySpan<byte> text, ReadOnlySpan<byte> word) =>
        text.Length == word.Length && (text.SequenceEqual(word) || Ascii.EqualsIgnoreCase(text, word));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static OptionType? Type(ReadOnlySpan<byte> text) =>
        Is(text, Of(OptionType.Call)) ? OptionType.Call : Is(text, Of(OptionType.Put)) ? OptionType.Put : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ExerciseStyle? Exercise(ReadOnlySpan<byte> text) =>
        Is(text, Of(ExerciseStyle.European)) ? ExerciseStyle.European
        : Is(text, Of(ExerciseStyle.American)) ? ExerciseStyle.American : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PremiumUnit? Premium(ReadOnlySpan<byte> text) =>
        Is(text, Of(PremiumUnit.Cash)) ? PremiumUnit.Cash : Is(text, Of(PremiumUnit.Underlying)) ? PremiumUnit.Underlying : null;
}
