using Akka.Event;
using Microsoft.Extensions.Logging;
using LogLevel = Microsoft.Extensions.Logging.LogLevel;

namespace StreamPricer.Host.Logging;

/// <summary>Writes Akka's own events to our log.</summary>
internal sealed partial class AkkaLog(ILogger log)
{
    private readonly Throttle warnings = new();

    public void Write(object happened)
    {
        switch (happened)
        {
            case Error error:
                ActorError(log, error.LogSource, $"{error.Message}", error.Cause);
                break;
            case Warning warning when warnings.Allows():
                ActorWarning(log, warning.LogSource, $"{warning.Message}", warning.Cause);
                break;
            case UnhandledMessage unhandled when warnings.Allows():
                Unhandled(log, unhandled.Recipient.Path, unhandled.Message.GetType().Name);
                break;
            case DeadLetter dead:
                DeadLetter(log, dead.Recipient.Path, dead.Message.GetType().Name);
                break;
        }
    }

    [LoggerMessage(LogLevel.Error, "{Actor}: {Detail}")]
    private static partial void ActorError(ILogger log, string actor, string detail, Exception? cause);

    [LoggerMessage(LogLevel.Warning, "{Actor}: {Detail}")]
    private static partial void ActorWarning(ILogger log, string actor, string detail, Exception? cause);

    [LoggerMessage(LogLevel.Warning, "{Actor} had no use for a message of the type {Type}")]
    private static partial void Unhandled(ILogger log, Akka.Actor.ActorPath actor, string type);

    // Every hand-over leaves some: they are what was on its way to the books that it dropped.
    [LoggerMessage(LogLevel.Debug, "{Actor} had ended before a message of the type {Type} reached it")]
    private static partial void DeadLetter(ILogger log, Akka.Actor.ActorPath actor, string type);
}
