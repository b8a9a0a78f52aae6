import { element, input, setRows, setText } from "./dom.js";
import { clock, date, plain } from "./format.js";

const ABSENT = "No quote stands or was lately turned away: none came, it was withdrawn, or a night or maxQuoteAge ended it.";

/** @param {QuoteFate} quote */
const rowOf = ({ time, expiry, strike, type, fate, reason }) => ({
  cells: [expiry === null || strike === null ? "Spot" : `${date(expiry)} ${plain(strike)} ${type}`, reason ? `${fate}: ${reason}` : fate],
  title: `Quoted at ${clock(time)}`,
});

/**
 * Lists the chosen expiry's outliers and the underlying's quotes that were turned away, unless a strike has been looked up.
 * @param {Smile | null} smile
 * @param {Overview | undefined} overview
 */
export function showUnused(smile, overview) {
  if (element("fates").dataset.strike) return;
  const outliers = (smile?.quotes ?? []).filter((quote) => quote.rejected !== null);
  setText(element("fates-title"), "Quotes not used");
  setText(element("fate-count"), `${outliers.length} here, ${overview?.turnedAwayCount ?? 0} turned away`);
  setRows("fates", [
    ...outliers.map((quote) => ({ cells: [`${plain(quote.strike)} ${quote.type}`, `outlier: ${quote.rejected}`] })),
    ...(overview?.turnedAway ?? []).map(rowOf),
  ]);
}

/**
 * Asks what became of every quote of the strike in the search box.
 * @param {string | null} underlying
 */
export async function lookUp(underlying) {
  const strike = input("why").value.trim();
  const asked = (element("fates").dataset.strike = strike && underlying !== null ? `${strike} ${underlying}` : "");
  if (!asked) return;
  const rows = await fetch(`api/quotes?${new URLSearchParams({ underlying: underlying ?? "", strike })}`)
    .then((response) => response.json())
    .then((/** @type {QuoteFate[] | { detail: string }} */ answer) =>
      Array.isArray(answer) ? answer.map(rowOf) : [{ cells: [strike, answer.detail] }],
    )
    .catch(() => [{ cells: [strike, "The pricer does not answer."] }]);
  if (element("fates").dataset.strike !== asked) return;
  setText(element("fates-title"), "Quotes of a strike");
  setText(element("fate-count"), `at ${clock(Date.now())}`);
  setRows("fates", rows.length > 0 ? rows : [{ cells: [strike, ABSENT] }]);
}
