/** @typedef {Record<string, string | Maybe>} Fields */

/** @type {(keyof OptionCells)[]} */
const GREEKS = ["price", "delta", "smileDelta", "hedgeDelta", "gamma", "vega", "theta"];

/**
 * Each table with every digit, in the units of `price`. No cell is a user's text, so none needs quoting or guarding.
 * @type {Record<string, (view: View) => Fields[]>}
 */
export const TABLES = {
  expiries: (view) =>
    view.expiries.map(({ expiry, days, forward, borrow, atmVol, openingVol, exEventVol, riskReversal, butterfly, status }) => ({
      ...stamp(view, status),
      ...{ expiry, days, forward, borrow, atmVol, openingVol, exEventVol, riskReversal25: riskReversal, butterfly25: butterfly },
    })),
  strikes: (view) =>
    (view.smile?.strikes ?? []).map(({ strike, bid, ask, vol, openingVol, call, put }) => ({
      ...stamp(view, view.expiries.find((row) => row.expiry === view.smile?.expiry)?.status ?? "empty"),
      ...{ expiry: view.smile?.expiry ?? null, strike, bidVol: bid, iv: vol, askVol: ask, openingVol },
      ...side("call", call),
      ...side("put", put),
    })),
  history: (view) => view.history.map(({ time, spot, atmVol, riskReversal }) => ({ time, spot, atmVol, riskReversal25: riskReversal })),
};

/**
 * @param {View} view
 * @param {Status} status The expiry's own.
 */
const stamp = ({ summary }, status) => ({
  time: summary.time,
  sequence: summary.sequence,
  status: summary.status === "stale" ? "stale" : status,
});

/**
 * @param {string} type
 * @param {OptionCells | null} cells
 */
const side = (type, cells) =>
  Object.fromEntries(GREEKS.map((name) => [type + name[0].toUpperCase() + name.slice(1), cells?.[name] ?? null]));

/**
 * Hands one of the tables to the browser as a file.
 * @param {string} table
 * @param {View} view
 */
export function save(table, view) {
  const rows = TABLES[table](view);
  const lines = [Object.keys(rows[0] ?? {}), ...rows.map(Object.values)].map((cells) => `${cells.join(",")}\n`);
  const href = URL.createObjectURL(new Blob(lines, { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: `${view.summary.underlying}-${table}.csv` }).click();
  URL.revokeObjectURL(href);
}
