// What the results pane is given to show, and the lists that a solved suite and a scored one share.

/** @import {Wording} from "./steps.js" */
/** @import {InvalidTest, Path, Requirement} from "./types.js" */
import { counted, grouped, REASONS } from "./phrases.js";

/**
 * @typedef {object} Entry One row of a list.
 * @property {string} name
 * @property {string} figure
 * @property {Path} [path]
 * @property {string} [outline] its second line in the list, in place of its path's
 * @property {string} [note]
 * @property {string} [key]
 * @property {string} [status] `kept`, `changed`, `new`, `retired`, or its outcome in a report
 * @property {string[]} [tags]
 * @property {number} [test] its number, if it is a test of the answer
 *
 * @typedef {object} Curve Coverage against tests run.
 * @property {number[]} covered the requirements that are toured after no test, one test, and so on
 * @property {number} total
 *
 * @typedef {object} Entries
 * @property {number} count
 * @property {(index: number) => Entry} at
 * @property {string} [intro] said after the tab's own
 * @property {Curve} [curve] with a point for each entry
 *
 * @typedef {object} Tab
 * @property {string} name
 * @property {number} [count] shown beside its name
 * @property {boolean} [alarming]
 * @property {string} intro
 * @property {(signal: AbortSignal) => Entries | Promise<Entries>} entries
 *
 * @typedef {object} Report
 * @property {Wording} wording
 * @property {string} headline as the API writes one: "size: claim, claim; caveat"
 * @property {string[]} sublines
 * @property {Tab[]} tabs
 */

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T, index: number) => Entry} entry
 * @returns {Entries}
 */
export const entriesOf = (items, entry) => ({ count: items.length, at: (index) => entry(items[index], index) });

/**
 * @template T
 * @param {string} name
 * @param {string} intro
 * @param {T[]} items
 * @param {(item: T, index: number) => Entry} entry
 * @returns {Tab}
 */
export function tabOf(name, intro, items, entry) {
  return { name, intro, count: items.length, entries: () => entriesOf(items, entry) };
}

/**
 * "4 steps": those that are listed.
 * @param {Path} path
 * @param {Wording} wording
 */
export const stepCount = (path, wording) => counted(wording.listed(path).positions.length, "step");

/**
 * A requirement, named by what it stands for.
 * @param {Path} path
 * @param {number} index
 * @param {string} figure
 * @returns {Entry}
 */
export function requirement(path, index, figure) {
  let name = `Requirement ${grouped(index + 1)}`;
  if (path.tag !== undefined) name = `Tag ${path.tag}`;
  if (path.transition !== undefined) name = `Transition ${path.transition}`;
  if (path.boundary !== undefined) name = `Boundary ${path.boundary}`;
  if (path.variable !== undefined) name = `Variable ${path.variable}`;
  return { name, figure, path, note: path.fault };
}

/**
 * "Test 2, with sidetrips".
 * @param {Requirement} toured
 * @param {string} noun what the tests that `test` counts are called
 */
export function touredBy({ test, existing_test: existing, touring }, noun) {
  const manner = { direct: ", directly", sidetrips: ", with sidetrips" }[touring ?? ""] ?? "";
  if (existing !== undefined) return `Your test ${grouped(existing + 1)}${manner}`;
  return test === null ? "not toured" : `${noun} ${grouped(test + 1)}${manner}`;
}

/** @param {Path[]} infeasible */
export function infeasibleTab(infeasible) {
  const tab = tabOf("Infeasible", "No test holds these requirements.", infeasible, (path, index) => {
    const note = path.fault ? `${path.fault}. ${path.message}` : path.message;
    return { ...requirement(path, index, REASONS[path.reason ?? ""] ?? ""), note };
  });
  return { ...tab, alarming: true };
}

/** @param {InvalidTest[]} invalid */
export function invalidTab(invalid) {
  const intro = "These tests of yours cannot run on this model, so they count for nothing.";
  const tab = tabOf("Invalid", intro, invalid, ({ test, step, message }) => {
    return { name: `Your test ${grouped(test + 1)}`, figure: `fails at step ${grouped(step + 1)}`, note: message };
  });
  return { ...tab, alarming: true };
}
