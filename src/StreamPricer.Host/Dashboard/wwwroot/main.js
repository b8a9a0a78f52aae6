import { DensityChart, LocalVolChart } from "./charts/curves.js";
import { HistoryChart } from "./charts/history.js";
import { LatencyChart } from "./charts/latency.js";
import { SmileChart } from "./charts/smile.js";
import { SurfaceChart } from "./charts/surface.js";
import { TermChart } from "./charts/term.js";
import { Connection } from "./connection.js";
import { element, input, onChoice, setText } from "./dom.js";
import { TABLES, save } from "./export.js";
import { lookUp, showUnused } from "./fates.js";
import { DISCONNECTED, judge, judgeAbsent, showVerdict } from "./freshness.js";
import { showStrikes } from "./strike-table.js";
import { showExpiries, showHeader, showOverview, showTerms } from "./tables.js";

/** @type {Overview | undefined} */
let overview;
/** @type {View | undefined} */
let view;
let isConnected = false;
let drawnChoice = "";
let pendingDraw = 0;

// The choice lives in the address, so that it survives a reload and can be sent to a colleague.
const choice = () => new URLSearchParams(location.hash.slice(1));
const chosenUnderlying = () => choice().get("underlying");
const chooseUnderlying = (/** @type {string} */ underlying) => location.replace(`#${new URLSearchParams({ underlying })}`);
const chooseExpiry = (/** @type {string} */ expiry) =>
  location.replace(`#${new URLSearchParams({ underlying: chosenUnderlying() ?? "", expiry })}`);

const charts = [
  new SmileChart(),
  new SurfaceChart(chooseExpiry),
  new TermChart(),
  new HistoryChart(),
  new LocalVolChart(),
  new DensityChart(),
  new LatencyChart(),
];

const connection = new Connection({
  overview(frame) {
    overview = frame;
    isConnected = true;
    if (chosenUnderlying() === null && frame.underlyings.length > 0) chooseUnderlying(busiest(frame.underlyings).underlying);
    showStatus();
  },
  view(frame) {
    view = frame;
    // Else the smile would jump to another expiry as the days pass.
    if (frame.smile && !choice().has("expiry")) chooseExpiry(frame.smile.expiry);
    showStatus();
    requestDraw();
  },
  lost() {
    isConnected = false;
    showStatus();
  },
});

/** @param {Summary[]} summaries */
const busiest = (summaries) => summaries.reduce((best, next) => (next.fit.quotes > best.fit.quotes ? next : best));

function showStatus() {
  const underlying = chosenUnderlying();
  setText(element("name"), underlying ?? "");
  if (overview) showOverview(overview, underlying, isConnected);
  showUnused(view?.smile ?? null, overview);
  if (!overview || !isConnected) return showVerdict(DISCONNECTED, underlying);

  const listed = overview.underlyings.find((summary) => summary.underlying === underlying);
  const summary = listed && view && view.summary.sequence > listed.sequence ? view.summary : listed;
  showVerdict(summary ? judge(summary, overview) : judgeAbsent(underlying, overview), underlying);
}

/** Frames that arrive faster than they can be drawn, or while the tab is hidden, are skipped. */
function requestDraw() {
  cancelAnimationFrame(pendingDraw);
  pendingDraw = requestAnimationFrame(draw);
}

function draw() {
  const smile = view?.smile ?? null;
  const drawing = JSON.stringify([
    view?.summary.underlying,
    smile?.expiry,
    !smile?.strikes.length,
    input("span").value,
    input("kind").value,
  ]);
  const isNewChoice = drawing !== drawnChoice;
  drawnChoice = drawing;
  showHeader(view);
  showExpiries(view?.expiries ?? [], smile);
  showTerms(view);
  showStrikes(smile, isNewChoice);
  for (const chart of charts) {
    if (isNewChoice) chart.clear();
    if (view && smile) chart.draw(view, smile);
  }
}

function follow() {
  if (view && view.summary.underlying !== chosenUnderlying()) {
    view = undefined;
    input("why").value = "";
    lookUp(null);
    requestDraw();
  }
  connection.follow(choice());
  if (overview) showStatus();
}

onChoice("underlyings", chooseUnderlying);
onChoice("expiries", chooseExpiry);
input("filter").addEventListener("input", showStatus);
input("why").addEventListener("change", () => lookUp(chosenUnderlying()).then(showStatus));
input("why").addEventListener("input", () => input("why").value === "" && lookUp(null).then(showStatus));
for (const id of ["span", "kind", "side"]) input(id).addEventListener("change", requestDraw);
for (const table of Object.keys(TABLES)) element(`save-${table}`).addEventListener("click", () => view && save(table, view));
addEventListener("hashchange", follow);
follow();
