// What the results pane shows for a solved suite.

/** @import {Suite} from "./api.js" */
/** @import {Wording} from "./steps.js" */
/** @import {Entries, Entry, Report, Tab} from "./tabs.js" */
/** @import {Answer, Request, Summary, Update} from "./types.js" */
import { call, Problem } from "./api.js";
import { CRITERIA } from "./catalog.js";
import { departuresTab, logLines } from "./findings.js";
import { counted, grouped, percent } from "./phrases.js";
import * as previous from "./previous.js";
import { entriesOf, infeasibleTab, invalidTab, requirement, stepCount, tabOf, touredBy } from "./tabs.js";

/** A part comes as one JSON document. These are the most steps, and requirements, that a browser can parse. */
const [MOST_STEPS, MOST_REQUIREMENTS] = [20_000_000, 500_000];
/** The share of a suite's coverage that the words above the plot name the tests for. */
const MOST_OF_IT = 0.8;

/** @typedef {{suite: Suite, request: Request, wording: Wording}} Solved */

/**
 * @param {Solved} solved
 * @returns {Report}
 */
export function ofSuite(solved) {
  const { suite: { answer, held }, wording } = solved;
  const { summary, existing, infeasible, skipped = [], retired = [], update } = answer;
  const isShort = answer.warnings.some(({ code }) => code === "over_budget");
  const left = tabOf("Skipped", "The budget leaves these requirements out.", skipped, (path, index) => {
    return requirement(path, index, stepCount(path, wording));
  });
  const gone = tabOf("Retired", "These tests are gone. Remove them from your tool.", retired, (key) => {
    return { name: "Test", key, status: "retired", figure: "", note: previous.outline(key) };
  });
  const lists = [
    { ...left, alarming: true },
    gone,
    infeasibleTab(infeasible),
    invalidTab(existing?.invalid ?? []),
    departuresTab(answer.log),
  ];
  return {
    wording,
    headline: answer.headline,
    sublines: [
      coverageLine(answer),
      ...logLines(answer.log),
      ...budgetLines(summary, isShort),
      ...updateLines(summary, wording.model.unit, update),
    ],
    tabs: [
      testsTab(solved),
      // A suite that the budget cuts short is not the fewest tests for anything.
      ...summary.tests > 0 && !isShort ? [proofTab(solved)] : [],
      ...held > 1 && held === summary.tests ? [curveTab(solved)] : [],
      ...summary.requirements > 0 ? [requirementsTab(solved)] : [],
      ...lists.filter((tab) => tab.count),
    ],
  };
}

/** @param {Answer} answer */
function coverageLine({ criterion, summary, existing, infeasible, log }) {
  const covered = summary.covered ?? summary.requirements - infeasible.length;
  const share = covered < summary.requirements ? `${grouped(covered)} of ` : covered > 1 ? "all " : "";
  let line = `${CRITERIA[criterion].name}: ${share}${counted(summary.requirements, "requirement")} covered`;
  const had = log ? "what has run" : `${counted(existing?.valid ?? 0, "test")} that you have`;
  if (existing) line += `, ${grouped(existing.covered)} by ${had}`;
  if (summary.cyclomatic_number === undefined) return line;
  return `${line}. The cyclomatic number is ${grouped(summary.cyclomatic_number)}.`;
}

/**
 * @param {Summary} summary
 * @param {boolean} isShort
 */
function budgetLines({ covered_upper_bound: most, worth, worth_upper_bound: mostWorth }, isShort) {
  if (most === undefined) return [];
  if (!isShort) return ["The budget is enough."];
  const ofWorth = worth && mostWorth ? ` Worth by priority: ${grouped(worth)} of at most ${grouped(mostWorth)}.` : "";
  return [`No suite within the budget covers more than ${grouped(most)}.${ofWorth}`];
}

/**
 * @param {Summary} summary
 * @param {string} unit of a length
 * @param {Update} [update]
 */
function updateLines({ tests, length }, unit, update) {
  if (!update) return [];
  const [kept, changed, added, retired] = [update.kept, update.changed, update.new, update.retired].map(grouped);
  const fresh = `${counted(update.fresh_tests, "test")} and ${counted(update.fresh_length, unit)}`;
  const saved = tests > update.fresh_tests
    ? `: ${counted(tests - update.fresh_tests, "test")} fewer`
    : length > update.fresh_length
    ? `: ${counted(length - update.fresh_length, unit)} fewer`
    : "";
  return [
    `Since the previous suite: ${kept} kept, ${changed} changed, ${added} new, ${retired} retired.`,
    `A fresh suite would have ${fresh}${saved}.`,
  ];
}

/**
 * @param {Solved} solved
 * @param {number} index
 * @returns {Entry}
 */
function testEntry({ suite, wording }, index) {
  const path = suite.test(index);
  const { key, status, tags, cost } = path;
  const figure = `${stepCount(path, wording)}${wording.model.hasCosts ? `, cost ${cost}` : ""}`;
  const before = status === "changed" ? previous.outline(key) : undefined;
  const note = before && `Before: ${before}`;
  return { name: `Test ${grouped(index + 1)}`, figure, path, key, status, tags, note, test: index + 1 };
}

/**
 * @param {Solved} solved
 * @returns {Tab}
 */
