using Akka.Actor;
using Akka.Configuration;
using Akka.Event;

namespace StreamPricer.Actors.Streams;

/// <summary>The actor system that the commands run the graph in.</summary>
internal static class PricerSystem
{
    /// <summary>One thread a core, apart from the thread pool, so that fits never hold up the stream or HTTP.</summary>
    public const string FitDispatcher = "streampricer.fit-dispatcher";

    /// <summary>
    /// After this many messages an actor goes to the back of the one queue, so a hot underlying takes turns with the others.
    /// That many full runs of quotes are about a fit's work. Akka's limit on a turn's time is no use: measured in 1.5.75,
    /// any <c>throughput-deadline-time</c> from 1 ms to 100 ms gives one message a turn.
    /// </summary>
    private const int MessagesPerTurn = 16;

    /// <param name="log">
    /// Given Akka's warnings, errors, dead letters and unhandled messages. Akka's own logger would write them among the results.
    /// </param>
    public static ActorSystem Start(Action<object>? log = null)
    {
        // The command bounds the time for stopping, so a phase must never be cut short while librdkafka is in a call.
        var system = ActorSystem.Create("streampricer", ConfigurationFactory.ParseString($$"""
            akka {
              loggers = []
              loglevel = {{(log is null ? "OFF" : "WARNING")}}
              stdout-loglevel = OFF
              log-dead-letters = off
              log-dead-letters-during-shutdown = off
              coordinated-shutdown {
                run-by-clr-shutdown-hook = off
                run-by-actor-system-terminate = off
                default-phase-timeout = 1d
              }
            }
            {{FitDispatcher}} {
              type = ForkJoinDispatcher
              throughput = {{MessagesPerTurn}}
              dedicated-thread-pool.thread-count = {{Environment.ProcessorCount}}
            }
            """));
        if (log is not null)
        {
            var listener = system.ActorOf(Props.Create<Listener>(log), "log");
            foreach (var kind in new[] { typeof(Error), typeof(Warning), typeof(DeadLetter), typeof(UnhandledMessage) })
                system.EventStream.Subscribe(listener, kind);
        }

        return system;
    }

    private sealed class Listener(Action<object> log) : UntypedActor
    {
        protected override void OnReceive(object message) => log(message);
    }
}
