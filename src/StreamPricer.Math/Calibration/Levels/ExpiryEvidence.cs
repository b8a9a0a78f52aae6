using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using StreamPricer.Math.American;
using StreamPricer.Math.Chains;
using StreamPricer.Math.Options;
using StreamPricer.Math.Smiles;

namespace StreamPricer.Math.Calibration.Levels;

/// <summary>
/// One expiry's quotes, each with the level at which it was sent, and the copy of them that is fitted. In that copy a quote that the
/// market has left behind is moved after it, and widened. Once nothing is behind, the copy is the quotes themselves.
/// </summary>
internal sealed class ExpiryEvidence(ExpiryQuotes source)
{
    /// <summary>
    /// On a feed of changes, silence says that a quote still holds. That is believed while under the first share of the quotes are
    /// behind, and not at all from the second.
    /// </summary>
    private const double SettledShare = 0.04, UnsettledShare = 0.16;

    /// <summary>Even then, a quote that is behind by over the first number of half spreads starts to move, and by the second has.</summary>
    private const double Grace = 2, NoGrace = 4;

    /// <summary>Quotes that the forward has left by so many deviations give way wholly, once there are so many that it has not.</summary>
    private const double FarMove = 1.5, EnoughAlone = 3;

    private readonly List<FreshQuote> open = [];
    private SentQuote[] sent = [];
    private HashSet<OptionContract>? excluded;
    private long readVersion = -1;
    private bool isUnread, isAllMet;

    /// <summary>The frame when the old quotes were last carried to it, and the <see cref="Level"/> then.</summary>
    private Level restatedTo, restatedLevel;

    /// <summary>The level of the quotes as they are fitted, on average.</summary>
    private Level average;

    /// <summary>The spreads by which the most sensitive quote moves for a unit of the log forward.</summary>
    private double sharpness = double.PositiveInfinity;

    public ExpiryQuotes Source => source;

    /// <summary>The quotes as they would stand at <see cref="Frame"/>.</summary>
    public ExpiryQuotes Present { get; } = new(source.Expiry);

    /// <summary>The level now, but for the spot's moves.</summary>
    public Level Level { get; private set; }

    public Level Frame { get; private set; }

    /// <summary>Null until the expiry has had a smile.</summary>
    public LevelPricer? Pricer { get; private set; }

    /// <summary>How many quotes of <see cref="Present"/> were moved, counting parts.</summary>
    public double Restated { get; private set; }

    /// <summary>Takes the smile that was fitted to <see cref="Present"/>.</summary>
    public void Learn(SmileTable smile, double[] errors, in CarryPath carry, double drag, bool meetsAll)
    {
        (Pricer ??= new()).Set(smile, errors, carry, drag);
        (Pricer.Origin, isAllMet) = (average, meetsAll);
    }

    public void Move(in Level move) => Level += move;

    /// <summary>Makes every quote fresh again, to be read against a smile that holds at some level.</summary>
    public void Unread(LevelPricer? pricer, Level origin)
    {
        (isUnread, Pricer, Level, restatedLevel) = (true, pricer, default, default);
        open.Clear();
        Array.Clear(sent);
        Pricer?.Origin = origin;
    }

    /// <summary>
    /// The moment that a smile goes with, if it was fitted to the quotes as they were sent: that of the middle of their weight.
    /// </summary>
    public DateTimeOffset UsualTime()
    {
        var weighed = source.Quotes.ToArray().Where(quote => quote.IsBounded && Pricer is not null)
            .Select(quote => (quote.Time, Weight: double.Pow(Sharpness(quote, Pricer!), 2))).Order().ToList();
        double left = weighed.Sum(each => each.Weight) / 2;
        return weighed.Find(each => (left -= each.Weight) <= 0).Time;
    }