function testsTab(solved) {
  const { suite: { answer: { summary: { tests } }, held }, wording } = solved;
  const remarks = [];
  if (held < tests) remarks.push(`The page holds the first ${grouped(held)}. A download has them all.`);
  if (tests > 0 && wording.joinsEdges) {
    remarks.push("A step may pass several edges. “Shortest”, costs and the longest test count every edge.");
  }
  const entries = () => ({ count: held, at: (/** @type {number} */ index) => testEntry(solved, index) });
  return { name: "Tests", count: tests, intro: remarks.join(" "), entries };
}

/**
 * Fetches a part of the answer when it is first wanted. The same request always gives the same answer.
 * @param {Solved} solved
 * @param {"proof" | "curve" | "requirements"} part
 * @param {(answer: Answer) => Entries} entries
 * @returns {Tab["entries"]}
 */
function onDemand({ suite: { answer: { summary } }, request }, part, entries) {
  /** @type {Entries | undefined} */
  let fetched;
  return async (signal) => {
    const isLong = part !== "curve" && summary.length > MOST_STEPS;
    if (isLong || (part === "requirements" && summary.requirements > MOST_REQUIREMENTS)) {
      throw new Problem({ detail: `This is too large for the page. The API gives it with include=${part}.` });
    }
    return fetched ??= entries(await call("solve", { ...request, include: [part] }, signal));
  };
}

/**
 * @param {Solved} solved
 * @returns {Tab}
 */
function proofTab(solved) {
  const { suite: { answer: { summary, why_not_fewer: reason } }, request, wording } = solved;
  const [apart, least] = [grouped(summary.minimum_tests), grouped(summary.tests_lower_bound)];
  let intro = summary.minimum_tests > 1
    ? `No two of these ${apart} requirements fit in one test. Each needs its own, so no suite has fewer than ${least}.`
    : "There is something to cover, so it takes at least one test.";
  if (reason) intro = `${reason} So no suite has fewer than ${least}.`;
  if (summary.tests_lower_bound < summary.tests) {
    let why = ": a smaller one may exist, but none was found";
    if (request.previous) why = ", since it keeps the previous tests that still run";
    if (request.objective === "lowest_cost") why = ", since it aims for the lowest cost";
    intro += ` This suite has ${counted(summary.tests, "test")}${why}.`;
  }
  const entries = onDemand(solved, "proof", ({ proof = [], weight_proof: weighted }) => {
    if (!weighted) {
      const listed = entriesOf(proof, (path, index) => requirement(path, index, stepCount(path, wording)));
      return { ...listed, intro: reason && proof.length > 1 ? `No two of the ${apart} below fit in one test.` : "" };
    }
    const { weights, most_per_test: most } = weighted;
    const sum = weights.reduce((sum, { weight }) => sum + weight, 0);
    return {
      ...entriesOf(weights, (path, index) => requirement(path, index, counted(path.weight, "point"))),
      intro: `To check it: the list has ${counted(sum, "point")}, and no test collects more than ${grouped(most)}.`,
    };
  });
  return { name: "Why not fewer?", intro, entries };
}

/**
 * Lists the tests by what they add, the most first, so that the plot flattens where more tests stop paying.
 *
 * The answer's `curve` credits each requirement to one test: the first that tours it. In another order an earlier test
 * may tour it too, so the sums are then an "at least". [7, 8, 15] gives the order 1, 3, 2, and at least 7, 14 and 15.
 * @param {Solved} solved
 * @returns {Tab}
 */
function curveTab(solved) {
  const { summary: { requirements: total }, existing } = solved.suite.answer;
  const entries = onDemand(solved, "curve", ({ curve = [] }) => {
    const covered = [existing?.covered ?? 0];
    const gains = curve.map((count, test) => count - (curve[test - 1] ?? covered[0]));
    const order = [...gains.keys()].sort((a, b) => gains[b] - gains[a]);
    for (const [at, test] of order.entries()) covered.push(covered[at] + gains[test]);

    const last = order.length;
    const isExact = order.every((test, at) => test === at);
    const share = (/** @type {number} */ tests) =>
      `${isExact || tests === last ? "" : "at least "}${percent(covered[tests], total)}`;
    const at = (/** @type {number} */ index) => {
      return { ...testEntry(solved, order[index]), figure: `${share(index + 1)} after ${grouped(index + 1)}` };
    };
    const most = Math.max(1, covered.findIndex((count) => count >= MOST_OF_IT * covered[last]));
    const tests = most < last ? most : Math.ceil(last / 2);
    const intro = `In the order below, ${counted(tests, "test")} ${tests === 1 ? "covers" : "cover"} ${share(tests)} ` +
      `of the requirements, and all ${grouped(last)} cover ${share(last)}.`;
    return { count: last, at, intro, curve: { covered, total } };
  });
  return { name: "Coverage", intro: "", entries };
}

/**
 * @param {Solved} solved
 * @returns {Tab}
 */
function requirementsTab(solved) {
  const entries = onDemand(solved, "requirements", ({ requirements = [] }) => {
    return entriesOf(requirements, (path, index) => requirement(path, index, touredBy(path, "Test")));
  });
  return { name: "Requirements", intro: "", entries };
}
