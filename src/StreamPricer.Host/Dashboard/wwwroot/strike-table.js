import { element, input, setRows } from "./dom.js";
import { change, compact, fixed, plain, points } from "./format.js";

/** @typedef {[heading: string, meaning: string, cell: (row: StrikeRow) => string]} Column */

/** @type {Column} */
const STRIKE = ["Strike", "", (row) => plain(row.strike)];

/** @type {Column[]} */
const VOLS = [
  STRIKE,
  ["Bid", "The out-of-the-money option's bid, as a vol", (row) => points(row.bid)],
  ["Vol", "The fitted vol", (row) => points(row.vol)],
  ["Ask", "The out-of-the-money option's ask, as a vol", (row) => points(row.ask)],
  ["Chg", "This strike's vol, less that on the day's first surface", (row) => change(row.vol, row.openingVol)],
  ["Call", "The call's price, in the unit of its quotes", (row) => compact(row.call?.price ?? null)],
  ["Put", "The put's price, in the unit of its quotes", (row) => compact(row.put?.price ?? null)],
  ["Call Δ", "In the forward, at a fixed vol", (row) => fixed(row.call?.delta ?? null, 3)],
];

/**
 * @param {"call" | "put"} side
 * @returns {Column[]}
 */
function greeks(side) {
  /** @type {(row: StrikeRow, name: keyof OptionCells, per?: number) => Maybe} */
  const of = (row, name, per = 1) => {
    const value = row[side]?.[name] ?? null;
    return value === null ? null : value / per;
  };
  return [
    STRIKE,
    ["Price", "In the unit of its quotes", (row) => compact(of(row, "price"))],
    ["Δ", "In the forward, at a fixed vol", (row) => fixed(of(row, "delta"), 3)],
    ["Hedge", "Delta, with vols moving as they have been seen to", (row) => fixed(of(row, "hedgeDelta"), 3)],
    ["Smile", "Delta, with the local-vol curve held fixed in strike", (row) => fixed(of(row, "smileDelta"), 3)],
    ["Γ", "In the forward, at a fixed vol", (row) => compact(of(row, "gamma"))],
    ["Vega", "Cash for a vol point", (row) => compact(of(row, "vega", 100))],
    ["Θ", "Cash for a calendar day", (row) => compact(of(row, "theta", 365))],
  ];
}

/**
 * @param {Smile | null} smile
 * @param {boolean} isNewChoice Whether to scroll to the money.
 */
export function showStrikes(smile, isNewChoice) {
  const side = input("side").value;
  const columns = side === "call" || side === "put" ? greeks(side) : VOLS;
  const rows = smile?.strikes ?? [];
  const distances = rows.map((row) => Math.abs(row.strike - (smile?.forward ?? 0)));
  const money = distances.indexOf(Math.min(...distances));
  if (element("strikes").className !== side) {
    element("strikes").className = side;
    element("strike-headings").replaceChildren(
      ...columns.map(([textContent, title]) => Object.assign(document.createElement("th"), { textContent, title })),
    );
  }
  setRows(
    "strikes",
    rows.map((row, i) => {
      const { bid, ask, vol } = row;
      const isOutside = vol !== null && ((bid !== null && vol < bid) || (ask !== null && vol > ask));
      return { className: `${i === money ? "money" : ""} ${isOutside ? "outside" : ""}`, cells: columns.map(([, , cell]) => cell(row)) };
    }),
  );

  const line = element("strikes").children[money];
  const pane = line?.closest(".scroll");
  if (isNewChoice && pane && line instanceof HTMLElement) pane.scrollTop = line.offsetTop - pane.clientHeight / 2;
}
