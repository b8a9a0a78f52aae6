import { plain, points } from "../format.js";
import { LABEL, LEGEND, Panel, TOOLTIP, axis, colour, line, marker } from "./panel.js";
import { onShow, strikeAxis } from "./strikes.js";

/** @typedef {import("echarts").CustomSeriesRenderItemAPI} Api */

const LOWER = { xAxisIndex: 1, yAxisIndex: 1 };

/**
 * A quote's bar from [strike, bid, ask]. The bid's cap points left and the ask's right, which tells them apart without colour.
 * @param {string} tint
 * @param {number} cap
 */
const bar = (tint, cap) => (/** @type {unknown} */ _, /** @type {Api} */ api) => {
  const [x, ...sides] = [api.coord([api.value(0), 0])[0], ...[1, 2].map((side) => api.coord([0, api.value(side)])[1])];
  const ends = sides.filter(Number.isFinite);
  const stem = ends.length === 2 ? `M${x} ${ends[0]}V${ends[1]}` : `M${x} ${ends[0]}v${Number.isFinite(sides[0]) ? -6 : 6}`;
  const d = ends.length === 0 ? "" : stem + sides.map((y, i) => (Number.isFinite(y) ? `M${x} ${y}h${i === 0 ? -cap : cap}` : "")).join("");
  return { type: "path", shape: { d }, style: { stroke: tint, lineWidth: 1.3, fill: "none" } };
};

/** @param {QuoteBar} quote */
const mid = ({ bid, ask }) => (bid !== null && ask !== null ? (bid + ask) / 2 : (bid ?? ask));

/**
 * The sides that the vol axis makes room for: a far wing's can be any size.
 * @param {QuoteBar} quote
 */
const nearSides = ({ bid, ask, vol }) => [bid, ask].filter((side) => side !== null && vol !== null && Math.abs(side - vol) < 0.15 * vol);

/**
 * @param {Maybe} value
 * @param {Maybe} origin
 */
const less = (value, origin) => (value === null || origin === null ? null : value - origin);

/** The fitted smile over the quotes' bid/ask bars, and below it the same bars less the fit. */
export class SmileChart extends Panel {
  constructor() {
    super("smile");
  }

  /**
   * @param {View} _
   * @param {Smile} smile
   */
  draw(_, smile) {
    const curve = onShow(smile.curve, smile);
    const quotes = onShow(smile.quotes, smile);
    const fitted = quotes.filter((quote) => quote.rejected === null);
    const vols = this.range("vol", [...curve.map((point) => point.vol), ...fitted.flatMap(nearSides)], 8);
    const residuals = this.range("residual", residualExtent(fitted), 4);
    const cap = Math.min(5, Math.max(2, this.chart.getWidth() / quotes.length / 2.5));

    /**
     * @param {"put" | "call"} type
     * @param {boolean} isResidual
     */
    const bars = (type, isResidual) => ({
      id: `${type} ${isResidual}`,
      name: type === "put" ? "Put bid/ask" : "Call bid/ask",
      type: "custom",
      clip: true,
      silent: true,
      color: colour(type),
      renderItem: bar(colour(type), cap),
      encode: { x: 0, y: [1, 2] },
      ...(isResidual ? LOWER : {}),
      data: fitted
        .filter((quote) => quote.type === type)
        .map(({ strike, bid, ask, vol }) => [strike, ...[bid, ask].map((side) => less(side, isResidual ? vol : 0) ?? NaN)]),
    });

    this.show({
      grid: [
        { left: 48, right: 16, top: 24, bottom: "33%" },
        { left: 48, right: 16, top: "73%", bottom: 26 },
      ],
      title: {
        text: "Residuals: bid and ask less the fit, in vol points",
        left: 48,
        top: "68.5%",
        padding: 0,
        textStyle: { ...LABEL, fontWeight: 400 },
      },
      legend: {
        ...LEGEND,
        data: [
          "Fit",
          "Day's first",
          { name: "Error band", icon: "rect", itemStyle: { opacity: 0.3 } },
          "Put bid/ask",
          "Call bid/ask",
          "Left out",
        ],
      },
      tooltip: {
        ...TOOLTIP,
        trigger: "axis",
        formatter: (/** @type {{ axisValue: number }[]} */ [point]) => describe(point.axisValue, smile),
      },
      axisPointer: { link: [{ xAxisIndex: "all" }] },
      xAxis: [strikeAxis(smile, { splitNumber: 8, axisLabel: { show: false } }), strikeAxis(smile, { splitNumber: 8, gridIndex: 1 })],
      yAxis: [
        axis(vols, (vol) => `${plain(100 * vol)}%`),
        axis({ ...residuals, gridIndex: 1 }, (vol) => plain(Math.round(1e8 * vol) / 1e6)),
      ],
      series: [
        band("Error band", curve, (point) => point.vol, {}),
        band("Residual band", curve, () => 0, LOWER),
        line(
          "Fit",
          colour("fit"),
          curve.map((point) => [point.strike, point.vol]),
          marker(smile.forward, "F"),
        ),
        line(
          "Day's first",
          colour("muted"),
          curve.map((point) => [point.strike, point.openingVol]),
          { z: 1, lineStyle: { width: 1, type: "dashed" } },
        ),
        line(
          "Zero",
          colour("fit"),
          curve.map((point) => [point.strike, 0]),
          { ...LOWER, ...marker(smile.forward), lineStyle: { width: 1 } },
        ),
        bars("put", false),
        bars("call", false),
        bars("put", true),
        bars("call", true),
        leftOut(quotes, vols),
      ],
    });
  }
}