    /// <summary>Lists the quotes that are new since the last call, and those that were left undecided, by place.</summary>
    public void Gather(int index, List<FreshQuote> fresh)
    {
        if (readVersion == source.Version && open.Count == 0 && !isUnread)
            return;
        var quotes = source.Quotes;
        int[] places = ArrayPool<int>.Shared.Rent(quotes.Length);
        int count = source.ChangedSince(readVersion, places) ?? Align(places), kept = 0;
        for (int i = 0; i < quotes.Length && isUnread; i++)
            (places[i], count) = (i, i + 1);
        var undecided = CollectionsMarshal.AsSpan(open);
        int listed = fresh.Count;
        CollectionsMarshal.SetCount(fresh, listed + count + undecided.Length);
        var list = CollectionsMarshal.AsSpan(fresh);
        foreach (int place in places.AsSpan(0, count))
        {
            for (; kept < undecided.Length && undecided[kept].Place <= place; kept++)
            {
                if (undecided[kept].Place < place)
                    list[listed++] = undecided[kept] with { Expiry = index };
            }

            ref var next = ref list[listed++];
            (next.Ticks, next.Expiry, next.Place) = (quotes[place].Time.UtcTicks, index, place);
            (next.SpotMoved, next.IsPending, next.IsHeld) = (double.NaN, true, false);
        }

        foreach (var each in undecided[kept..])
            list[listed++] = each with { Expiry = index };
        CollectionsMarshal.SetCount(fresh, listed);
        ArrayPool<int>.Shared.Return(places);
    }

    /// <param name="quote">A fresh quote of this expiry.</param>
    /// <param name="needsPredecessor">Whether the smile may be too poor to judge a new option by, as while a book fills.</param>
    public LevelReading? ReadingOf(in FreshQuote quote, bool needsPredecessor)
    {
        ref readonly var own = ref source.Quotes[quote.Place];
        var was = sent[quote.Place];
        if (Pricer is null || !own.IsBounded || IsExcluded(own) || (needsPredecessor && !was.IsBounded))
            return null;
        double offset = was.IsBounded ? was.Mid - Pricer.At(own.Contract, was.Level).Price : 0;
        return new(quote.Expiry, Pricer, own.Contract, Level.Raised(quote.SpotMoved), own.Mid, SentQuote.HalfOf(own.Bid, own.Ask), offset);
    }

    /// <summary>The spreads by which a move takes the most sensitive quote, roughly.</summary>
    public double SpreadsOver(in Level move)
    {
        if (move == default || Pricer is null)
            return 0;
        if (double.IsInfinity(sharpness))
            Average([], Pricer);
        double vols = Pricer.Deviation * (float.Abs(move.Vol) + float.Abs(move.Tilt)) + float.Abs(move.Slide) / 4;
        return sharpness * (double.Abs(move.Forward) + vols);
    }

    /// <summary>
    /// Brings <see cref="Present"/> up to date. An expiry that the spot alone has moved is left, since its slice can follow.
    /// </summary>
    /// <param name="fresh">What <see cref="Gather"/> listed, now with their levels.</param>
    /// <param name="spot">The spot's path through this fit.</param>
    /// <param name="isOwnFuture">Whether the forward does not follow the spot.</param>
    /// <param name="newest">The time of the whole book's newest quote.</param>
    /// <param name="leeway">What may be left undone.</param>
    public void Read(Span<FreshQuote> fresh, SpotWatch spot, bool isOwnFuture, DateTimeOffset newest, Leeway leeway)
    {
        bool isQuoted = readVersion != source.Version || isUnread;
        bool hasMoved = SpreadsOver(Level - restatedLevel) > Leeway.Usual.Spreads;
        if (isQuoted || hasMoved || (Present.Spot is null && spot.Spot is not null))
        {
            (double moved, Present.Spot) = spot.At((hasMoved ? newest : source.NewestTime).UtcTicks);
            Frame = Level.Raised(isOwnFuture ? 0 : moved);
        }

        if (isUnread && isAllMet)
            BringForward(fresh, UsualTime().UtcTicks);
        (readVersion, isUnread, Present.NewestTime) = (source.Version, false, source.NewestTime);
        if (fresh.IsEmpty && !hasMoved && !isQuoted)
            return;
        if (Pricer is not null)
            new LeapScreen(source.Quotes, sent, fresh, Pricer, newest).Mark();
        bool isOfOneLevel = Take(fresh);
        if (Pricer is null || (isOfOneLevel && fresh.Length == source.Quotes.Length))
        {
            (restatedTo, restatedLevel, average) = (Frame, Level, Frame);
            (Restated, Present.Unrest, Present.Blur) = (0, 0, 0);
        }
        else if (Restated > 0 || hasMoved || !isOfOneLevel || SpreadsOver(Frame - restatedTo) > leeway.ForLevel)
        {
            Restate(Pricer);
        }
    }

