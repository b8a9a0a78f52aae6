namespace StreamPricer.Host.Shell;

/// <summary>Bad usage or input. The message names the cause and the place; the exit status is 2.</summary>
internal sealed class BadInputException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A command that could not finish through no fault of its input. The exit status is 1.</summary>
internal sealed class CommandFailedException(string message, Exception? cause = null) : Exception(message, cause);
