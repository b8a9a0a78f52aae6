using BenchmarkDotNet.Running;
using StreamPricer.Benchmarks;
using StreamPricer.Benchmarks.Targets;

if (args is ["targets", .. var parts])
    return await TargetReport.PrintAsync(parts);
if (args is ["refits", .. var chains])
    return ChainCommands.PrintRefits(chains);
if (args is ["chain", .. var rest])
    return ChainCommands.Write(rest);

BenchmarkSwitcher.FromAssembly(typeof(TargetReport).Assembly).Run(args);
return 0;
