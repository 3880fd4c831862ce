// What the results pane shows for a suite of the user's that was scored.

/** @import {Wording} from "./steps.js" */
/** @import {Report} from "./tabs.js" */
/** @import {Coverage, Request, TagCoverage} from "./types.js" */
import { CRITERIA } from "./catalog.js";
import { complete, listOf } from "./paths.js";
import { counted, grouped } from "./phrases.js";
import { infeasibleTab, invalidTab, requirement, stepCount, tabOf, touredBy } from "./tabs.js";

/** The most tests that a tag's row names. */
const MOST_NAMED = 30;

/**
 * @param {Coverage} coverage
 * @param {Request} request
 * @param {Wording} wording
 * @returns {Report}
 */
export function ofCoverage(coverage, { tests = [] }, wording) {
  const { criterion, summary, covered, missing, infeasible, invalid, redundant, tags = [] } = coverage;
  const noun = summary.infeasible ? "feasible requirement" : "requirement";
  const share = `${grouped(summary.covered)} of ${counted(summary.covered + summary.missing, noun)}`;
  let claim = summary.missing ? `${counted(summary.missing, "requirement")} missing` : "nothing is missing";
  if (summary.infeasible > 0 && summary.infeasible === summary.requirements) claim = "every requirement is infeasible";

  const ofGaps = missing.length ? "None of your tests holds these. Solve gives the fewest tests to add." : "";
  const gaps = tabOf("Missing", ofGaps, missing, (path, at) => requirement(path, at, stepCount(path, wording)));
  const toured = tabOf("Covered", "", covered, (path, at) => requirement(path, at, touredBy(path, "Your test")));
  const ofSpare = "These tests can all be dropped together, and the coverage stays the same.";
  const spare = tabOf("Redundant", ofSpare, redundant, (index) => {
    const path = complete(listOf(tests)[index], wording.model, Array.isArray(tests) ? undefined : tests.labels);
    return { name: `Your test ${grouped(index + 1)}`, figure: path ? stepCount(path, wording) : "", path };
  });
  const byTag = tabOf("Tags", "How many of each tag's nodes and edges your tests pass.", tags, tagEntry);
  const others = [toured, byTag, spare, invalidTab(invalid), infeasibleTab(infeasible)];
  return {
    wording,
    headline: `${summary.percent}% covered: ${claim}`,
    sublines: [`${CRITERIA[criterion].name}: ${share}, by ${counted(summary.tests, "test")} that you have`],
    tabs: [gaps, ...others.filter((tab) => tab.count)],
  };
}

/** @param {TagCoverage} coverage */
function tagEntry({ tag, elements, covered, tests }) {
  const named = tests.slice(0, MOST_NAMED).map((test) => test + 1).join(", ");
  const more = tests.length > MOST_NAMED ? ` and ${grouped(tests.length - MOST_NAMED)} more` : "";
  const note = tests.length ? `Your test${tests.length > 1 ? "s" : ""} ${named}${more}` : "None of your tests";
  return { name: tag, figure: `${grouped(covered)} of ${grouped(elements)}`, note };
}
