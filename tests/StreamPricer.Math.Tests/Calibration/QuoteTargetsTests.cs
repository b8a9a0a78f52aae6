using StreamPricer.Math.Calibration.Inversion;
using StreamPricer.Math.Calibration.Targets;
using StreamPricer.Math.Chains;
using static StreamPricer.Math.Tests.Calibration.KnownMarket;

namespace StreamPricer.Math.Tests.Calibration;

public class QuoteTargetsTests
{
    private const double Days = 30;

    private static readonly KnownMarket Market = new() { Days = [Days] };

    private static VolBand[] BandsOf(OptionQuote[] quotes) =>
        Array.ConvertAll(quotes, quote => EuropeanBands.Of(quote, Market.Forward(Days), double.Exp(-Market.Rate * Days / 365)));

    private static QuoteTargets Loaded(OptionQuote[] quotes)
    {
        var targets = new QuoteTargets();
        targets.Load(quotes, BandsOf(quotes));
        return targets;
    }

    private static double[] Columns(QuoteTargets targets) =>
    [
        targets.Count, targets.MidCount, targets.LockedHalf,
        .. targets.LogMoneyness, .. targets.Lows, .. targets.Highs, .. targets.Halves, .. targets.Weights, .. targets.HasMids,
    ];

    private static OptionQuote Disturbed(OptionQuote quote, Random random) => random.Next(12) switch
    {
        0 => quote with { Bid = 0, Ask = 0 },
        1 => quote with { Bid = 0 },
        2 => quote with { Bid = quote.Ask },
        3 => quote with { Bid = 2 * quote.Ask },
        4 => quote with { Bid = 1.2 * quote.Bid, Ask = 1.2 * quote.Ask },
        _ => quote with { Ask = quote.Ask + random.NextDouble() * (quote.Ask - quote.Bid) },
    };

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void Amending_GivesWhatLoadingAfreshGives_OrRefuses(double lockedShare)
    {
        var random = new Random(1);
        OptionQuote[] first =
        [
            .. Market.Chain().Expiries[0].Quotes.ToArray().Where(_ => random.Next(10) > 0)
                .Select(quote => random.NextDouble() < lockedShare ? quote with { Bid = quote.Ask } : quote),
        ];
        OptionQuote[] quotes = [.. first];
        var (targets, amendments) = (Loaded(quotes), 0);
        for (int round = 0; round < 1000; round++)
        {
            int[] places = [.. Enumerable.Range(0, 2).Select(_ => random.Next(quotes.Length)).Order()];
            foreach (int place in places)
                quotes[place] = Disturbed(first[place], random);
            var afresh = Loaded(quotes);
            if (!targets.TryAmend(quotes, BandsOf(quotes), places))
            {
                targets = afresh;
                continue;
            }

            amendments++;
            Assert.Equal(afresh.Roles.ToArray(), targets.Roles.ToArray());
            Assert.Equal(Columns(afresh), Columns(targets), (a, b) => a == b || double.Abs(a - b) < 1e-13);
        }

        Assert.InRange(amendments, 200, 900);
    }
}
