const NONE = "–";
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

/**
 * @param {Maybe} value
 * @param {number} digits
 */
export const fixed = (value, digits) => (value === null ? NONE : value.toFixed(digits));

/**
 * A decimal as a percentage, with no per-cent sign.
 * @param {Maybe} value
 */
export const points = (value, digits = 2) => fixed(value === null ? null : 100 * value, digits);

/**
 * A price with as many decimals as its size calls for.
 * @param {Maybe} value
 */
export const price = (value) => (value !== null && value < 10 ? value.toPrecision(5) : fixed(value, 2));

/**
 * A number with no trailing zeros or rounding noise.
 * @param {number} value
 */
export const plain = (value) => String(Number(value.toPrecision(9)));

/**
 * The share of quotes inside bid/ask, rounded down so that 100% means all.
 * @param {FitQuality} fit
 */
export const inside = (fit) => (fit.quotes === 0 ? NONE : `${(Math.floor((1000 * fit.inside) / fit.quotes) / 10).toFixed(1)}%`);

/** @param {number} seconds */
export function duration(seconds) {
  if (seconds < 10) return `${seconds.toFixed(1)} s`;
  if (seconds < 120) return `${seconds.toFixed(0)} s`;
  if (seconds < 7200) return `${(seconds / 60).toFixed(0)} min`;
  return seconds < 172800 ? `${(seconds / 3600).toFixed(0)} h` : `${(seconds / 86400).toFixed(0)} days`;
}

/**
 * A difference of two decimals, in points and with its sign.
 * @param {Maybe} now
 * @param {Maybe} before
 */
export function change(now, before) {
  if (now === null || before === null) return NONE;
  const size = points(Math.abs(now - before));
  return Number(size) === 0 ? size : `${now > before ? "+" : "−"}${size}`;
}

/**
 * A number of any size, to about four digits.
 * @param {Maybe} value
 */
export function compact(value) {
  const size = Math.abs(value ?? 0);
  return value !== null && size > 0 && size < 1e-4
    ? value.toExponential(1)
    : fixed(value, size >= 1000 ? 0 : size >= 1 ? 2 : size >= 0.01 ? 4 : 5);
}

/**
 * An instant on the viewer's clock, written as ISO 8601 with no zone.
 * @param {string | number} instant
 */
function local(instant) {
  const time = new Date(instant);
  return new Date(time.getTime() - 60000 * time.getTimezoneOffset()).toISOString().slice(0, -1);
}

/**
 * The viewer's zone at an instant, such as EDT or GMT+9.
 * @param {string} instant
 */
export const zone = (instant) =>
  new Date(instant).toLocaleTimeString(undefined, { timeZoneName: "short", hour12: false }).split(" ").at(-1);

/** @param {string | number} instant */
export const clock = (instant) => local(instant).slice(11, 19);

/** @param {string} instant */
export const timestamp = (instant) => local(instant).slice(0, 21).replace("T", " ");

/**
 * The viewer's date and time, to the minute.
 * @param {string | number} instant
 */
export const moment = (instant) => `${date(`${local(instant)}Z`)} ${clock(instant).slice(0, 5)}`;

/**
 * The date in UTC, which is the one that exchanges name an expiry by, wherever the viewer is.
 * @param {string} instant
 */
export function date(instant) {
  const time = new Date(instant);
  return `${String(time.getUTCDate()).padStart(2, "0")} ${MONTHS[time.getUTCMonth()]} ${String(time.getUTCFullYear()).slice(2)}`;
}

/**
 * Each expiry's date, with its time where two series settle on one day.
 * @param {ExpiryRow[]} rows
 */
export function expiryLabels(rows) {
  const dates = rows.map((row) => date(row.expiry));
  const isShared = (/** @type {string} */ day) => dates.indexOf(day) !== dates.lastIndexOf(day);
  return dates.map((day, i) => (isShared(day) ? `${day} ${clock(rows[i].expiry).slice(0, 5)}` : day));
}
