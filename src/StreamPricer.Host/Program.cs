using StreamPricer.Host.Commands;
using StreamPricer.Host.Shell;

return await CommandLine.RunAsync(args, StandardStreams.OfProcess());
