using StreamPricer.Math.Smiles.Spline.Costs;

namespace StreamPricer.Math.Smiles.Spline;

/// <summary>
/// Gives a captured curve more freedom where tight quotes demand it. The number of knots is part of the message, but where they fall
/// is set by the scale, which is free. Stiffer walls then spend the curve's smoothness on meeting quotes, and let go of the few that
/// would cost it several others.
/// </summary>
internal static class CurveRefinement
{
    /// <summary>A quote is tight if its half spread is under this share of its vol. Wider ones are missed only if wrong.</summary>
    private const double TightHalf = 0.01;

    /// <summary>It takes this many missed tight quotes, and this share of the mids. Fewer are bad quotes, not a stiff curve.</summary>
    private const double LeastMissed = 3, LeastMissedShare = 0.04;

    /// <summary>A curve that still has this share of the plain one's misses is following noise, and is not kept.</summary>
    private const double MostMissesLeft = 0.8;

    /// <summary>Walls that are stiffer still meet no more quotes, and take longer to settle.</summary>
    private const double WallStiffening = 10;

    /// <summary>The scales to try, over the at-the-money deviation. Each moves the wings' knots by about half of their spacing.</summary>
    private static readonly double[] Zooms = [1, 0.85, 0.72, 0.61, 0.52, 0.44];

    public static void Apply(CurveTrack track, CurveCapture.Lone lone)
    {
        var slice = track.Slice;
        double enough = double.Max(LeastMissed, LeastMissedShare * slice.Quotes.MidCount);
        if (slice.Quotes.AreMidsOnly || QuoteMisses.CountNearMisses(slice, TightHalf) < enough)
            return;

        // The search is dear, so its answer stands until the grid is laid afresh.
        ReadOnlySpan<double> zooms = track.Zoom is { } found ? [found] : Zooms;
        Span<double> plainCurve = stackalloc double[SplineBasis.Size], bestCurve = stackalloc double[SplineBasis.Size];
        slice.Coefficients.CopyTo(plainCurve);
        slice.Coefficients.CopyTo(bestCurve);
        var plain = (slice.Scale, slice.Charging, Zoom: track.Zoom ?? 1);
        var best = plain;
        double fewest = MostMissesLeft * QuoteMisses.CountMisses(slice);
        foreach (double zoom in zooms)
        {
            slice.Charging = plain.Charging;
            if (zoom != plain.Zoom && !Rescale(slice, plainCurve, plain.Scale, zoom, lone))
                continue;

            slice.Charging = slice.Charging with { Slack = 1, WallStiffening = WallStiffening };
            lone.Descend(QuoteLoss.Final, fully: true);
            int misses = QuoteMisses.CountMisses(slice);
            if (misses >= fewest)
                continue;
            (fewest, best) = (misses, (slice.Scale, slice.Charging, zoom));
            slice.Coefficients.CopyTo(bestCurve);
            if (misses < enough / 2)
                break;
        }

        slice.SetCurve(bestCurve, best.Scale, slice.Order);
        (slice.Charging, track.Zoom) = (best.Charging, best.Zoom);
    }

    /// <summary>Carries a curve over to a finer scale, by its control polygon, and brings it back to its quotes.</summary>
    /// <returns>False if the expansion does not hold there.</returns>
    private static bool Rescale(SplineSlice slice, ReadOnlySpan<double> curve, double scale, double zoom, CurveCapture.Lone lone)
    {
        var centres = SplineBasis.Centres;
        Span<double> moved = stackalloc double[SplineBasis.Size];
        for (int i = 0, below = 0; i < moved.Length; i++)
        {
            double u = double.Asinh(double.Sinh(centres[i]) * zoom);
            while (below < centres.Length - 2 && centres[below + 1] < u)
                below++;
            moved[i] = double.Lerp(curve[below], curve[below + 1], (u - centres[below]) / (centres[below + 1] - centres[below]));
        }

        slice.SetCurve(moved, scale * zoom, slice.Order);
        if (!slice.Table.IsFinite)
            return false;
        lone.Descend(QuoteLoss.Close, fully: true);
        lone.Descend(QuoteLoss.Final, fully: true);
        return true;
    }
}
