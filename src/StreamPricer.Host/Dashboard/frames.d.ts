// What /dashboard/stream sends: the records of Overview.cs, UnderlyingView.cs and SmileView.cs. A number that does not exist is null.

declare const echarts: typeof import("echarts");
type Chart = import("echarts").ECharts;

type Status = "ok" | "stale" | "degraded" | "empty";
type Maybe = number | null;

interface FitQuality {
  quotes: number;
  inside: number;
  rmse: Maybe;
}

interface Summary {
  underlying: string;
  status: Status;
  reason: string | null;
  time: string;
  sequence: number;
  ageSeconds: number;
  spot: Maybe;
  atmVol: Maybe;
  expiries: number;
  fit: FitQuality;
}

interface Reject {
  time: string;
  underlying: string | null;
  reason: string;
}

interface Overview {
  time: string;
  notReady: string | null;
  underlyings: Summary[];
  rejectCount: number;
  rejects: Reject[];
  turnedAwayCount: number;
  turnedAway: QuoteFate[];
}

/** Also a row of /api/quotes. */
interface QuoteFate {
  time: string;
  expiry: string | null;
  strike: Maybe;
  type: string | null;
  fate: string;
  reason: string | null;
}

interface HistoryPoint {
  time: string;
  spot: Maybe;
  atmVol: Maybe;
  riskReversal: Maybe;
}

interface Term {
  time: string;
  implied: boolean;
  earliest: string;
  latest: string;
  error: Maybe;
}

interface Dividend extends Term {
  amount: number;
}

interface VarianceEvent extends Term {
  days: number;
  move: Maybe;
}

interface ExpiryRow {
  expiry: string;
  days: number;
  forward: number;
  borrow: Maybe;
  atmVol: number;
  openingVol: Maybe;
  exEventVol: Maybe;
  status: Status;
  reason: string | null;
  fit: FitQuality;
  riskReversal: Maybe;
  butterfly: Maybe;
  vols: Maybe[];
  localVols: Maybe[];
}

interface CurvePoint {
  strike: number;
  vol: number;
  openingVol: Maybe;
  error: Maybe;
  localVol: Maybe;
  density: Maybe;
}

interface QuoteBar {
  strike: number;
  type: "call" | "put";
  bid: Maybe;
  ask: Maybe;
  vol: Maybe;
  rejected: string | null;
}

interface OptionCells {
  price: Maybe;
  delta: Maybe;
  smileDelta: Maybe;
  hedgeDelta: Maybe;
  gamma: Maybe;
  vega: Maybe;
  theta: Maybe;
}

interface StrikeRow {
  strike: number;
  bid: Maybe;
  ask: Maybe;
  vol: Maybe;
  openingVol: Maybe;
  call: OptionCells | null;
  put: OptionCells | null;
}

interface Smile {
  expiry: string;
  forward: number;
  discount: number;
  stickiness: { ratio: number; error: number } | null;
  spans: Record<string, { low: number; high: number } | undefined>;
  curve: CurvePoint[];
  quotes: QuoteBar[];
  strikes: StrikeRow[];
}

interface Timing {
  time: string;
  latencyMs: Maybe;
  fitMs: number;
}

interface View {
  summary: Summary;
  model: string;
  callDeltas: number[];
  expiries: ExpiryRow[];
  smile: Smile | null;
  dividends: Dividend[];
  events: VarianceEvent[];
  opening: HistoryPoint | null;
  history: HistoryPoint[];
  timings: Timing[];
}
