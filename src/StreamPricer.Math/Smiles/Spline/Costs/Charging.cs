namespace StreamPricer.Math.Smiles.Spline.Costs;

/// <summary>How hard an expiry's cost terms press. The fitter changes it between solves, and the solver never does.</summary>
/// <param name="Loss">How a miss is charged.</param>
/// <param name="Slack">At least 1: by how much the spreads are widened.</param>
/// <param name="WallStiffening">At least 1: by how much the walls of the final loss are steeper, and nearer the bid and ask.</param>
/// <param name="ButterflyStrictness">How many times the butterfly penalty was tightened.</param>
/// <param name="CalendarStrictness">The same for the calendar penalty against the expiry before.</param>
internal readonly record struct Charging(
    QuoteLoss Loss, double Slack, double WallStiffening = 1, int ButterflyStrictness = 0, int CalendarStrictness = 0);
