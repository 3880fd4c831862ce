// Scores what the user has: tests, a log, or a test report.

/** @import {Suite} from "./api.js" */
/** @import {Report} from "./tabs.js" */
/** @import {Coverage, Paths, Reading, Request, SavedAnswer} from "./types.js" */
import * as api from "./api.js";
import * as downloads from "./downloads.js";
import { Model } from "./model.js";
import { listOf } from "./paths.js";
import * as previous from "./previous.js";
import * as results from "./results.js";
import * as runs from "./runs.js";
import { ofCoverage } from "./scores.js";
import * as settings from "./settings.js";
import { Wording } from "./steps.js";

/** @type {SavedAnswer | undefined} */
let reported;

/** @param {Suite} [suite] the one that was on show when a report was opened, and so is taken to have run */
export function expect(suite) {
  reported = suite && previous.savedAnswer(suite);
}

/**
 * @param {Model} model
 * @param {AbortSignal} signal
 * @returns {Promise<[Report, Coverage, string?]>} with the picture of coverage
 */
export async function score(model, signal) {
  const [request, reports] = [settings.toScore(model), runs.files("results")];
  let name = "";
  if (reports.length) {
    [request.tests, name] = await suiteThatRan(model, request.tests, signal);
    request.results = reports;
    // Automatic follows a previous suite, which a score does not send as such.
    if (previous.content()) request.criterion = settings.criterion();
  }
  /** @type {Coverage} */
  const answer = await api.call("coverage", { ...request, include: ["faults"] }, signal);
  const coverage = api.withoutOwnWarning(answer);
  const scored = await withRuns(model, request, signal);
  const wording = new Wording(scored, await api.stepWords(scored.graph, request.invalid_events, signal));
  const markup = await coveragePicture(request, signal);
  const { warnings, suspects = [] } = coverage;
  downloads.offer({ route: "coverage", request, source: model.source, warnings, hasTests: suspects.length > 0 });
  return [ofCoverage(coverage, request, wording, name), coverage, markup];
}

/**
 * The tests that a report is about, and what they are called. If the page holds none, the settings give the same again.
 * @param {Model} model
 * @param {Paths | undefined} own those that the user has
 * @param {AbortSignal} signal
 * @returns {Promise<[Paths, string]>}
 */
async function suiteThatRan(model, own, signal) {
  const saved = previous.saved();
  if (reported) return [reported, "the suite that was on show"];
  if (saved) return [saved, "the previous suite"];
  if (own && listOf(own).some((test) => test?.key)) return [own, "the tests that you have"];
  const solved = await api.solve(settings.toSolveAlone(model), signal, results.working);
  return [previous.savedAnswer(solved), "the suite that these settings give"];
}

/**
 * The model as the request's answer has it: where interleavings were reduced, those of its log and tests join the graph.
 * @param {Model} model
 * @param {Request} request
 * @param {AbortSignal} signal
 */
export async function withRuns(model, request, signal) {
  if (!request.source || !model.graph.reduced) return model;
  const { source, log, log_columns, log_dates, previous, existing_tests, tests, invalid_events } = request;
  const replayed = { source, log, log_columns, log_dates, previous, existing_tests, tests };
  /** @type {(invalid_events?: string) => Promise<Reading>} */
  const readWith = (invalid_events) => api.call("graph", { ...replayed, invalid_events }, signal);
  const { graph } = await readWith("none");
  return new Model(graph, invalid_events === "none" ? graph : (await readWith(invalid_events)).graph, source);
}

/**
 * Nothing if the model is too large to draw, which the pane says already.
 * @param {Request} request
 * @param {AbortSignal} signal
 */
export async function coveragePicture(request, signal) {
  try {
    return (await api.picture("coverage", request, signal)).markup;
  } catch (error) {
    if (error instanceof api.Problem && error.code === "too_large") return undefined;
    throw error;
  }
}
