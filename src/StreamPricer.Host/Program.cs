using StreamPricer.Host.Commands;
using StreamPricer.Host.Shell;

Rehearsal.StartFor(args);
return await CommandLine.RunAsync(args, StandardStreams.OfProcess());
