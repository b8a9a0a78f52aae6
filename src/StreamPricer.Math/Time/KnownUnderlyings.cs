using StreamPricer.Math.Calibration;

namespace StreamPricer.Math.Time;

/// <summary>
/// What a name says of its underlying. Case does not matter, nor a vendor's mark on an index (^SPX, $SPX.X, _SPX, .SPX).
/// A futures root that is also a stock's ticker, as CL is Colgate's, means the future only when written /CL or CL=F.
/// </summary>
internal static class KnownUnderlyings
{
    private const string Indices = "SPX SPXW SPXPM XSP NANOS OEX XEO NDX NDXP XND NQX RUT RUTW MRUT RUI DJX MXEA MXEF SOX XAU HGX OSX BKX";

    // Funds that hold coins are left out: their value moves all weekend.
    private const string Funds = """
        SPY QQQ IWM DIA VOO IVV VTI MDY IJR RSP EEM EFA EWZ EWJ EWY EWW FXI KWEB ASHR INDA TLT IEF SHY HYG LQD JNK AGG TBT TMF
        GLD IAU SLV GDX GDXJ USO UNG UUP XLB XLC XLE XLF XLI XLK XLP XLRE XLU XLV XLY XBI XHB XME XOP XRT KRE IBB IYR VNQ SMH
        SOXX ARKK JETS TQQQ SQQQ SPXL SPXS SPXU UPRO SSO SDS TNA TZA SOXL SOXS VXX UVXY SVXY VIXY
        """;

    // Tickers that are also well-known coins (DASH, STX, SUI, LTC) are left out.
    private const string Stocks = """
        AAL AAPL ABBV ABNB ABT ACN ADBE ADI ADP AIG AMAT AMC AMD AMGN AMT AMZN ANET ARM ASML AVGO AXP BA BABA BAC BIDU BKNG BLK
        BMY BP BRK.B BRKB BX C CAT CCL CHTR CL CMCSA CME CMG COF COIN COP COST CRM CRWD CSCO CVNA CVS CVX DAL DE DELL DHR DIS DKNG DOW
        DUK EBAY EMR ES F FB FCX FDX GD GE GILD GM GME GOOG GOOGL GS HD HON HOOD IBM INTC INTU ISRG JD JNJ JPM KHC KLAC KO LCID
        LIN LLY LMT LOW LRCX LULU LYFT MA MARA MCD MDLZ MDT MET META MMM MO MRK MRNA MRVL MS MSFT MSTR MU NEE NEM NFLX NIO NKE
        NOW NVDA NVO ON ORCL OXY PANW PDD PEP PFE PG PINS PLTR PM PYPL QCOM RBLX RIOT RIVN ROKU RTX SBUX SCHW SHOP SLB SMCI SNAP
        SNOW SO SOFI SPG SPOT T TGT TMO TMUS TSLA TSM TXN UAL UBER UNH UNP UPS USB V VZ WBD WFC WMT XOM ZM ZS
        """;

    // The futures on one stock index move as one, so their expiries do constrain each other.
    private const string IndexFutures = "ES MES NQ MNQ RTY M2K YM MYM";

    private const string SeparateRoots = """
        VIX VIXW VX VXM BRENT BRN MCL LO LNE OG MGC GC HXE RB HO ZC ZW ZL OZC OZS OZW OZL OZM SR3 ZN ZB ZF ZT OZN OZB OZF OZT
        """;

    private const string SeparateRootsWhenMarked = "CL BZ NG SI SIL HG PL PA ZS ZM KE LE HE GF KC SB CC CT WTI UB";

    // These trade on Europe's hours.
    private const string SeparateRootsAbroad = "VSTOXX V2X V2TX OVS2 TTF";

    private static readonly HashSet<string> Listed = Names(Indices, Funds, Stocks, IndexFutures, SeparateRoots);
    private static readonly HashSet<string> IndexNames = Names(Indices, IndexFutures);
    private static readonly HashSet<string> Separate = Names(SeparateRoots, SeparateRootsAbroad);
    private static readonly HashSet<string> SeparateWhenMarked = Names(SeparateRootsWhenMarked);

    public static ClockKind ClockOf(string underlying)
    {
        string root = Root(underlying, out bool future);
        return Listed.Contains(root) || (future && SeparateWhenMarked.Contains(root)) ? ClockKind.Trading : ClockKind.Calendar;
    }

    /// <summary>Whether it is a stock index or a future on one, whose dividends come as an even stream.</summary>
    public static bool IsIndex(string underlying)
    {
        // ES is also Eversource's ticker, so there only the quotes can tell.
        string root = Root(underlying, out bool future);
        return IndexNames.Contains(root) && (future || root != "ES");
    }

    /// <summary>Whether each expiry is an option on its own future, so that no calendar constraint links them.</summary>
    public static bool HasSeparateFutures(string underlying)
    {
        string root = Root(underlying, out bool future);
        return Separate.Contains(root) || (future && SeparateWhenMarked.Contains(root));
    }

    private static string Root(string underlying, out bool future)
    {
        string name = underlying.Trim().ToUpperInvariant();
        bool suffixed = name.EndsWith("=F", StringComparison.Ordinal);
        future = suffixed || name.StartsWith('/');
        if (suffixed || name.EndsWith(".X", StringComparison.Ordinal))
            name = name[..^2];
        return name.TrimStart('^', '$', '_', '.', '/').Replace('/', '.').Replace('-', '.');
    }

    private static HashSet<string> Names(params string[] lists) =>
        [.. string.Join(' ', lists).Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)];
}
