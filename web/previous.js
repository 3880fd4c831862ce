// The previous suite, which a solve brings up to date: a saved answer, or the suite that was on show.

/** @import {Suite} from "./api.js" */
/** @import {SavedAnswer} from "./types.js" */
import { element, make, onFilesChosen, prose, say } from "./dom.js";
import { counted } from "./phrases.js";

/** The most steps that the outline of a previous test names. */
const MOST_OUTLINED = 40;

/** @type {{whole: Blob, saved: SavedAnswer, byKey: Map<string | undefined, SavedAnswer["tests"][0]>} | undefined} */
let held;
let changed = () => {};

/** The saved answer as it is sent: whole, since its labels find its edges in a model that has changed. */
export const content = () => held?.whole;
export const saved = () => held?.saved;

/** @param {() => void} onChange */
export function listen(onChange) {
  changed = onChange;
  onFilesChosen("#open-previous", async ([file]) => {
    if (await take(file)) return;
    const message = `"${file.name}" is no saved answer. Choose the file that Download gives as JSON.`;
    say(element("#previous-problem"), prose(message));
  });
  element("#forget-previous").addEventListener("click", () => {
    set();
    element("#open-previous").focus();
    changed();
  });
}

/**
 * Takes a file as the previous suite, if it is a saved answer.
 * @param {File} file
 */
export async function take(file) {
  let answer;
  try {
    // A model file may be large, and most are not JSON.
    if (!/^\s*\{/.test(await file.slice(0, 100).text())) return false;
    answer = JSON.parse(await file.text());
  } catch {
    return false;
  }
  if (!Array.isArray(answer.tests) || answer.graph || answer.edges) return false;
  set(answer, file.name);
  changed();
  return true;
}

/** @param {Suite} suite */
export function keep(suite) {
  set(savedAnswer(suite), "Kept from this page");
  changed();
}

/**
 * A suite as a request takes it.
 * @param {Suite} suite
 * @returns {SavedAnswer}
 */
export function savedAnswer({ answer: { criterion, labels, guards, expect, details }, held, test }) {
  const tests = Array.from({ length: held }, (_, index) => {
    const { nodes, edges, key, tags, data } = test(index);
    return { nodes, edges, key, tags, data };
  });
  return { criterion, tests, labels, guards, expect, details };
}

/**
 * @param {SavedAnswer} [saved] if absent, there is no previous suite
 * @param {string} origin
 */
export function set(saved, origin = "") {
  held = saved && {
    whole: new Blob([JSON.stringify(saved)]),
    saved,
    byKey: new Map(saved.tests.map((test) => [test?.key, test])),
  };
  const size = counted(saved?.tests.length ?? 0, "test");
  element("#previous-name").replaceChildren(make("strong", "", origin), `: ${size}`);
  element("#previous-held").hidden = element("#compact-row").hidden = element("#previous .in-use").hidden = !saved;
  if (saved) element("#previous").toggleAttribute("open", true);
  say(element("#previous-problem"));
}

/**
 * The steps that the previous test with this key had, in the labels that were saved with it.
 * @param {string} key
 */
export function outline(key) {
  const { nodes = [], edges = [] } = held?.byKey.get(key) ?? {};
  if (nodes.length === 0) return undefined;
  const [ofNodes, ofEdges] = [held?.saved.labels?.nodes, held?.saved.labels?.edges];
  const label = (/** @type {Record<string, string> | undefined} */ labels, /** @type {string} */ id) =>
    labels && Object.hasOwn(labels, id) ? labels[id] : undefined;
  const names = nodes.slice(0, MOST_OUTLINED + 1).map((node, at) => {
    const action = at ? label(ofEdges, edges[at - 1]) : undefined;
    return `${at ? `${action ? ` —${action}` : " "}→ ` : ""}${label(ofNodes, node) ?? node}`;
  });
  return names.join("") + (nodes.length > names.length ? " …" : "");
}
