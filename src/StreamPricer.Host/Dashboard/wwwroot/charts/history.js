import { clock, moment, plain, points } from "../format.js";
import { LABEL, LEGEND, Panel, TOOLTIP, axis, colour, line } from "./panel.js";

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/**
 * Leaves a twentieth of a point each side, so that an axis never magnifies a market that stands still.
 * @param {Maybe[]} values
 */
const padded = (values) => values.flatMap((value) => (value === null ? [] : [value - 5e-4, value + 5e-4]));

/** The 30-day at-the-money vol and 25-delta risk reversal, for as long as the pricer remembers them. */
export class HistoryChart extends Panel {
  constructor() {
    super("history");
  }

  /** @param {View} view */
  draw({ history }) {
    const times = history.map((point) => Date.parse(point.time));
    const max = times.at(-1) ?? 0;
    const min = Math.min(times[0] ?? 0, max - MINUTE_MS);
    const span = max - min;
    const label = (/** @type {number} */ time) =>
      span > DAY_MS ? moment(time).slice(0, 6) : clock(time).slice(0, span > 5 * MINUTE_MS ? 5 : 8);
    const vols = history.map((point) => point.atmVol);
    const skews = history.map((point) => point.riskReversal);
    const against = (/** @type {Maybe[]} */ values) => values.map((value, i) => [times[i], value]);
    const dots = { showSymbol: history.length < 3, symbol: "circle" };
    this.show({
      grid: { left: 46, right: 40, top: 18, bottom: 24 },
      legend: LEGEND,
      tooltip: {
        ...TOOLTIP,
        trigger: "axis",
        formatter: (/** @type {{ dataIndex: number }[]} */ [{ dataIndex: i }]) =>
          `${moment(times[i])}\nATM vol ${points(vols[i])}%\nRR25 ${points(skews[i])}`,
      },
      xAxis: axis({ type: "time", min, max, splitNumber: 3, axisLabel: { ...LABEL, formatter: label, hideOverlap: true } }),
      yAxis: [
        axis(this.range("vol", padded(vols), 3), (vol) => `${plain(100 * vol)}%`),
        axis({ ...this.range("skew", padded(skews), 3), splitLine: { show: false } }, (skew) => plain(Math.round(1e8 * skew) / 1e6)),
      ],
      series: [
        line("ATM vol", colour("fit"), against(vols), dots),
        line("RR25 (right)", colour("put"), against(skews), { ...dots, yAxisIndex: 1, lineStyle: { width: 1 } }),
      ],
    });
  }
}
