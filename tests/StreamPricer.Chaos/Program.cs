using System.CommandLine;
using StreamPricer.Chaos;
using StreamPricer.Host.Configuration;

var seed = new Option<int>("--seed") { Description = "Picks the faults and the market", DefaultValueFactory = _ => 1 };
var faults = new Option<int>("--faults") { Description = "How many", DefaultValueFactory = _ => 200 };
var chaos =
    new Command("chaos", "Throws random faults at pricer processes under load, and checks their books and surfaces.") { seed, faults };
chaos.SetAction((parsed, stop) => ChaosRun.RunAsync(parsed.GetValue(seed), parsed.GetValue(faults), stop));

var duration = Durations.Option("--duration", "How long [default: 10m]");
var soak =
    new Command("soak", "Offers a pricer twice the updates that it can fit, and watches its memory and every underlying.") { duration };
soak.SetAction((parsed, stop) => SoakRun.RunAsync(parsed.GetValue(duration) ?? TimeSpan.FromMinutes(10), stop));

var partitions = new Option<int>("--partitions") { Description = "How many", DefaultValueFactory = _ => 48 };
var roundTrip = Durations.Option("--round-trip", "The broker's delay [default: 50ms]");
var restore = new Command("restore", "Times the take-over of many partitions against that of one.") { partitions, roundTrip };
restore.SetAction((parsed, stop) =>
    RestoreRun.RunAsync(parsed.GetValue(partitions), parsed.GetValue(roundTrip) ?? TimeSpan.FromMilliseconds(50)).WaitAsync(stop));

var root = new RootCommand("Long tests of the service, on the embedded broker.") { chaos, soak, restore };
return await root.Parse(args).InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = TimeSpan.FromMinutes(3) });
