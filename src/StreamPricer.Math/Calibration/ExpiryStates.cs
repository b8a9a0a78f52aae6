using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Calibration.Levels;
using StreamPricer.Math.Carry;
using StreamPricer.Math.Carry.ImpliedTerms;
using StreamPricer.Math.Chains;

namespace StreamPricer.Math.Calibration;

/// <summary>All that a calibrator keeps of one expiry, in the order of the steps that write it.</summary>
internal sealed class ExpiryState
{
    public ExpiryState(ExpiryQuotes source)
    {
        Evidence = new(source);
        (Series, Carry, Vols) = (new(Evidence), new(Evidence.Present), new(Evidence.Present));
        (Watched, Smile) = (new(Vols), new(Vols));
    }

    public ExpiryEvidence Evidence { get; }

    public SplitScreen.Series Series { get; }

    public ExpiryCarry Carry { get; }

    public ExpiryVols Vols { get; }

    public TermsWatch.Watched Watched { get; }

    public TrackedExpiry Smile { get; }
}

/// <summary>The state of each unexpired expiry of a chain, earliest first, and each step's part of them.</summary>
internal sealed class ExpiryStates(ExpiryState[] all)
{
    public ExpiryState[] All => all;

    public ExpiryEvidence[] Evidence { get; } = Array.ConvertAll(all, each => each.Evidence);

    public SplitScreen.Series[] Series { get; } = Array.ConvertAll(all, each => each.Series);

    public ExpiryCarry[] Carries { get; } = Array.ConvertAll(all, each => each.Carry);

    public ExpiryVols[] Vols { get; } = Array.ConvertAll(all, each => each.Vols);

    public TermsWatch.Watched[] Watched { get; } = Array.ConvertAll(all, each => each.Watched);

    public TrackedExpiry[] Smiles { get; } = Array.ConvertAll(all, each => each.Smile);

    /// <summary>The states of a chain's expiries: these very ones, unless any came or went.</summary>
    public ExpiryStates Following(OptionChain chain, DateTimeOffset now)
    {
        int first = 0;
        while (first < chain.Expiries.Count && chain.Expiries[first].Expiry <= now)
            first++;
        bool isInLine = chain.Expiries.Count - first == all.Length;
        for (int i = 0; i < all.Length && isInLine; i++)
            isInLine = all[i].Evidence.Source == chain.Expiries[first + i];
        return isInLine ? this : Of(chain.Expiries.Skip(first));
    }

    private ExpiryStates Of(IEnumerable<ExpiryQuotes> sources)
    {
        var kept = all.ToDictionary(each => each.Evidence.Source);
        return new([.. sources.Select(source => kept.GetValueOrDefault(source) ?? new(source))]);
    }
}
