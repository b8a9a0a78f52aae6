/** @typedef {{ cells: string[], key?: string, className?: string, title?: string | null, current?: boolean }} Row */

/** @param {string} id */
export function element(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element '${id}'.`);
  return found;
}

/** @param {string} id */
export const input = (id) => /** @type {HTMLInputElement | HTMLSelectElement} */ (element(id));

/**
 * Leaves unchanged text alone, so that a selection in it survives.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * Brings a table's body up to date in place, which keeps its scroll position and focus.
 * @param {string} id
 * @param {Row[]} rows
 */
export function setRows(id, rows) {
  const body = /** @type {HTMLTableSectionElement} */ (element(id));
  while (body.rows.length > rows.length) body.deleteRow(-1);
  rows.forEach((row, i) => {
    const line = body.rows[i] ?? body.insertRow();
    while (line.cells.length > row.cells.length) line.deleteCell(-1);
    row.cells.forEach((text, j) => setText(line.cells[j] ?? line.insertCell(), text));
    line.className = row.className ?? "";
    line.title = row.title ?? "";
    if (row.key === undefined) return;
    line.dataset.key = row.key;
    line.tabIndex = row.current ? 0 : -1;
    line.ariaCurrent = String(row.current);
  });
}

/**
 * Reports the key of a row chosen by a click or the arrow keys.
 * @param {string} id
 * @param {(key: string) => void} choose
 */
export function onChoice(id, choose) {
  /** @param {Element | null | undefined} row */
  function pick(row) {
    if (!(row instanceof HTMLElement) || row.dataset.key === undefined) return;
    row.focus();
    choose(row.dataset.key);
  }

  const rowOf = (/** @type {Event} */ event) => /** @type {Element} */ (event.target).closest("tr");
  element(id).addEventListener("click", (event) => pick(rowOf(event)));
  element(id).addEventListener("keydown", (event) => {
    if (event.key !== "ArrowDown" && event.key !== "ArrowUp") return;
    event.preventDefault();
    pick(event.key === "ArrowDown" ? rowOf(event)?.nextElementSibling : rowOf(event)?.previousElementSibling);
  });
}
