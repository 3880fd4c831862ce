// What the results pane shows of a log and of a test report: figures, departures, outcomes and suspects.

/** @import {Wording} from "./steps.js" */
/** @import {Entry} from "./tabs.js" */
/** @import {Log, Path, Suspect, TestResult} from "./types.js" */
import { counted, grouped } from "./phrases.js";
import { tabOf } from "./tabs.js";

/** @type {Record<string, string>} */
const CAUSES = { unknown_event: "Unknown event", not_allowed: "Not allowed there", guard: "Refused by a guard" };
/** In the order in which tests are listed. */
const OUTCOMES = ["failed", "not_run", "passed"];

/** @param {Log} [log] */
export function logLines(log) {
  if (!log) return [];
  const [finished, unfinished, departed] = [log.finished, log.unfinished, log.departed].map(grouped);
  const size = `${counted(log.cases, "case")} and ${counted(log.events, "event")}`;
  return [`The log has ${size}: ${finished} finished, ${unfinished} unfinished, ${departed} left the model.`];
}

/** @param {Log} [log] */
export function departuresTab(log) {
  const intro = "Cases that leave the model, by cause. Each counts up to that event.";
  const tab = tabOf("Departures", intro, log?.departures ?? [], ({ cause, event, node, cases, examples, message }) => {
    const named = examples.map((example) => `${example.case} at event ${grouped(example.step + 1)}`).join(", ");
    return {
      name: `${CAUSES[cause] ?? cause}: ${event}`,
      figure: counted(cases, "case"),
      outline: message,
      path: { nodes: [node], edges: [] },
      note: `${message} ${cases > 1 ? "Cases" : "Case"}: ${named}${cases > examples.length ? ", …" : "."}`,
    };
  });
  return { ...tab, alarming: true };
}

/**
 * @param {TestResult[]} results
 * @param {(test: number) => Path | undefined} pathOf
 * @param {Wording} wording
 */
export function resultsTab(results, pathOf, wording) {
  const sorted = results.toSorted((a, b) => OUTCOMES.indexOf(a.outcome) - OUTCOMES.indexOf(b.outcome));
  return tabOf(
    "Results",
    "Only a test that passed covers anything.",
    sorted,
    ({ test, key, outcome, step, message }) => {
      const path = pathOf(test);
      const number = path && step !== undefined && wording.listed(path).positions.findLastIndex((at) => at <= step) + 1;
      const figure = typeof number === "number" ? `at step ${grouped(Math.max(1, number))}` : "";
      return { name: `Test ${grouped(test + 1)}`, figure, path, key, status: outcome, note: message };
    },
  );
}

/**
 * @param {Suspect[]} suspects
 * @param {Wording} wording
 */
export function suspectsTab(suspects, { model }) {
  const intro = "The likeliest first, each with a short test through it, its probe. Download has the probes as tests.";
  /** @type {(suspect: Suspect) => Entry} */
  const entry = ({ edge, transition, score, failed, passed, failed_here: here, probe }) => {
    const { from, to, label, fires } = model.edge(edge);
    const name = transition ?? fires?.join("; ") ??
      `${model.state(from)} → ${model.state(to)}${label ? `: ${label}` : ""}`;
    const tests = `In ${counted(failed, "failed test")} and ${counted(passed, "passed test")}`;
    const outline = `${tests}${here ? `, and the failing step of ${grouped(here)}` : ""}`;
    return { name, figure: `score ${score.toFixed(2)}`, outline, path: probe, note: `${outline}. Its probe:` };
  };
  return { ...tabOf("Suspects", intro, suspects, entry), alarming: true };
}
