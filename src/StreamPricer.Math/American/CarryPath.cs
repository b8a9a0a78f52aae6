namespace StreamPricer.Math.American;

/// <summary>
/// How the spot gets to the forward: it drops by each cash dividend, and between them grows at the one constant rate that
/// then leads to the forward. The interest rate is constant too.
/// </summary>
/// <param name="Years">The time to expiry.</param>
/// <param name="Forward">The forward to expiry.</param>
/// <param name="Discount">The discount factor to expiry.</param>
/// <param name="Spot">What exercise delivers now. For an option on a future, the forward.</param>
/// <param name="Dividends">In any order; those not after now, or after expiry, are passed over.</param>
internal readonly record struct CarryPath(
    double Years, double Forward, double Discount, double Spot, IReadOnlyList<(double Years, double Amount)> Dividends)
{
    private const int MostOnStack = 256;

    /// <summary>When the variance arrives, which moves the best time to exercise.</summary>
    public EventLumps Events { get; init; }

    /// <summary>The path from a given spot, which grows by the logarithm <paramref name="growth"/> up to expiry.</summary>
    public static CarryPath FromSpot(double years, double spot, double discount, double growth, IReadOnlyList<(double, double)> dividends)
    {
        var path = new CarryPath(years, 0, discount, spot, dividends);
        return path with { Forward = (spot - path.DividendsNow(growth)) * double.Exp(growth) };
    }

    /// <summary>The path to a given forward.</summary>
    public static CarryPath ToForward(
        double years, double forward, double discount, double growth, IReadOnlyList<(double, double)> dividends)
    {
        var path = new CarryPath(years, forward, discount, 0, dividends);
        return path with { Spot = forward * double.Exp(-growth) + path.DividendsNow(growth) };
    }

    public bool PaysAny => DividendsNow(0) > 0;

    public bool Pays((double Years, double Amount) dividend) => dividend.Years > 0 && dividend.Years <= Years && dividend.Amount > 0;

    /// <summary>By how many percent the forward moves for one of the spot, as cash dividends stay what they are.</summary>
    public double Gearing() => 1 + DividendsNow(-double.Log(Discount)) / (Forward * Discount);

    /// <summary>
    /// The log forward's move for one of the log spot, at some <see cref="Gearing"/>. It never falls by over twice as much.
    /// </summary>
    public static double ForwardMove(double gearing, double spotMove) => gearing == 1 || spotMove == 0
        ? spotMove
        : double.Log(double.Max(1 + gearing * double.ExpM1(spotMove), double.Exp(-2 * double.Abs(spotMove))));

    /// <summary>(rate − yield) × years, where the yield takes in borrow and any dividends that are not listed.</summary>
    public double Growth()
    {
        int count = 0;
        Span<(double Time, double Amount)> paid = Dividends.Count <= MostOnStack
            ? stackalloc (double, double)[Dividends.Count]
            : new (double, double)[Dividends.Count];
        for (int i = 0; i < paid.Length; i++)
        {
            if (Dividends[i] is var dividend && Pays(dividend))
                paid[count++] = (dividend.Years / Years, dividend.Amount);
        }

        // The shortfall is concave in the growth and starts below zero, so Newton's steps never overshoot.
        double growth = double.Log(Forward / Spot);
        for (int step = 0; step < 50 && count > 0; step++)
        {
            // The dividends discounted at the growth rate, and minus their derivative in it.
            double value = 0, slope = 0;
            foreach (var (time, amount) in paid[..count])
            {
                double now = amount * double.Exp(-growth * time);
                (value, slope) = (value + now, slope + now * time);
            }

            double prepaid = Forward * double.Exp(-growth), move = (prepaid + value - Spot) / (prepaid + slope);
            growth += move;
            if (!(move > 1e-9))
                break;
        }

        return growth;
    }

    /// <summary>A step of time for theta, short enough that no dividend or event passes.</summary>
    public double ThetaStep()
    {
        double step = 0.005 * Years;
        for (int i = 0; i < Dividends.Count; i++)
            step = Pays(Dividends[i]) ? double.Min(step, Dividends[i].Years / 4) : step;
        for (int i = 0; i < Events.Count; i++)
            step = Events.Coming![i].Years > 0 ? double.Min(step, Events.Coming[i].Years / 4) : step;
        return step;
    }

    /// <summary>The dividends that the path pays, once a step of time has passed.</summary>
    public (double Years, double Amount)[] DividendsAfter(double step) =>
        Dividends.Count == 0 ? [] : [.. Dividends.Where(Pays).Select(paid => (paid.Years - step, paid.Amount))];

    /// <summary>The dividends discounted at the growth rate.</summary>
    private double DividendsNow(double growth)
    {
        double value = 0;
        for (int i = 0; i < Dividends.Count; i++)
        {
            if (Dividends[i] is var dividend && Pays(dividend))
                value += dividend.Amount * double.Exp(-growth * (dividend.Years / Years));
        }

        return value;
    }
}
