namespace StreamPricer.Math.Carry;

/// <summary>The short rate and borrow that a search for one expiry's carry starts from, and expects. The default is nil for both.</summary>
internal readonly record struct CarryGuess(double Rate, double Borrow);
