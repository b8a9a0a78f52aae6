import { element, input, setRows, setText } from "./dom.js";
import * as format from "./format.js";
import { judge } from "./freshness.js";

const MOST_UNDERLYINGS = 200;
/** @type {Record<Status, string>} */
const LEVELS = { ok: "good", degraded: "warn", stale: "bad", empty: "bad" };

/**
 * @param {Overview} overview
 * @param {string | null} chosen
 * @param {boolean} isConnected
 */
export function showOverview(overview, chosen, isConnected) {
  const filter = input("filter").value.toUpperCase();
  const matches = overview.underlyings.filter((summary) => summary.underlying.toUpperCase().includes(filter));
  setRows(
    "underlyings",
    matches.slice(0, MOST_UNDERLYINGS).map((summary) => {
      const verdict = judge(summary, overview);
      const age = isConnected ? format.duration(summary.ageSeconds) : "?";
      return {
        key: summary.underlying,
        current: summary.underlying === chosen,
        className: isConnected ? verdict.level : "bad",
        title: `${summary.underlying}: ${verdict.label}. ${verdict.detail}`,
        cells: [
          summary.underlying,
          format.price(summary.spot),
          format.points(summary.atmVol),
          format.inside(summary.fit),
          summary.status === "stale" ? "stale" : age,
        ],
      };
    }),
  );
  setText(element("more"), matches.length > MOST_UNDERLYINGS ? `${matches.length - MOST_UNDERLYINGS} more: filter by name` : "");
  setText(element("reject-count"), String(overview.rejectCount));
  setRows(
    "rejects",
    overview.rejects.map(({ time, underlying, reason }) => ({
      cells: [format.clock(time), underlying === null ? reason : `${underlying}: ${reason}`],
    })),
  );
}

/**
 * @param {Summary} now
 * @param {HistoryPoint} opening
 */
function sinceOpening(now, opening) {
  const spot = now.spot === null || opening.spot === null ? "" : `spot ${format.change(now.spot / opening.spot, 1)}%, `;
  return `${spot}vol ${format.change(now.atmVol, opening.atmVol)}`;
}

/** @param {View | undefined} view */
export function showHeader(view) {
  const fields = {
    spot: view && format.price(view.summary.spot),
    atm: view && format.points(view.summary.atmVol),
    since: view?.opening ? `Since ${format.clock(view.opening.time).slice(0, 5)}` : "Change",
    change: view?.opening && sinceOpening(view.summary, view.opening),
    "as-of": view ? `As of, ${format.zone(view.summary.time)}` : "As of",
    inside: view && `${format.inside(view.summary.fit)} of ${view.summary.fit.quotes}`,
    rmse: view && format.points(view.summary.fit.rmse, 3),
    model: view?.model,
    sequence: view && String(view.summary.sequence),
    time: view && format.timestamp(view.summary.time),
  };
  for (const [id, text] of Object.entries(fields)) setText(element(id), text ?? "");
}

/**
 * @param {ExpiryRow[]} rows
 * @param {Smile | null} smile
 */
export function showExpiries(rows, smile) {
  const labels = format.expiryLabels(rows);
  setRows(
    "expiries",
    rows.map((row, i) => ({
      key: row.expiry,
      current: row.expiry === smile?.expiry,
      className: LEVELS[row.status],
      title: row.reason,
      cells: [
        labels[i],
        row.days.toFixed(row.days < 10 ? 1 : 0),
        format.points(row.atmVol),
        format.change(row.atmVol, row.openingVol),
        format.points(row.riskReversal),
        format.points(row.butterfly),
        format.inside(row.fit),
      ],
    })),
  );

  const row = rows.find((candidate) => candidate.expiry === smile?.expiry);
  const notes =
    row && smile
      ? [
          `${format.moment(row.expiry)} ${format.zone(row.expiry)}`,
          `forward ${format.price(row.forward)}`,
          `discount ${smile.discount.toFixed(5)}`,
          ...(row.reason === null ? [] : [`${row.status}: ${row.reason}`]),
          `${row.fit.inside} of ${row.fit.quotes} inside`,
          ...(row.borrow === null ? [] : [`borrow ${format.points(row.borrow)}%`]),
          ...(smile.stickiness ? [`skew stickiness ${smile.stickiness.ratio.toFixed(1)} ± ${smile.stickiness.error.toFixed(1)}`] : []),
        ]
      : [];
  setText(element("smile-note"), notes.join(" · "));
  element("smile-note").title = notes.join("\n");
}

/** @param {View | undefined} view */
export function showTerms(view) {
  const within = (/** @type {Maybe} */ error, /** @type {(value: number) => string} */ spell) =>
    error === null ? "" : ` ± ${spell(error)}`;
  const percent = (/** @type {number} */ share) => `${format.points(share, 1)}%`;
  const terms = [
    ...(view?.dividends ?? []).map((term) => ({
      term,
      text: `Dividend ${format.compact(term.amount)}${within(term.error, format.compact)}`,
    })),
    ...(view?.events ?? []).map((term) => ({
      term,
      text: term.move === null ? `Event of ${term.days.toFixed(1)} days` : `Move of ${percent(term.move)}${within(term.error, percent)}`,
    })),
  ].sort((a, b) => Date.parse(a.term.time) - Date.parse(b.term.time));
  element("terms-panel").hidden = terms.length === 0;
  setRows(
    "terms",
    terms.map(({ term: { time, implied, earliest, latest }, text }) => ({
      cells: [format.date(time), `${text}, ${implied ? "implied" : "configured"}`],
      title: earliest === latest ? format.moment(time) : `Between ${format.moment(earliest)} and ${format.moment(latest)}`,
    })),
  );
}
