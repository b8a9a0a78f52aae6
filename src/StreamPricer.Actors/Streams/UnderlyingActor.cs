using Akka.Actor;
using StreamPricer.Actors.Books;
using StreamPricer.Actors.Pricing;

namespace StreamPricer.Actors.Streams;

/// <summary>Gives one underlying's pricer a thread at a time. It answers every request exactly once, even one that fails.</summary>
internal sealed class UnderlyingActor(string underlying, UnderlyingPricer pricer, PricerOptions options) : UntypedActor
{
    private Rival? rival;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case QuoteRun run:
                Context.Parent.Tell(new Applied(run.Count, Apply(run)));
                break;
            case Fit when pricer.Intake.Heard < rival?.Heard:
                Context.Parent.Tell(new Fitted(null));
                break;
            case Fit:
                Context.Parent.Tell(new Fitted(options.Clock is { } clock ? TimedNext(clock) : Next(now: null)));
                break;
            case Save:
                Context.Parent.Tell(new Saved(pricer.Save()));
                break;
            case Restore restore:
                Take(restore);
                break;
            case Release:
                Context.Parent.Tell(new Released(pricer.Save()));
                break;
            case MarkLoss loss:
                pricer.Intake.NoteLoss(loss.Before);
                break;
            case MarkRivals marked:
                rival = marked.Rivals.GetValueOrDefault(underlying);
                pricer.AlsoOnPartition = rival?.Partition;
                if (rival?.RetireAt is { } absorbed && absorbed == pricer.Intake.Source?.Offset)
                    Context.Parent.Tell(new Superseded());
                break;
            case AbsorbBook absorb:
                Absorb(absorb);
                break;
            default:
                Unhandled(message);
                break;
        }
    }

    protected override void PreRestart(Exception reason, object message)
    {
        Context.Parent.Tell(new UnderlyingFailed(underlying, reason));
        switch (message)
        {
            case Fit:
                pricer.Recover(reason);
                Context.Parent.Tell(new Fitted(pricer.Next(options.Clock?.GetUtcNow())));
                break;
            case Save:
                Context.Parent.Tell(new Saved(null, Failed: true));
                break;
            case Release:
                Context.Parent.Tell(new Released(null));
                break;
            default:
                // Quotes were on their way into the book.
                pricer.Intake.NoteLoss(options.Clock?.GetUtcNow() ?? DateTimeOffset.MaxValue);
                if (message is QuoteRun run)
                    Context.Parent.Tell(new Applied(run.Count, new IntakeReport()));
                break;
        }
    }

    /// <summary>A memory that cannot be read is reported, and costs nothing else: the book is whole.</summary>
    private void Take(Restore restore)
    {
        try
        {
            pricer.Restore(restore.Book, restore.Partition);
        }
        catch (FormatException unreadable)
        {
            Context.Parent.Tell(new UnderlyingFailed(underlying, unreadable));
        }
    }

    private void Absorb(AbsorbBook absorb)
    {
        byte[] memory = absorb.TakesMemory ? absorb.Book.Memory : [];
        if (pricer.Save() is { } own)
            Take(new Restore(BookMerge.Of(own, absorb.Book) with { Memory = memory }, absorb.Partition));
    }

    private IntakeReport Apply(QuoteRun run)
    {
        var report = new IntakeReport();
        var now = options.Clock?.GetUtcNow();
        foreach (ref readonly var quote in run.Quotes)
            pricer.Intake.Apply(quote, now, report);
        run.Release();
        return report;
    }

    private SurfaceUpdate? Next(DateTimeOffset? now) => pricer.Next(now, options.WantsQuotes(underlying));

    private SurfaceUpdate? TimedNext(TimeProvider clock)
    {
        if (!pricer.NeedsFit)
            return Next(clock.GetUtcNow());

        long started = clock.GetTimestamp();
        var since = pricer.Intake.UnfittedSince;
        pricer.Intake.UnfittedSince = null;
        return Next(clock.GetUtcNow()) is { } update
            ? update with { FitTime = clock.GetElapsedTime(started), Latency = clock.GetUtcNow() - since }
            : null;
    }

    internal sealed record Fit
    {
        public static Fit Instance { get; } = new();
    }

    internal sealed record Save
    {
        public static Save Instance { get; } = new();
    }

    /// <summary>Asks an idle underlying for what should outlast it.</summary>
    internal sealed record Release
    {
        public static Release Instance { get; } = new();
    }

    internal sealed record Released(SavedBook? Book);

    internal sealed record Restore(SavedBook Book, int Partition);

    /// <summary>Another partition's book holds all that this one does.</summary>
    internal sealed record Superseded;

    internal sealed record Applied(int Count, IntakeReport Report);

    internal sealed record Fitted(SurfaceUpdate? Update);

    /// <summary>The book, or none if it has never had a quote.</summary>
    internal sealed record Saved(SavedBook? Book, bool Failed = false);
}
