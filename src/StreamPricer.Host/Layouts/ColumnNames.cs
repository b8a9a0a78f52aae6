using StreamPricer.Host.Shell;
using StreamPricer.Host.TextFiles;

namespace StreamPricer.Host.Layouts;

/// <summary>Finds our columns in a header, by the names that vendors give them or that the user maps.</summary>
internal sealed class ColumnNames(IEnumerable<string> header, IReadOnlyDictionary<string, string> mapped)
{
    // Best first, as keys: lower case, letters and digits only. An outer one is a field of the JSON around a record.
    private static readonly OrderedDictionary<string, string> Usual = new()
    {
        ["time"] = "time quotedatetime quotetimestamp timestamp datetime quoteunixtime quotetime creationtimestamp timeutc timestamputc "
            + "datetimeutc snapshottime asof tsevent ts outertimestamp outertime outerquoteregularmarkettime",
        ["date"] = "quotedate date datadate tradedate asofdate valuationdate pricedate snapshotdate",
        ["msOfDay"] = "msofday",
        ["morning"] = "amsettlement",
        ["underlying"] = "underlying underlyingsymbol underlyingticker undsymbol actsymbol stocksymbol basesymbol "
            + "outerunderlyingsymbol outerunderlying outersymbol outerticker",
        ["root"] = "root rootsymbol tradingclass",
        ["symbol"] = "optionsymbol contractsymbol occsymbol osisymbol optionroot instrumentname contractname contractid localsymbol "
            + "option contract instrument osi outeroption",
        ["ticker"] = "symbol ticker",
        ["expiry"] = "expiry expiration expirationdate expirydate optionexpiration expiredate expirdate exdate expdate expirydt exp "
            + "maturitydate maturity lasttradedateorcontractmonth outerexpiry outerexpiration outerexpirationdate",
        ["strike"] = "strike strikeprice strikepr exerciseprice k",
        ["type"] = "optiontype callput putcall cpflag optiontyp opttype contracttype type right cp pc callorput outertype",
        ["bid"] = "bid bestbidprice bidprice bestbid bideod bid1545 bidpx closebid bidclose",
        ["ask"] = "ask bestaskprice askprice bestask askeod ask1545 askpx closeask askclose offer bestoffer offerprice",
        ["callBid"] = "callbid cbid bidcall callsbid cbidpx cebid callbidprice",
        ["callAsk"] = "callask cask askcall callsask caskpx ceask callaskprice",
        ["putBid"] = "putbid pbid bidput putsbid pbidpx pebid putbidprice",
        ["putAsk"] = "putask pask askput putsask paskpx peask putaskprice",
        ["exercise"] = "exercise exercisestyle exercisetype optionstyle style",
        ["premium"] = "premium premiumunit",
        ["spot"] = "spot spotprice indexprice estimateddeliveryprice underlyinglast stockpriceclose underlyingclose stockprice "
            + "stkpx underlyingvalue underlyingprice activeunderlyingprice s0 "
            + "outerunderlyingprice outerunderlyingvalue outerspot outerquoteregularmarketprice",
        ["spotBid"] = "underlyingbid underlyingbideod underlyingbid1545",
        ["spotAsk"] = "underlyingask underlyingaskeod underlyingask1545",
        ["lastTrade"] = "lasttradedate lasttradetime",
        ["years"] = "t years yearstoexpiry timetoexpiry timetomaturity ttm tte tau",
        ["days"] = "days dte daystoexpiry daystoexpiration",
        ["forward"] = "forward forwardprice fwd f",
        ["rate"] = "r rate interestrate riskfreerate",
        ["yield"] = "q yield dividendyield divyield",
        ["strikeOverSpot"] = "strikeoverspot",
        ["strikeOverForward"] = "strikeoverforward",
        ["logMoneyness"] = "logmoneyness logstrike",
        ["vol"] = "vol iv impliedvol impliedvolatility volatility midiv midvol markiv sigma volpercent ivpercent volpct ivpct",
        ["bidVol"] = "bidvol bidiv volbid ivbid",
        ["askVol"] = "askvol askiv volask ivask",
        ["variance"] = "variance impliedvariance",
        ["totalVariance"] = "totalvariance",
        ["weight"] = "weight",
        ["from"] = "from",
        ["quantity"] = "quantity qty position pos contracts netquantity netqty size",
        ["multiplier"] = "multiplier mult contractsize contractmultiplier lotsize",
        ["tenor"] = "tenor term",
    };

    private static readonly Dictionary<string, string[]> UsualKeys = Usual.Keys.ToDictionary(ours => ours, ours => Usual[ours].Split(' '));

    private static readonly Dictionary<string, string> Meanings =
        Usual.Keys.SelectMany(ours => UsualKeys[ours], (ours, key) => new[] { key, ours }).ToDictionary(pair => pair[0], pair => pair[1]);

    private readonly string[] keys = [.. header.Select(TypedText.Key)];

    /// <summary>Whose file it seems to be.</summary>
    public Vendor Vendor => field ??= Vendor.Of(keys);

    /// <summary>The names that <c>--column</c> can map.</summary>
    public static IEnumerable<string> Ours => Usual.Keys.Except(["ticker", "lastTrade", "from", "quantity", "multiplier", "tenor"]);

    /// <summary>The mapped headers that this one lacks.</summary>
    public IEnumerable<string> Unmapped => mapped.Values.Where(name => name != "" && !keys.Contains(TypedText.Key(name)));

    /// <summary>The first column for one of our names, or -1.</summary>
    public int this[string ours] => All(ours) is [var first, ..] ? first : -1;

    /// <summary>Reads the values of <c>--column</c>: the file's own header for some of <paramref name="ours"/>.</summary>
    public static Dictionary<string, string> Mapping(string[] pairs, IEnumerable<string> ours)
    {
        var mapping = new Dictionary<string, string>();
        foreach (string pair in pairs)
        {
            string[] parts = pair.Split('=', 2);
            if (parts.Length < 2 || ours.FirstOrDefault(name => TypedText.Key(name) == TypedText.Key(parts[0])) is not { } known)
            {
                throw new BadInputException(
                    $"--column: '{TerminalText.Safe(pair)}' is not NAME=HEADER with one of the names {string.Join(", ", ours)}.");
            }

            mapping[known] = parts[1];
        }

        return mapping;
    }

    /// <summary>Which of our names a header usually stands for, or null.</summary>
    public static string? MeaningOf(string header) => Meanings.GetValueOrDefault(TypedText.Key(header));

    public bool Has(params string[] anyOf) => anyOf.Any(ours => this[ours] >= 0);

    /// <summary>Every column with the best name that the header has for one of ours.</summary>
    public int[] All(string ours)
    {
        // To map a name to nothing is to say that the file has no such column.
        if (mapped.TryGetValue(ours, out string? theirs))
            return theirs == "" ? [] : Keyed(TypedText.Key(theirs));
        var vendors = Vendor.KeysFor(ours);
        if (vendors is [] || (ours == "ticker" && mapped.GetValueOrDefault("underlying") == ""))
            return [];

        foreach (string key in vendors is null ? UsualKeys[ours] : [.. vendors, .. UsualKeys[ours]])
        {
            if (Array.IndexOf(keys, key) >= 0 && key != Vendor.Ignores && !mapped.Values.Any(name => TypedText.Key(name) == key))
                return Keyed(key);
        }

        return [];
    }

    public int[] Keyed(string key) => [.. Enumerable.Range(0, keys.Length).Where(column => keys[column] == key)];

    public string KeyOf(int column) => column < 0 ? "" : keys[column];
}
