import { expiryLabels, plain, points, price } from "../format.js";
import { LABEL, LEGEND, Panel, TOOLTIP, axis, colour, line, marker } from "./panel.js";

/** Days are drawn at their square roots, which spreads out the short expiries. */
const TENORS = new Map([
  [1, "1d"],
  [7, "1w"],
  [30, "1m"],
  [91, "3m"],
  [182, "6m"],
  [365, "1y"],
  [730, "2y"],
  [1095, "3y"],
  [1826, "5y"],
]);

/** The at-the-money vol and the forward of every expiry. */
export class TermChart extends Panel {
  constructor() {
    super("term");
  }

  /**
   * @param {View} view
   * @param {Smile} smile
   */
  draw({ expiries, events }, smile) {
    const labels = expiryLabels(expiries);
    const chosen = expiries.find((row) => row.expiry === smile.expiry) ?? expiries[0];
    const ticks = [...TENORS.keys()].map(Math.sqrt);
    const dots = { showSymbol: true, symbol: "circle", symbolSize: 5 };
    this.show({
      grid: { left: 46, right: 52, top: 24, bottom: 24 },
      legend: { ...LEGEND, itemGap: 8, data: ["ATM vol", "Day's first", ...(events.length > 0 ? ["No events"] : []), "Forward (right)"] },
      tooltip: {
        ...TOOLTIP,
        trigger: "axis",
        formatter: (/** @type {{ dataIndex: number }[]} */ [{ dataIndex: i }]) =>
          `${labels[i]}\nATM vol ${points(expiries[i].atmVol)}%\nForward ${price(expiries[i].forward)}`,
      },
      xAxis: axis({
        min: 0,
        max: 1.04 * Math.sqrt(expiries[expiries.length - 1].days),
        splitLine: { show: false },
        axisTick: { show: true, customValues: ticks },
        axisLabel: {
          ...LABEL,
          hideOverlap: true,
          customValues: ticks,
          formatter: (/** @type {number} */ root) => TENORS.get(Math.round(root ** 2)),
        },
      }),
      yAxis: [
        axis(
          this.range(
            "vol",
            expiries.flatMap((row) => [row.atmVol, row.openingVol, row.exEventVol]),
          ),
          (vol) => `${plain(100 * vol)}%`,
        ),
        axis({
          ...this.range(
            "forward",
            expiries.map((row) => row.forward),
          ),
          splitLine: { show: false },
        }),
      ],
      series: [
        line(
          "ATM vol",
          colour("fit"),
          expiries.map((row) => [Math.sqrt(row.days), row.atmVol]),
          { ...dots, ...marker(Math.sqrt(chosen.days)) },
        ),
        line(
          "Day's first",
          colour("muted"),
          expiries.map((row) => [Math.sqrt(row.days), row.openingVol]),
          { z: 1, lineStyle: { width: 1, type: "dashed" } },
        ),
        line(
          "No events",
          colour("local"),
          expiries.map((row) => [Math.sqrt(row.days), events.length > 0 ? row.exEventVol : null]),
          { lineStyle: { width: 1 } },
        ),
        line(
          "Forward (right)",
          colour("put"),
          expiries.map((row) => [Math.sqrt(row.days), row.forward]),
          { ...dots, yAxisIndex: 1 },
        ),
      ],
    });
  }
}