    /// <summary>Has some contracts fitted as withdrawn from now on, in place of those that were.</summary>
    public void Exclude(HashSet<OptionContract> contracts)
    {
        var before = excluded;
        excluded = contracts.Count == 0 ? null : contracts;
        for (int i = 0; i < source.Quotes.Length; i++)
        {
            if (IsExcluded(source.Quotes[i]) || before?.Contains(source.Quotes[i].Contract) is true)
                Put(i, source.Quotes[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsExcluded(in OptionQuote quote) => excluded is not null && excluded.Contains(quote.Contract);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int place, in OptionQuote quote)
    {
        if (IsExcluded(quote))
            Present.Replace(place, quote with { Bid = 0, Ask = 0 });
        else
            Present.Replace(place, quote);
    }

    /// <summary>
    /// Quotes that a smile meets as they were sent still stood at its moment, so the earlier ones take the level of that.
    /// </summary>
    private void BringForward(Span<FreshQuote> fresh, long moment)
    {
        Pricer!.Origin = Array.Find(fresh.ToArray(), each => each.Ticks == moment).Level;
        foreach (ref var each in fresh)
            each.Level = each.Ticks < moment ? Pricer.Origin : each.Level;
    }

    /// <summary>Puts what is known of each option at its new place.</summary>
    /// <returns>How many quotes are fresh, whose places it lists.</returns>
    private int Align(Span<int> fresh)
    {
        ReadOnlySpan<OptionQuote> quotes = source.Quotes, before = Present.Quotes;
        var (aligned, undecided) = (new SentQuote[quotes.Length], open.Select(each => each.Place).ToHashSet());
        int count = 0;
        for (int i = 0, from = 0; i < quotes.Length; i++)
        {
            var option = quotes[i].Contract;
            while (from < before.Length
                && (before[from].Contract.Strike, before[from].Contract.Type).CompareTo((option.Strike, option.Type)) < 0)
                from++;
            bool isKnown = from < before.Length && before[from].Contract == option;
            aligned[i] = isKnown ? sent[from] : default;
            if (!isKnown || before[from].Time != quotes[i].Time || undecided.Contains(from)
                || SentQuote.Of(quotes[i], aligned[i].Level) != aligned[i])
            {
                fresh[count++] = i;
            }
        }

        (sent, sharpness) = (aligned, double.PositiveInfinity);
        open.Clear();
        Present.Copy(source);
        for (int i = 0; i < quotes.Length && excluded is not null; i++)
            Put(i, quotes[i]);
        return count;
    }

    /// <returns>Whether they are all believed, and were sent at the frame's level.</returns>
    private bool Take(Span<FreshQuote> fresh)
    {
        var quotes = source.Quotes;
        var (isOfOneLevel, frame) = (true, Frame);
        open.Clear();
        Present.Held.Clear();
        foreach (ref readonly var each in fresh)
        {
            ref readonly var quote = ref quotes[each.Place];
            if (each.IsPending || each.IsHeld)
                open.Add(each);
            else
                sent[each.Place] = SentQuote.Of(quote, each.Level);
            if (each.IsHeld)
                Present.Held.Add(each.Place);
            else
                Put(each.Place, quote);
            isOfOneLevel &= !each.IsHeld && (each.Level.IsJust(frame) || SpreadsOver(each.Level - frame) < 1);
        }

        return isOfOneLevel;
    }

    private void Restate(LevelPricer pricer)
    {
        var quotes = source.Quotes;
        var moves = ArrayPool<Restatement>.Shared.Rent(quotes.Length);
        double[] shares = ArrayPool<double>.Shared.Rent(quotes.Length);
        double behind = 0, doubts = 0, blurs = 0;
        for (int i = 0; i < quotes.Length; i++)
        {
            bool isOld = sent[i].IsBounded && sent[i].Level != Frame && !IsExcluded(quotes[i]);
            moves[i] = isOld ? Restatement.Of(quotes[i].Contract, sent[i], Frame, pricer) : default;
        }

        foreach (var each in open)
            moves[each.Place] = each.IsHeld ? moves[each.Place] with { Behind = 0 } : default;
        foreach (var move in moves.AsSpan(0, quotes.Length))
            behind += Ramp(move.Behind, 1, Grace);

        double unsettled = Ramp(behind / quotes.Length, SettledShare, UnsettledShare);
        double far = FarMove * pricer.Deviation;
        int near = 0;
        for (int i = 0; i < quotes.Length && unsettled > 0; i++)
            near += quotes[i].IsBounded && (moves[i] == default || double.Abs(Frame.Forward - sent[i].Level.Forward) < far) ? 1 : 0;
        Restated = 0;
        for (int i = 0; i < quotes.Length; i++)
        {
            bool isHeld = Present.Held.Contains(i);
            double share = shares[i] = isHeld ? 1 : moves[i] == default ? 0 : double.Max(unsettled, Ramp(moves[i].Behind, Grace, NoGrace));
            var (bid, ask) = isHeld ? (sent[i].Bid, sent[i].Ask) : (quotes[i].Bid, quotes[i].Ask);
            if (near >= EnoughAlone && moves[i] != default && double.Abs(Frame.Forward - sent[i].Level.Forward) >= far)
                (moves[i], share, shares[i]) = (moves[i] with { Widening = double.PositiveInfinity }, 1, 1);
            Put(i, share == 0 ? quotes[i] : moves[i].Applied(quotes[i], bid, ask, share));
            (Restated, doubts) = (Restated + (isHeld ? 0 : share), doubts + share * moves[i].Doubt);
            blurs += share == 0 || isHeld ? 0 : share * (1 - sent[i].Half / (sent[i].Half + moves[i].Widening));
        }

        (restatedTo, restatedLevel, Present.Unrest) = (Frame, Level, doubts / quotes.Length / 2);
        Present.Blur = blurs / quotes.Length;
        average = Average(shares, pricer);
        ArrayPool<Restatement>.Shared.Return(moves);
        ArrayPool<double>.Shared.Return(shares);
    }

    /// <summary>
    /// The spreads by which a quote moves for a unit of the log forward. An option at the money costs 0.4 deviations and has half a
    /// delta; a cheaper one has less in proportion.
    /// </summary>
    private static double Sharpness(in OptionQuote quote, LevelPricer pricer) =>
        double.MinNative(1.25 * quote.Mid / pricer.Deviation, quote.Contract.Premium == PremiumUnit.Cash ? pricer.Forward : 1)
        / (2 * SentQuote.HalfOf(quote.Bid, quote.Ask));

    private static double Ramp(double value, double from, double to) => double.Clamp((value - from) / (to - from), 0, 1);

    /// <summary>The level of the quotes as they are fitted, each weighed by what it says of the forward.</summary>
    private Level Average(ReadOnlySpan<double> shares, LevelPricer pricer)
    {
        var quotes = source.Quotes;
        var (lag, weights) = (default(Level), 0.0);
        sharpness = 0;
        for (int i = 0; i < quotes.Length; i++)
        {
            if (!quotes[i].IsBounded)
                continue;
            double own = Sharpness(quotes[i], pricer);
            (sharpness, weights) = (double.MaxNative(sharpness, own), weights + own * own);
            if (!shares.IsEmpty && shares[i] < 1 && sent[i].IsBounded)
                lag += (sent[i].Level - Frame) * (own * own * (1 - shares[i]));
        }

        return weights > 0 ? Frame + lag * (1 / weights) : Frame;
    }
}
