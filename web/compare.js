// The table of what each criterion would take. It gives way to a solve, so that the two never share the server.

/** @import {Compared, Graph, Request} from "./types.js" */
import { call, Latest, pause } from "./api.js";
import { CRITERIA } from "./catalog.js";
import { button, element, make, prose, say, the } from "./dom.js";
import { faultsFound, grouped, percent } from "./phrases.js";

/** How long to wait before asking, in milliseconds, in case Solve comes next. */
const PAUSE = 200;
/** @type {Record<string, string>} */
const REFUSALS = { too_many_requirements: "too many to compare", too_large: "too large to compare" };

const box = the("#compare", HTMLDetailsElement);
const table = the("#compare table", HTMLTableElement);
const comparing = new Latest();

/** @typedef {{request: Request, hasCosts: boolean, unit: string}} Question */

/** @type {Question | undefined} What the table should be about. */
let wanted;
/** @type {{graph: Graph, options: string, criteria: string[]} | undefined} What it is about. */
let shown;
let isHeld = false;
let chosen = "";
/** @type {(criterion: string) => void} */
let pick = () => {};

/** @param {(criterion: string) => void} listener */
export function onPick(listener) {
  pick = listener;
}

/** @param {Question} [question] if absent, the last figures are dimmed, so that the pane does not jump */
export function ask(question) {
  wanted = question;
  refresh();
}

/** @param {boolean} isSolving */
export function giveWay(isSolving) {
  isHeld = isSolving;
  refresh();
}

/** @param {string} criterion the one that Solve would take */
export function mark(criterion) {
  chosen = criterion;
  for (const row of table.querySelectorAll("button")) row.ariaPressed = String(row.value === criterion);
}

function refresh() {
  comparing.stop();
  const { graph, criterion, ...rest } = wanted?.request ?? {};
  const options = JSON.stringify(rest);
  const isCurrent = shown && shown.graph === graph && shown.options === options &&
    (!criterion || shown.criteria.includes(criterion));
  table.inert = !isCurrent;
  if (isCurrent || !wanted || isHeld || !box.open) return;
  const { request, hasCosts, unit } = wanted;
  comparing.run(async (signal) => {
    await pause(PAUSE);
    /** @type {{criteria: Compared[]}} */
    const { criteria } = await call("compare", request, signal);
    shown = { graph: request.graph, options, criteria: criteria.map((row) => row.criterion) };
    element("#compare-length").textContent = unit === "step" ? "Steps" : "Edges";
    element("#compare-cost").hidden = !hasCosts;
    const hasFaults = criteria.some((row) => row.faults);
    element("#compare-faults").hidden = !hasFaults;
    table.tBodies[0].replaceChildren(...criteria.map((row) => rowOf(row, hasCosts, hasFaults)));
    table.hidden = table.inert = false;
    say(element("#compare-problem"));
    mark(chosen);
  }, (problem) => {
    shown = undefined;
    table.hidden = true;
    say(element("#compare-problem"), prose(`Not compared. ${problem.message}`));
  });
}

/**
 * @param {Compared} compared
 * @param {boolean} hasCosts
 * @param {boolean} hasFaults
 */
function rowOf(compared, hasCosts, hasFaults) {
  const { criterion, requirements, infeasible, tests, length, cost, refusal, message } = compared;
  const cell = (/** @type {number | undefined} */ figure) => make("td", "", figure === undefined ? "" : brief(figure));
  const name = Object.assign(button("", () => pick(criterion), CRITERIA[criterion].name), { value: criterion });
  const toCover = cell(requirements);
  if (requirements && infeasible) toCover.prepend(`${brief(requirements - infeasible)} of `);
  const row = make("tr", "", Object.assign(make("th", "", name), { scope: "row" }), toCover);
  const figures = [cell(tests), cell(length), ...hasCosts ? [cell(cost)] : [], ...hasFaults ? [share(compared)] : []];
  if (refusal) {
    const why = make("td", "refusal", REFUSALS[refusal] ?? "refused");
    row.append(Object.assign(why, { colSpan: figures.length, title: message }));
  } else row.append(...figures);
  row.addEventListener("click", (event) => event.target === name || pick(criterion));
  return row;
}

/** @param {Compared} compared */
function share(compared) {
  const { faults, faults_found: found = 0 } = compared;
  if (!faults) return make("td", "", "");
  return Object.assign(make("td", "", percent(found, faults)), { title: `Finds ${faultsFound(compared)}` });
}

const compact = new Intl.NumberFormat("en-US", { notation: "compact" });

/** @param {number} figure */
const brief = (figure) => figure < 1e6 ? grouped(figure) : compact.format(figure);

box.addEventListener("toggle", refresh);
