namespace StreamPricer.Host.Tests.Layouts;

/// <summary>Invented quotes in each vendor's layout, and the rows of our quote CSV that they stand for.</summary>
internal static class VendorSamples
{
    public const string CboeHeader =
        "Expiration Date,Calls,Last Sale,Net,Bid,Ask,Volume,IV,Delta,Gamma,Open Interest,Strike,"
        + "Puts,Last Sale,Net,Bid,Ask,Volume,IV,Delta,Gamma,Open Interest";

    public const string CboeRow =
        "Fri Nov 29 2024,NDXP241129C20000000,0,0,510,515.5,0,0,0,0,0,20000.00,NDXP241129P20000000,0,0,0,90,0,0,0,0,0";

    public static readonly Dictionary<string, (string File, string[] Rows)> All = new()
    {
        ["Cboe, strike and expiry only in the symbol"] = (
            """
            ACME (ACME TOOLS, INC),41.20,+0.15,
            Mar 12 2014 @ 11:05 ET,Bid,41.19,Ask,41.21,Size,1x2,Vol,900,
            Calls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,
            14 Apr 42.50 (ACME1419D42.5),0.0,0.0,0.70,0.75,0,0,14 Apr 42.50 (ACME1419P42.5),0.0,0.0, ,2.05,0,0,
            14 Apr 42.50 (ACME1419D42.5-8),0.0,0.0,0.60,0.85,0,0,14 Apr 42.50 (ACME1419P42.5-8),0.0,0.0,1.00,3.00,0,0,
            14 Apr 42.50 (ACME71419D42.5),0.0,0.0,0.65,0.80,0,0,14 Apr 42.50 (ACME71419P42.5),0.0,0.0,1.90,2.10,0,0,

            """,
            [
                "2014-03-12T15:05:00Z,ACME,,,spot,41.2,41.2,,",
                "2014-03-12T15:05:00Z,ACME,2014-04-17T20:00:00Z,42.5,call,0.7,0.75,american,cash",
                "2014-03-12T15:05:00Z,ACME,2014-04-17T20:00:00Z,42.5,put,,2.05,american,cash",
                "2014-03-12T15:05:00Z,ACME7,2014-04-17T20:00:00Z,42.5,call,0.65,0.8,american,cash",
                "2014-03-12T15:05:00Z,ACME7,2014-04-17T20:00:00Z,42.5,put,1.9,2.1,american,cash",
            ]),
        ["Cboe, side by side, on a Sunday"] = (
            $"\nNasdaq 100,Last: 20400.5,Change: -3\n\"Date: November 3, 2024 at 9:10 AM EST\",Bid: 0,Ask: 0\n{CboeHeader}\n{CboeRow}\n",
            [
                "2024-11-01T20:15:00Z,NDX,,,spot,20400.5,20400.5,,",
                "2024-11-01T20:15:00Z,NDX,2024-11-29T18:00:00Z,20000,call,510,515.5,european,cash",
                "2024-11-01T20:15:00Z,NDX,2024-11-29T18:00:00Z,20000,put,,90,european,cash",
            ]),
        ["Cboe JSON, after hours"] = (
            """
            {"timestamp":"2024-07-04 01:00:00","data":{"options":[{"option":"AMD240719C00160000","bid":8.1,"ask":8.2},
            {"option":"AMD1240719P00160000","bid":0.0,"ask":3.0}],"symbol":"AMD","bid":165,"ask":166,"current_price":165.5,"close":163.9,
            "last_trade_time":"2024-07-03T12:59:59"}}
            """,
            [
                "2024-07-03T17:00:00Z,AMD,,,spot,163.9,163.9,,",
                "2024-07-03T17:00:00Z,AMD,2024-07-19T20:00:00Z,160,call,8.1,8.2,american,cash",
                "2024-07-03T17:00:00Z,AMD1,2024-07-19T20:00:00Z,160,put,,3,american,cash",
            ]),
        ["Cboe JSON, in the session"] = (
            """
            {"timestamp":"2024-01-10 15:00:00","data":{"options":[{"option":"VIXW240124C00015000","bid":0.5,"ask":0.6}],
            "symbol":"^VIX","current_price":13.1,"close":12.7,"last_trade_time":"2024-01-10T09:45:00"}}
            """,
            ["2024-01-10T15:00:00Z,VIX,,,spot,13.1,13.1,,", "2024-01-10T15:00:00Z,VIX,2024-01-24T14:30:00Z,15,call,0.5,0.6,european,cash"]),
        ["DataShop, grouped by contract"] = (
            """
            underlying_symbol,quote_datetime,root,expiration,strike,option_type,bid,ask,underlying_bid,underlying_ask
            ^SPX,2021-06-01 10:00:00,SPX,2021-12-17,4200,C,200,202,4199,4201
            ^SPX,2021-06-01 10:01:00,SPX,2021-12-17,4200,C,201,203,4200,4202
            ^SPX,2021-06-01 10:00:00,SPXW,2021-12-17,4200,P,210,212,4199,4201

            """,
            [
                "2021-06-01T14:00:00Z,SPX,,,spot,4199,4201,,",
                "2021-06-01T14:00:00Z,SPX,2021-12-17T14:30:00Z,4200,call,200,202,european,cash",
                "2021-06-01T14:00:00Z,SPX,2021-12-17T21:00:00Z,4200,put,210,212,european,cash",
                "2021-06-01T14:01:00Z,SPX,,,spot,4200,4202,,",
                "2021-06-01T14:01:00Z,SPX,2021-12-17T14:30:00Z,4200,call,201,203,european,cash",
            ]),
        ["iVolatility, ask before bid"] = (
            """
            symbol,date,stock_price_close,option_symbol,option_expiration,strike,call/put,style,ask,bid,iv
            BRK.B,1/2/2013,93.2,BRKB  130119P00090000,1/19/2013,90,P,A,0.3,0.25,0.2

            """,
            [
                "2013-01-02T21:00:00Z,BRK.B,,,spot,93.2,93.2,,",
                "2013-01-02T21:00:00Z,BRK.B,2013-01-18T21:00:00Z,90,put,0.25,0.3,american,cash",
            ]),
        ["one option a row, where only the symbol shows the order of dates"] = (
            """
            underlying,underlying_last,optionroot,type,expiration,quotedate,strike,bid,ask
            RUT,1500,RUTW190607C01500000,call,06/07/2019,06/03/2019,1500.0,15,16

            """,
            ["2019-06-03T20:15:00Z,RUT,,,spot,1500,1500,,", "2019-06-03T20:15:00Z,RUT,2019-06-07T20:00:00Z,1500,call,15,16,european,cash"]),
        ["Deribit order books"] = (
            """
            underlying_price,timestamp,instrument_name,index_price,bids,best_bid_price,best_ask_price
            2410,1704189600250,ETH-5JAN24-2400-P,2400,"[[0.02, 1.0]]",0.02,0.0
            0.7,1704189600500,XRP_USDC-5JAN24-0d625-C,0.63,[],0.01,0.012

            """,
            [
                "2024-01-02T10:00:00.250Z,ETH,,,spot,2400,2400,,",
                "2024-01-02T10:00:00.250Z,ETH,2024-01-05T08:00:00Z,2400,put,0.02,,european,underlying",
                "2024-01-02T10:00:00.500Z,XRP_USDC,,,spot,0.63,0.63,,",
                "2024-01-02T10:00:00.500Z,XRP_USDC,2024-01-05T08:00:00Z,0.625,call,0.01,0.012,european,cash",
            ]),
        ["Deribit frames, each after its receive time"] = (
            "1704189600.3: {\"jsonrpc\":\"2.0\",\"id\":0,\"result\":[]}\n"
            + "1704189600.4: {\"params\":{\"data\":{\"timestamp\":1704189600000,\"index_price\":45000,"
            + "\"instrument_name\":\"BTC-29MAR24-50000-C\",\"greeks\":{\"delta\":0.4},\"best_bid_price\":null,\"best_ask_price\":0.1}}}\n",
            [
                "2024-01-02T10:00:00Z,BTC,,,spot,45000,45000,,",
                "2024-01-02T10:00:00Z,BTC,2024-03-29T08:00:00Z,50000,call,,0.1,european,underlying",
            ]),
        ["Deribit book summary"] = (
            """
            {"result":[{"instrument_name":"BTC-29MAR24-50000-C","creation_timestamp":1704189600000,
            "underlying_price":47000,"bid_price":0.09,"ask_price":null}]}
            """,
            ["2024-01-02T10:00:00Z,BTC,2024-03-29T08:00:00Z,50000,call,0.09,,european,underlying"]),
        ["an index that the conventions lack"] = (
            "date,underlying_symbol,option_symbol,bid,ask\n2025-01-06,^ZZZ,ZZZ250117C00045000,1.2,1.3\n",
            ["2025-01-06T21:15:00Z,ZZZ,2025-01-17T21:00:00Z,45,call,1.2,1.3,european,cash"]),
        ["a spot row beside options that have only dates"] = (
            "date,ticker,expiration,strike,right,bid,ask\n2025-01-06,$RUT.X,,,spot,2266,2267\n2025-01-06,$RUT.X,2025-01-10,2250,P,9,10\n",
            ["2025-01-06T21:15:00Z,RUT,,,spot,2266,2267,,", "2025-01-06T21:15:00Z,RUT,2025-01-10T21:00:00Z,2250,put,9,10,european,cash"]),
        ["a fund that shares a coin's ticker"] = (
            "date,symbol,bid,ask\n2025-01-06,BTC250117C00045000,1.2,1.3\n",
            ["2025-01-06T21:00:00Z,BTC,2025-01-17T21:00:00Z,45,call,1.2,1.3,american,cash"]),
        ["no roots, calls beside puts"] = (
            "[QUOTE_DATE], [SYMBOL], [EXPIRE_DATE], [STRIKE], [C_BID], [C_ASK], [P_BID], [P_ASK]\n"
            + "2023-03-01, SPX, 2023-03-17, 4000, 30, 31, 70, 71\n2023-03-01, SPX, 2023-03-24, 4000, 50, 51, --, 91\n",
            [
                "2023-03-01T21:15:00Z,SPX,2023-03-17T13:30:00Z,4000,call,30,31,european,cash",
                "2023-03-01T21:15:00Z,SPX,2023-03-17T13:30:00Z,4000,put,70,71,european,cash",
                "2023-03-01T21:15:00Z,SPX,2023-03-24T20:00:00Z,4000,call,50,51,european,cash",
                "2023-03-01T21:15:00Z,SPX,2023-03-24T20:00:00Z,4000,put,,91,european,cash",
            ]),
        ["India, with date and time apart"] = (
            "Date,Time,Symbol,Expiry Date,Strike Price,Option Type,Bid Price,Ask Price\n"
            + "02-Jan-2024,11:00,NIFTY,25-Jan-2024,\"21,700.00\",CE,310,311\n",
            ["2024-01-02T05:30:00Z,NIFTY,2024-01-25T10:00:00Z,21700,call,310,311,european,cash"]),
        ["OptionMetrics, with an old OPRA code and a flag for the morning"] = (
            "secid,date,symbol,exdate,cp_flag,strike_price,best_bid,best_offer,ticker,am_settlement,exercise_style\n"
            + "1,2008-09-15,SXY.JA,2008-10-18,C,1205000,50,52,SPX,1,E\n1,2008-09-15,SZP.UA,2008-09-30,P,1205000,30,32,SPX,0,E\n",
            [
                "2008-09-15T20:15:00Z,SPX,2008-10-17T13:30:00Z,1205,call,50,52,european,cash",
                "2008-09-15T20:15:00Z,SPX,2008-09-30T20:00:00Z,1205,put,30,32,european,cash",
            ]),
        ["OptionMetrics, with its strikes divided already"] = (
            "date,symbol,exdate,cp_flag,strike_price,best_bid,best_offer\n2021-03-01,NDX 210319C13000000,2021-03-19,C,13000,450,455\n",
            ["2021-03-01T21:15:00Z,NDX,2021-03-19T13:30:00Z,13000,call,450,455,european,cash"]),
        ["ThetaData"] = (
            "root,expiration,strike,right,ms_of_day,bid,ask,date\nSPXW,20240105,4700000,P,34260500,9.1,9.3,20240103\n",
            ["2024-01-03T14:31:00.500Z,SPX,2024-01-05T21:00:00Z,4700,put,9.1,9.3,european,cash"]),
        ["Databento, in its raw units"] = (
            "ts_recv,ts_event,bid_px_00,ask_px_00,symbol\n"
            + "1682953200000000000,18446744073709551615,9223372036854775807,50000000,QQQ   230616C00400000\n",
            ["2023-05-01T15:00:00Z,QQQ,2023-06-16T20:00:00Z,400,call,,0.05,american,cash"]),
        ["Bloomberg, with its tickers cut short"] = (
            "Calls\nStrike,Ticker,Bid,Ask,IVM,Date,Strike,Ticker,Bid,Ask,IVM\n30-Oct-26 (9d); CSize 100; R 4.1\n"
            + "7635,SPXW 10/30/26 C7,60,61,12,2026-10-21,7640,SPXW 10/30/26 P7,#N/A N/A,71,13\n"
            + "500,GOOGL 10/30/26 C,6,7,12,2026-10-21,500,GOOGL US 10/30/26 P500 Equity,8,9,13\n",
            [
                "2026-10-21T20:00:00Z,GOOGL,2026-10-30T20:00:00Z,500,call,6,7,american,cash",
                "2026-10-21T20:00:00Z,GOOGL,2026-10-30T20:00:00Z,500,put,8,9,american,cash",
                "2026-10-21T20:15:00Z,SPX,2026-10-30T20:00:00Z,7635,call,60,61,european,cash",
                "2026-10-21T20:15:00Z,SPX,2026-10-30T20:00:00Z,7640,put,,71,european,cash",
            ]),
        ["Barchart, with its stamp in the footer"] = (
            "Symbol,Strike,Bid,Midpoint,Ask,\"Open Int\",Type,Time\n$SPX|20210113|3700.00WC,\"3,700.00\",50,51,52,9,Call,12/28/20\n"
            + "\"Downloaded from Barchart.com as of 01-04-2021 10:30am CST\"",
            ["2021-01-04T16:30:00Z,SPX,2021-01-13T21:00:00Z,3700,call,50,52,european,cash"]),
        ["pandas' reader of Yahoo, whose columns look like Barchart's"] = (
            "Strike,Expiry,Type,Symbol,Bid,Ask,Chg,Open_Int,IV,Root,Quote_Time\n"
            + "60,2016-06-17,call,KO160617C00060000,1,2,0,9,0.2,KO,2016-04-22 15:00:00\n",
            ["2016-04-22T19:00:00Z,KO,2016-06-17T20:00:00Z,60,call,1,2,american,cash"]),
        ["a type that only the symbol gives"] = (
            "date,symbol,expiry,strike,bid,ask\n2024-04-22,KO240621P00060000,2024-06-21,60,1,2\n",
            ["2024-04-22T20:00:00Z,KO,2024-06-21T20:00:00Z,60,put,1,2,american,cash"]),
        ["NSE's JSON, where a strike may lack a side"] = (
            """
            {"records":{"data":[{"strikePrice":2900,"expiryDate":"25-Jan-2024",
            "PE":{"underlying":"RELIANCE","identifier":"OPTSTKRELIANCE25-01-2024PE2900.00","bidprice":70,"askPrice":71}},
            {"strikePrice":3000,"expiryDate":"25-Jan-2024","CE":{"underlying":"RELIANCE","identifier":"O","bidprice":9,"askPrice":10}}],
            "timestamp":"02-Jan-2024 11:00:00","underlyingValue":2880.5}}
            """,
            [
                "2024-01-02T05:30:00Z,RELIANCE,,,spot,2880.5,2880.5,,",
                "2024-01-02T05:30:00Z,RELIANCE,2024-01-25T10:00:00Z,2900,call,,,european,cash",
                "2024-01-02T05:30:00Z,RELIANCE,2024-01-25T10:00:00Z,2900,put,70,71,european,cash",
                "2024-01-02T05:30:00Z,RELIANCE,2024-01-25T10:00:00Z,3000,call,9,10,european,cash",
                "2024-01-02T05:30:00Z,RELIANCE,2024-01-25T10:00:00Z,3000,put,,,european,cash",
            ]),
        ["Polygon, where a quote has stood for an hour"] = (
            """
            {"results":[{"details":{"ticker":"O:SPXW230616C04200000"},"last_quote":{"bid":40,"ask":41,"last_updated":1682953200000000000},
            "underlying_asset":{"ticker":"I:SPX","value":4170}},
            {"details":{"ticker":"O:SPXW230616P02000000"},"last_quote":{"bid":0,"ask":0.1,"last_updated":1682949600000000000}}]}
            """,
            [
                "2023-05-01T15:00:00Z,SPX,,,spot,4170,4170,,",
                "2023-05-01T15:00:00Z,SPX,2023-06-16T20:00:00Z,4200,call,40,41,european,cash",
                "2023-05-01T15:00:00Z,SPX,2023-06-16T20:00:00Z,2000,put,,0.1,european,cash",
            ]),
        ["Schwab, and Ameritrade before it"] = (
            """
            {"symbol":"$SPX.X","underlying":{"symbol":"$SPX.X","bid":4100,"ask":4200},"callExpDateMap":{"2021-06-04:18":{
            "4150.0":[{"putCall":"CALL","symbol":"SPXW_060421C4150","bid":60,"ask":61,"quoteTimeInLong":1621281540000,"tradeDate":null}],
            "4200.0":[{"putCall":"CALL","symbol":"SPXW  210604C04200000","bid":30,"ask":31,"quoteTimeInLong":1621281540000,
            "optionDeliverablesList":[{"symbol":"$SPX","assetType":"INDEX"}]}]}},"underlyingPrice":4163.3}
            """,
            [
                "2021-05-17T19:59:00Z,SPX,,,spot,4163.3,4163.3,,",
                "2021-05-17T19:59:00Z,SPX,2021-06-04T20:00:00Z,4150,call,60,61,european,cash",
                "2021-05-17T19:59:00Z,SPX,2021-06-04T20:00:00Z,4200,call,30,31,european,cash",
            ]),
        ["Alpaca, keyed by symbol"] = (
            """{"snapshots":{"F240621C00012000":{"latestQuote":{"ap":0.5,"bp":0.4,"t":"2024-04-22T19:59:59Z"}}},"next_page_token":null}""",
            ["2024-04-22T19:59:59Z,F,2024-06-21T20:00:00Z,12,call,0.4,0.5,american,cash"]),
        ["lists of calls and puts under their expiry"] = (
            """
            {"ticker":"KO","timestamp":"2024-04-22T15:00:00Z",
            "chains":[{"expiration":"2024-06-21","calls":[{"strike":60,"bid":1,"ask":2}],"puts":[{"strike":60,"bid":3,"ask":4}]}]}
            """,
            [
                "2024-04-22T15:00:00Z,KO,2024-06-21T20:00:00Z,60,call,1,2,american,cash",
                "2024-04-22T15:00:00Z,KO,2024-06-21T20:00:00Z,60,put,3,4,american,cash",
            ]),
        ["Bybit, stamped after its list"] = (
            """{"result":{"list":[{"symbol":"BTC-29MAY26-70000-C-USDT","bid1Price":"7210","ask1Price":"7235"}]},"time":1779192000000}""",
            ["2026-05-19T12:00:00Z,BTC,2026-05-29T08:00:00Z,70000,call,7210,7235,european,cash"]),
        ["Binance in cash, and OKX in coins"] = (
            "time,symbol,bidPrice,askPrice\n1779192000000,ETH-260529-2000-P,20,21\n1779192000000,BTC-USD-260529-70000-C,0.09,0.1\n",
            [
                "2026-05-19T12:00:00Z,ETH,2026-05-29T08:00:00Z,2000,put,20,21,european,cash",
                "2026-05-19T12:00:00Z,BTC,2026-05-29T08:00:00Z,70000,call,0.09,0.1,european,underlying",
            ]),
        ["Interactive Brokers, with −1 for no side"] = (
            "time,symbol,lastTradeDateOrContractMonth,strike,right,bid,ask\n2026-06-25T18:00:00Z,SPY,20260717,900,C,-1.0,0.01\n",
            ["2026-06-25T18:00:00Z,SPY,2026-07-17T20:00:00Z,900,call,,0.01,american,cash"]),
    };
}