/**
 * Room for nine bars in ten, so that a few wide ones in the wings do not flatten the rest.
 * @param {QuoteBar[]} quotes
 */
function residualExtent(quotes) {
  const sizes = quotes
    .flatMap(({ bid, ask, vol }) => [less(bid, vol), less(ask, vol)])
    .filter((size) => size !== null)
    .map(Math.abs);
  const size = sizes.sort((a, b) => a - b)[Math.floor(0.9 * sizes.length)] || 0.001;
  return [-size, size];
}

/**
 * The shaded area within a standard error of a centre line.
 * @param {string} id
 * @param {CurvePoint[]} curve
 * @param {(point: CurvePoint) => number} centre
 * @param {object} axes
 */
function band(id, curve, centre, axes) {
  const edge = (/** @type {number} */ side) => curve.map((point) => [point.strike, centre(point) + side * (point.error ?? 0)]);
  const outline = [...edge(1), ...edge(-1).reverse()];
  return {
    id,
    name: "Error band",
    type: "custom",
    clip: true,
    silent: true,
    color: colour("fit"),
    data: outline.slice(0, 1),
    ...axes,
    renderItem: (/** @type {unknown} */ _, /** @type {Api} */ api) => ({
      type: "polygon",
      shape: { points: outline.map((corner) => api.coord(corner)) },
      style: { fill: colour("fit"), opacity: 0.22 },
    }),
  };
}

/**
 * A cross for each quote that the fit ignored. One that is off the scale, or has no vol, sits on the edge.
 * @param {QuoteBar[]} quotes
 * @param {{ min?: number, max?: number }} range
 */
const leftOut = (quotes, { min = 0, max = Infinity }) => ({
  id: "Left out",
  name: "Left out",
  type: "scatter",
  color: colour("bad"),
  symbolSize: 9,
  z: 5,
  clip: false,
  symbol: "path://M0 2L2 0L5 3L8 0L10 2L7 5L10 8L8 10L5 7L2 10L0 8L3 5Z",
  data: quotes.filter((quote) => quote.rejected !== null).map((quote) => [quote.strike, Math.min(max, Math.max(min, mid(quote) ?? min))]),
});

/**
 * @param {number} strike
 * @param {Smile} smile
 */
function describe(strike, smile) {
  const nearest = Math.min(...smile.quotes.map((quote) => Math.abs(quote.strike - strike)));
  return smile.quotes
    .filter((quote) => Math.abs(quote.strike - strike) === nearest)
    .map(
      (quote) =>
        `${plain(quote.strike)} ${quote.type}\nbid ${points(quote.bid)}   fit ${points(quote.vol)}   ask ${points(quote.ask)}` +
        (quote.rejected === null ? "" : `\nLeft out: ${quote.rejected}`),
    )
    .join("\n");
}
