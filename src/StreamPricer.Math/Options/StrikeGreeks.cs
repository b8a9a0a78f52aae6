namespace StreamPricer.Math.Options;

/// <summary>
/// The call and the put of one strike. Give a slope to <see cref="OptionGreeks.DeltaWith"/> for the smile or hedge delta.
/// </summary>
/// <param name="Iv">Their European Black vol.</param>
/// <param name="Call">The call's cash value and Greeks.</param>
/// <param name="Put">The put's.</param>
/// <param name="SmileSlope">The vol's derivative in the forward, with the fitted local vol held fixed in strike.</param>
/// <param name="HedgeSlope">The same, as this underlying's vols have been seen to move.</param>
public readonly record struct StrikeGreeks(double Iv, OptionGreeks Call, OptionGreeks Put, double SmileSlope, double HedgeSlope);
