namespace StreamPricer.Math.Carry;

/// <summary>
/// The call and the put of one strike. Their quotes bound call − put, which parity sets to discount × (forward − strike):
/// <c>Value = Shares × prepaid − Bonds × discount</c>, where prepaid is discount × forward.
/// </summary>
internal struct ParityPair
{
    /// <summary>The call's place among the expiry's quotes; the put follows it.</summary>
    public int Index;

    /// <summary>The middle of the bounds, in cash.</summary>
    public double Value;

    /// <summary>1 for European premiums in cash. Premiums in coins and early exercise change it.</summary>
    public double Shares;

    /// <summary>The strike, for European options. Early exercise changes it.</summary>
    public double Bonds;

    /// <summary>Half the distance between the bounds.</summary>
    public double HalfWidth;

    /// <summary>The part of that which the tighter of the two quotes gives, roughly.</summary>
    public double TighterHalf;

    public readonly double Residual(in ParityLine line) => Value - Shares * line.Prepaid + Bonds * line.Discount;

    /// <summary>The prepaid forward that this pair alone implies.</summary>
    public readonly double Prepaid(double discount) => (Value + Bonds * discount) / Shares;
}

/// <summary>Call − put as a line in the strike.</summary>
/// <param name="Prepaid">Its value at a strike of zero: discount × forward.</param>
/// <param name="Discount">Minus its slope.</param>
internal readonly record struct ParityLine(double Prepaid, double Discount)
{
    public double Forward => Prepaid / Discount;

    public bool IsSound => Forward is > 1e-150 and < 1e150 && Discount is > 1e-10 and < 1e10;
}
