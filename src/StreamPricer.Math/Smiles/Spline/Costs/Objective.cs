namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>A cost of one expiry's curve, in χ². Given a model, it also adds its own linearisation to that.</summary>
internal delegate double ExpiryTerm(SplineSlice slice, ExpiryModel? model);

/// <summary>The same for two neighbouring expiries.</summary>
internal delegate double PairTerm(SplineSlice earlier, SplineSlice later, PairModel? model);

/// <summary>What the fit minimises. A new term is a line here.</summary>
internal sealed class Objective(ExpiryTerm[] expiryTerms, PairTerm? pairWalls)
{
    private static readonly ExpiryTerm[] ExpiryTerms = [QuoteCost.Of, ShapePrior.Of, MemoryPrior.Of, ButterflyPenalty.Of];

    public static Objective WithCalendar { get; } = new(ExpiryTerms, CalendarPenalty.Of);

    /// <summary>For expiries that each have their own future, and for a curve that is still on its way to its quotes.</summary>
    public static Objective WithoutCalendar { get; } = new(ExpiryTerms, null);

    public double Of(SplineSlice slice, ExpiryModel? model)
    {
        double cost = 0;
        foreach (var term in expiryTerms)
            cost += term(slice, model);
        return cost;
    }

    /// <summary>A pair's cost, and the part of it that is not exactly quadratic.</summary>
    public (double Cost, double Walls) Of(SplineSlice earlier, SplineSlice later, PairModel? model)
    {
        double prior = NeighbourPrior.Of(earlier, later, model), walls = pairWalls?.Invoke(earlier, later, model) ?? 0;
        return (prior + walls, walls);
    }
}
