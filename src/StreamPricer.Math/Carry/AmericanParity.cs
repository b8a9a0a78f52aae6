using StreamPricer.Math.American;
using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Numerics;

namespace StreamPricer.Math.Carry;

/// <summary>
/// One expiry's pairs with early exercise taken out. The premiums depend on the carry that is sought, so they are made linear
/// in it about a trial, and fitting the pairs is then one Gauss-Newton step.
/// </summary>
internal sealed class AmericanParity
{
    /// <summary>Cash dividends and events need the grid, which is slow enough that only so many pairs are used.</summary>
    private const int PairsOnGrid = 48;
    private const int SlopesOnGrid = 16;

    /// <summary>A step has settled when it moves no premium by more than this share of its pair's half width.</summary>
    private const double SettledShare = 0.5;

    private const double HeldShare = 0.15;

    [ThreadStatic]
    private static double[]? numbers;

    private ParityPair[] pairs = [];
    private Slopes[] slopes = [];
    private int count;
    private bool isOnGrid;

    public Span<ParityPair> Pairs => pairs.AsSpan(0, count);

    public PremiumAnchors Anchors { get; } = new();

    /// <summary>They are wasted on quotes that are fitted only once.</summary>
    public bool KeepsAnchors { get; set; } = true;

    /// <summary>The trial that the premiums were made linear about.</summary>
    public ParityLine Trial { get; private set; }

    /// <param name="quotes">The expiry's quotes.</param>
    /// <param name="source">Its pairs, as quoted.</param>
    /// <param name="path">The trial.</param>
    /// <param name="isFuture">Whether exercise delivers the forward itself, and not a spot that is known.</param>
    public void Linearize(ReadOnlySpan<OptionQuote> quotes, ParityPairs source, in CarryPath path, bool isFuture)
    {
        var quoted = source.All;
        int before = count;
        isOnGrid = (path.Dividends.Count > 0 && path.Pays(path.Dividends[0])) || path.Events.Count > 0;
        count = isOnGrid ? int.Min(quoted.Length, PairsOnGrid) : quoted.Length;
        var chosen = Buffers.Take(ref pairs, count);
        Choose(quoted, source.Money, chosen);

        Trial = new ParityLine(path.Discount * path.Forward, path.Discount);
        ParityConsensus.WidenLocked(chosen, source.Money, Trial.Prepaid);
        Span<double> net = Buffers.Take(ref numbers, 4 * count)[..count], deviations = numbers.AsSpan(count, count);
        NetPremiums.Evaluate(quotes, chosen, path, net, deviations, KeepsAnchors ? Anchors : null);
        if (count != before || !SlopesHold(net))
            FindSlopes(quotes, path, isFuture, net, deviations);
        for (int i = 0; i < count; i++)
        {
            chosen[i].Value -= net[i] - slopes[i].Prepaid * Trial.Prepaid - slopes[i].Discount * Trial.Discount;
            chosen[i].Shares += slopes[i].Prepaid;
            chosen[i].Bonds -= slopes[i].Discount;
        }
    }

    /// <summary>Whether a line lies so near the trial that the linear premiums hold there.</summary>
    public bool Covers(in ParityLine line)
    {
        double rise = line.Prepaid - Trial.Prepaid, turn = line.Discount - Trial.Discount;
        for (int i = 0; i < count; i++)
        {
            double change = slopes[i].Prepaid * rise + slopes[i].Discount * turn;
            if (double.Abs(change) > SettledShare * pairs[i].HalfWidth)
                return false;
        }

        // Where early exercise only begins to pay, the slopes are zero and say nothing of a long step.
        return count == 0 || double.Abs(turn * Trial.Forward) + double.Abs(rise) < 10 * pairs[count / 2].HalfWidth;
    }

    /// <summary>
    /// Neighbours at the money, where the tight pairs set the forward, and further and further apart towards the ends, which set the rate.
    /// The same share of them lies below the money.
    /// </summary>
    private static void Choose(ReadOnlySpan<ParityPair> quoted, double money, Span<ParityPair> chosen)
    {
        int middle = (int)(money * chosen.Length + 0.5), centre = (int)(money * quoted.Length + 0.5);
        int spareBelow = centre - middle, spareAbove = quoted.Length - chosen.Length - spareBelow;
        for (int i = 0; i < chosen.Length; i++)
        {
            double outwards = i < middle ? (double)(i - middle) / middle : (i + 1.0 - middle) / (chosen.Length - middle);
            chosen[i] = quoted[centre + i - middle + (int)(outwards * outwards * outwards * (i < middle ? spareBelow : spareAbove))];
        }
    }

    /// <summary>Slopes only steer and weight the fit, so they are kept for as long as the premiums stay about what they were.</summary>
    private bool SlopesHold(ReadOnlySpan<double> net)
    {
        for (int i = 0; i < count; i++)
        {
            double allowed = HeldShare * (double.Abs(net[i]) + pairs[i].HalfWidth);
            if (slopes[i].Strike != pairs[i].Bonds || !(double.Abs(net[i] - slopes[i].Premium) <= allowed))
                return false;
        }

        return true;
    }

    private void FindSlopes(
        ReadOnlySpan<OptionQuote> quotes, in CarryPath path, bool isFuture, ReadOnlySpan<double> net,
        ReadOnlySpan<double> deviations)
    {
        // On the grid they are found for some pairs, the ends among them, and the others' lie on lines between those.
        int some = isOnGrid ? int.Min(count, SlopesOnGrid) : count;
        double stride = some > 1 ? (count - 1.0) / (some - 1) : 1;
        var sample = PairSlopes.Shared;
        sample.Begin(some, isOnGrid);
        for (int j = 0; j < some; j++)
        {
            ref readonly var pair = ref pairs[Place(j)];
            sample.Add(quotes[pair.Index], quotes[pair.Index + 1], NetPremiums.Cheap(quotes, pair, path), deviations[Place(j)]);
        }

        // The bumps must stand clear of single precision.
        Span<double> raised = numbers.AsSpan(2 * count, some), turned = numbers.AsSpan(3 * count, some);
        double bump = double.Clamp(0.004 * path.Years, isOnGrid ? 5e-5 : 1e-7, 4e-4), up = 1 + bump;
        var higher = path with { Forward = path.Forward * up, Spot = isFuture ? path.Spot * up : path.Spot };
        sample.StartAt(path);
        sample.ChangesTo(higher, raised);
        sample.ChangesTo(higher with { Discount = path.Discount / up }, turned);

        var found = Buffers.Take(ref slopes, count);
        for (int i = 0, j = 0; i < count; i++)
        {
            j += j + 2 < some && i > Place(j + 1) ? 1 : 0;
            int next = int.Min(j + 1, some - 1);
            double strike = pairs[i].Bonds, below = pairs[Place(j)].Bonds;
            double share = next == j ? 0 : (strike - below) / (pairs[Place(next)].Bonds - below);
            double Change(ReadOnlySpan<double> changes) => double.Lerp(changes[j], changes[next], share);
            found[i] = new Slopes(
                strike, net[i], Change(raised) / (bump * Trial.Prepaid), -Change(turned) * up / (bump * Trial.Discount));
        }

        int Place(int sampled) => (int)(sampled * stride + 0.5);
    }

    /// <summary>A pair's net premium, and its derivatives.</summary>
    private readonly record struct Slopes(double Strike, double Premium, double Prepaid, double Discount);
}
