namespace StreamPricer.Math.Calibration.Targets;

/// <summary>What an earlier smile says where today's quotes do not: the log deviation at a point, or its rise from another.</summary>
/// <param name="From">The log-moneyness from which it rises, or null for the level itself.</param>
/// <param name="To">The point's log-moneyness.</param>
/// <param name="Value">The level or the rise.</param>
/// <param name="Error">One standard deviation of it, by now.</param>
internal readonly record struct Recollection(double? From, double To, double Value, double Error);
