// What the results pane shows for a suite of the user's that was scored.

/** @import {Wording} from "./steps.js" */
/** @import {Report} from "./tabs.js" */
/** @import {Coverage, Request, TagCoverage} from "./types.js" */
import { CRITERIA } from "./catalog.js";
import { departuresTab, logLines, resultsTab, suspectsTab } from "./findings.js";
import { complete, listOf } from "./paths.js";
import { counted, faultsFound, grouped } from "./phrases.js";
import { infeasibleTab, invalidTab, requirement, stepCount, tabOf, touredBy } from "./tabs.js";

/** The most tests that a tag's row names. */
const MOST_NAMED = 30;

/**
 * @param {Coverage} coverage
 * @param {Request} request
 * @param {Wording} wording
 * @param {string} suite what the tests are called that a report was matched to
 * @returns {Report}
 */
export function ofCoverage(coverage, { tests = [] }, wording, suite) {
  const { criterion, summary, covered, missing, infeasible, invalid, redundant, tags = [], log, results } = coverage;
  const noun = summary.infeasible ? "feasible requirement" : "requirement";
  const share = `${grouped(summary.covered)} of ${counted(summary.covered + summary.missing, noun)}`;
  let claim = summary.missing ? `${counted(summary.missing, "requirement")} missing` : "nothing is missing";
  if (summary.infeasible > 0 && summary.infeasible === summary.requirements) claim = "every requirement is infeasible";
  if (summary.failed) claim += `; ${counted(summary.failed, "test")} failed`;
  if (log?.departed) claim += `; ${counted(log.departed, "case")} left the model`;
  if (summary.faults) claim += `; finds ${faultsFound(summary)}`;

  const own = listOf(tests);
  const ofTests = results
    ? `${counted(summary.passed ?? 0, "test")} that passed`
    : `${counted(own.length, "test")} that you have`;
  const by = [...own.length || !log ? [ofTests] : [], ...log ? ["the log"] : []].join(" and ");
  const [passed, failed, notRun] = [summary.passed ?? 0, summary.failed ?? 0, summary.not_run ?? 0].map(grouped);
  const verdicts = results ? [`Of ${suite}: ${passed} passed, ${failed} failed, ${notRun} not run.`] : [];

  const pathOf = (/** @type {number} */ index) =>
    own[index] && complete(own[index], wording.model, Array.isArray(tests) ? undefined : tests.labels);
  const ofGaps = results
    ? "No test that passed holds these."
    : `None of your ${log ? "runs" : "tests"} holds these. Solve gives the fewest tests to add.`;
  const gaps = tabOf("Missing", missing.length ? ofGaps : "", missing, (path, at) => {
    return requirement(path, at, stepCount(path, wording));
  });
  const toured = tabOf("Covered", "", covered, (path, at) => {
    return requirement(path, at, (path.test ?? 0) < own.length ? touredBy(path, "Your test") : "The log");
  });
  const ofSpare = "These tests can all be dropped together, and the coverage stays the same.";
  const spare = tabOf("Redundant", ofSpare, redundant, (index) => {
    const path = pathOf(index);
    return { name: `Your test ${grouped(index + 1)}`, figure: path ? stepCount(path, wording) : "", path };
  });
  const byTag = tabOf("Tags", "How many of each tag's nodes and edges your tests pass.", tags, tagEntry);
  const first = [suspectsTab(coverage.suspects ?? [], wording), resultsTab(results ?? [], pathOf, wording)];
  const others = [departuresTab(log), toured, byTag, spare, invalidTab(invalid), infeasibleTab(infeasible)];
  return {
    wording,
    headline: `${summary.percent}% covered: ${claim}`,
    sublines: [`${CRITERIA[criterion].name}: ${share}, by ${by}`, ...verdicts, ...logLines(log)],
    tabs: [...first, gaps, ...others].filter((tab) => tab.count || tab === gaps),
  };
}

/** @param {TagCoverage} coverage */
function tagEntry({ tag, elements, covered, tests }) {
  const named = tests.slice(0, MOST_NAMED).map((test) => test + 1).join(", ");
  const more = tests.length > MOST_NAMED ? ` and ${grouped(tests.length - MOST_NAMED)} more` : "";
  const note = tests.length ? `Your test${tests.length > 1 ? "s" : ""} ${named}${more}` : "None of your tests";
  return { name: tag, figure: `${grouped(covered)} of ${grouped(elements)}`, note };
}
