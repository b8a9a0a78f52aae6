using StreamPricer.Actors.Pricing;
using StreamPricer.Host.Decoders;
using StreamPricer.Host.Shell;
using StreamPricer.Math.Calibration;

namespace StreamPricer.Host.Configuration;

/// <summary>Refuses at the start what would fail on the first quote.</summary>
internal static class SettingsCheck
{
    private const int LongestTopicName = 249;

    public static Settings Checked(Settings settings)
    {
        Require(settings.Version == Settings.CurrentVersion, "version", $"{Settings.CurrentVersion}, the newest that this release reads");
        Require(settings.Group.Trim() != "", "group", "a name");
        foreach (string topic in settings.Topics.All)
            Require(IsTopicName(topic), $"topic '{topic}'", "named with letters, digits, '.', '_' and '-'");
        Require(settings.Topics.All.Distinct().Count() == settings.Topics.All.Count, "topics", "all different");
        Require(QuoteDecoders.Names.Contains(settings.QuoteFormat), "quoteFormat", $"one of {string.Join(", ", QuoteDecoders.Names)}");
        Require(settings.CheckpointInterval > TimeSpan.Zero, "checkpointInterval", "above zero");
        Require(settings.GreeksInterval <= TimeSpan.FromDays(1), "greeksInterval", "a day at most");
        Require(settings.Limits.Underlyings > 0, "limits.underlyings", "above zero");
        Require(settings.Limits.ContractsPerUnderlying > 0, "limits.contractsPerUnderlying", "above zero");
        Require(settings.Limits.ExpiriesPerUnderlying > 0, "limits.expiriesPerUnderlying", "above zero");
        _ = settings.Conventions;
        Check(settings.Defaults, "defaults", underlying: "any");
        foreach (var (underlying, own) in settings.Underlyings)
            Check(own, $"underlyings.{underlying}", underlying);
        return settings;
    }

    private static void Check(UnderlyingSettings settings, string path, string underlying)
    {
        Require(settings.Recency > TimeSpan.Zero, $"{path}.maxQuoteAge", "above zero");
        Require(settings.StaleAfter > TimeSpan.Zero, $"{path}.staleAfter", "above zero");
        Require(settings.MinFitInterval <= TimeSpan.FromDays(1), $"{path}.minFitInterval", "a day at most");
        try
        {
            _ = new SurfaceCalibrator(underlying, settings.Calibration);
        }
        catch (ArgumentException refusal)
        {
            throw new BadInputException(TerminalText.Safe($"{path}.calibration: {refusal.Message}"), refusal);
        }
    }

    private static bool IsTopicName(string name) =>
        name.Length is > 0 and <= LongestTopicName && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' or '-');

    private static void Require(bool holds, string what, string must)
    {
        if (!holds)
            throw new BadInputException(TerminalText.Safe($"{what} must be {must}."));
    }
}
