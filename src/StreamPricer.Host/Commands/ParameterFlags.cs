using System.CommandLine;
using StreamPricer.Host.Valuation;

namespace StreamPricer.Host.Commands;

/// <summary>Gives a command a flag for each of some parameters.</summary>
internal sealed class ParameterFlags
{
    private readonly Dictionary<string, Option> options = [];

    public ParameterFlags(Command command, Parameter[] parameters)
    {
        foreach (var (name, kind, description) in parameters)
        {
            Option option = kind is null ? new Option<bool>($"--{name}") : new Option<string[]>($"--{name}") { HelpName = kind };
            option.Description = description;
            command.Options.Add(options[name] = option);
        }
    }

    public Arguments Read(ParseResult parsed) => new(
        name => options.GetValueOrDefault(name) switch
        {
            Option<string[]> values => parsed.GetValue(values) ?? [],
            Option<bool> on when parsed.GetValue(on) => [""],
            _ => [],
        },
        "--");
}
