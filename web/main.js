// Ties the panes together: read the model, draw it, count its requirements, and solve or score on demand.

/** @import {Problem, Suite} from "./api.js" */
/** @import {Example} from "./examples.js" */
/** @import {Run} from "./runs.js" */
/** @import {Report} from "./tabs.js" */
/** @import {Coverage, Reading, Warning} from "./types.js" */
import * as api from "./api.js";
import { MODEL_FORMATS } from "./catalog.js";
import * as compare from "./compare.js";
import * as count from "./count.js";
import { element, make, menu, onFilesChosen, the } from "./dom.js";
import * as downloads from "./downloads.js";
import * as editor from "./editor.js";
import * as ends from "./ends.js";
import { EXAMPLES, textOf } from "./examples.js";
import * as inputs from "./inputs.js";
import { Model } from "./model.js";
import { counted } from "./phrases.js";
import * as picture from "./picture.js";
import * as previous from "./previous.js";
import { ofSuite } from "./reports.js";
import * as results from "./results.js";
import * as runs from "./runs.js";
import * as scoring from "./scoring.js";
import * as settings from "./settings.js";
import { Wording } from "./steps.js";
import { onNewToken } from "./token.js";
import * as warnings from "./warnings.js";

/** How long typing must pause, in milliseconds, before the server is asked. */
const PAUSE = 250;
/** Warnings that depend on where tests start and end. */
const OF_ENDS = ["no_source", "no_test_path", "unreachable", "dead_end"];
/** The most steps of a suite that go in a text area, and that are sent with each request. */
const [MOST_TYPED_STEPS, MOST_SENT_STEPS] = [100_000, 1_000_000];
/** @type {[string, string]} */
const NO_MODEL = ["No tests yet", "They appear here once there is a model that can be read."];

const [fetching, reading, drawing, solving] = Array.from({ length: 4 }, () => new api.Latest());
const part = the("#part", HTMLSelectElement);
const format = the("#format", HTMLSelectElement);
const columns = the("#columns", HTMLInputElement);

/** @type {{model: Model, warnings: Warning[], drawn: Promise<void>} | undefined} The model, once it is read. */
let current;
/** Settles when the latest reading has. */
let read = Promise.resolve();
/** @type {Suite | undefined} */
let suite;

/** @param {number} delay in milliseconds */
function readModel(delay = 0) {
  current = undefined;
  [fetching, drawing, count].forEach((work) => work.stop());
  compare.ask();
  discard();
  read = reading.run(async (signal) => {
    await api.pause(delay);
    signal.throwIfAborted();
    const content = editor.content();
    if (!content) return showNoModel();
    const [asWritten, options] = await readContent(content, signal);
    settings.adopt(editor.text());
    const [graph, invalid_events] = [ends.applyTo(asWritten.graph), settings.invalidEvents()];
    /** @type {Reading} */
    const reply = graph ? await api.call("graph", { graph }, signal) : asWritten;
    /** @type {Reading} */
    const tried = invalid_events === "none"
      ? reply
      : await api.call("graph", { graph: reply.graph, invalid_events }, signal);
    // The options of a whole request have no effect on reading it, but the controls take them over.
    const isOfModel = (/** @type {Warning} */ { code, message }) =>
      code !== "option_ignored" || !message.includes("on `graph`");
    // What the reader found has a line, and is not in the graph that is sent back.
    const ofText = asWritten.warnings.filter(({ code, line }) => line || !OF_ENDS.includes(code))
      .filter(ends.stillHolds);
    const ofGraph = tried.warnings.filter(({ code }) => code !== "no_source");
    inputs.show(reply.found_inputs ?? []);
    // JSON has no positions, and may be a whole request, whose options would come back with it.
    const isJson = /^\s*\{/.test(await content[0].slice(0, 100).text());
    signal.throwIfAborted();
    const source = { files: content, options: { ...options, ...ends.options(graph) } };
    showModel(
      new Model(reply.graph, tried.graph, isJson && !reply.graph.reduced ? undefined : source),
      [...ofText, ...ofGraph].filter(isOfModel),
    );
  }, showNoModel);
}

/**
 * Reads the files, or the chosen graph of several. A name is sent only once there are several to pick from, since it
 * would otherwise name the model.
 * @param {File[]} files
 * @param {AbortSignal} signal
 * @returns {Promise<[Reading, object]>} with the options that it took
 */
async function readContent(files, signal) {
  const options = { format: format.value || undefined, columns: columns.value.trim() ? columns.value : undefined };
  /** @type {(options: object) => Promise<[Reading, object]>} */
  const readWith = async (options) => {
    // Tries come later, since the graph that requests send must not hold them.
    return [await api.call("graph", { source: { files, options }, invalid_events: "none" }, signal), options];
  };
  try {
    const only = await readWith(options);
    offerParts([]);
    return only;
  } catch (error) {
    if (!(error instanceof api.Problem) || error.code !== "several_graphs") throw error;
    offerParts(error.choices);
    if (!part.value) throw error;
  }
  return readWith({ ...options, name: part.value });
}

/**
 * @param {Model} model
 * @param {Warning[]} ofModel
 */
function showModel(model, ofModel) {
  const { graph, source } = model;
  const drawn = drawing.run(async (signal) => {
    const drawn = await api.picture("graph", { graph, source, invalid_events: settings.invalidEvents() }, signal);
    picture.draw(drawn.markup, model);
    const ofPicture = drawn.warnings.filter(({ code }) => code === "ignored_positions");
    ofModel.push(...ofPicture);
    if (ofPicture.length) showWarnings();
  }, (problem) => picture.blank("No picture", problem.message));
  current = { model, warnings: ofModel, drawn };
  let size = `${counted(graph.nodes.length, "node")}, ${counted(graph.edges.length, "edge")}`;
  const tries = model.withTries.edges.length - graph.edges.length;
  if (tries) size += `, ${counted(tries, "invalid event")}`;
  element("#model-size").replaceChildren(make("strong", "", graph.name ?? ""), size);
  editor.showProblem();
  offerColumns(ofModel);
  ends.show(model);
  showWarnings();
  survey();
}

/** @param {Problem} [problem] if absent, the editor is empty */
function showNoModel(problem) {
  if (problem?.code === "several_graphs" && !part.value) {
    picture.blank("There are several graphs", "Choose one under Graph.");
    problem = undefined;
  } else if (problem) picture.fade();
  else picture.blank("Your model is drawn here", "Type or paste it, drop a file, or pick an example.");
  picture.widen(false);
  editor.showProblem(problem);
  offerColumns(problem ? [problem] : []);
  results.idle(...NO_MODEL);
  ends.show(undefined);
  inputs.show([]);
  showWarnings();
  ["#model-size", "#count"].forEach((selector) => element(selector).replaceChildren());
}

/** @param {string[]} names of which the chosen one stays chosen */
function offerParts(names) {
  const chosen = part.value;
  part.replaceChildren(new Option("Choose one…", ""));
  for (const name of names) part.add(new Option(name, name, false, name === chosen));
  element("#part-row").hidden = names.length === 0;
}

/** @param {{message: string}[]} remarks of which one may name the option as its way out */
function offerColumns(remarks) {
  const isInUse = columns.value !== "" || document.activeElement === columns;
  element("#columns-row").hidden = !isInUse && !remarks.some(({ message }) => message.includes("`columns`"));
}

/** @param {Warning[]} ofAnswer */
function showWarnings(ofAnswer = []) {
  warnings.show([...current?.warnings ?? [], ...ofAnswer]);
}

/**
 * Shows what a solve would take: its requirements, and then the figures of each criterion.
 * @param {number} delay in milliseconds
 */
function survey(delay = 0) {
  const model = current?.model;
  if (!model) return;
  if (model.graph.sources.length === 0) return count.show("No start", "Choose where tests start");
  compare.mark(settings.criterion());
  count.ask(() => settings.toCount(model), delay, (criterion, why) => {
    settings.noteCriterion(criterion, why);
    compare.mark(criterion);
  });
  try {
    compare.ask({ request: settings.toCompare(model), hasCosts: model.hasCosts, unit: model.unit });
  } catch {
    // Solve says which setting is at fault.
    compare.ask();
  }
}

/** Clears the results, which no longer fit the model or the settings. */
function discard(title = "Ready when you are", message = "Choose what to cover, then Solve.") {
  solving.stop();
  compare.giveWay(false);
  hold();
  picture.uncover();
  picture.markInfeasible([]);
  results.idle(title, message);
}

/** @param {Suite} [solved] */
function hold(solved) {
  suite = solved;
  if (!suite) downloads.offer();
  const { tests = 0, length = 0 } = suite?.answer.summary ?? {};
  the("#keep", HTMLButtonElement).disabled = tests === 0 || length > MOST_TYPED_STEPS;
  the("#keep-previous", HTMLButtonElement).disabled = tests === 0 || length > MOST_SENT_STEPS;
}

/**
 * Runs a solve or a scoring behind the progress bar.
 * @param {(model: Model, signal: AbortSignal) => Promise<[Report, Coverage | Suite["answer"], string?]>} work may give
 *   a picture of coverage too
 * @param {boolean} asked whether the user asked for it, and so expects to be taken to it
 * @param {string} [failure] the heading of a refusal
 */
function launch(work, asked, failure) {
  discard();
  compare.giveWay(true);
  results.working({ stage: "read", done: 0, total: 0 });
  if (asked) element("#cancel").focus();
  solving.run(async (signal) => {
    await read;
    signal.throwIfAborted();
    if (!current) return discard(...NO_MODEL);
    if (current.model.graph.sources.length === 0) return discard("Choose where tests start", "Then Solve.");
    const { model, drawn } = current;
    const [report, answer, coverage] = await work(model, signal);
    await drawn;
    signal.throwIfAborted();
    const watching = document.activeElement === element("#cancel");
    if (coverage) picture.cover(coverage, report.wording.model);
    results.show(report);
    picture.markInfeasible(answer.infeasible);
    showWarnings(answer.warnings);
    compare.giveWay(false);
    if (watching) element("#headline").focus();
  }, (problem) => {
    results.failed(problem, failure, ...warnings.remedies(problem));
    compare.giveWay(false);
  });
}

function solve(asked = true) {
  launch(async (model, signal) => {
    const request = settings.toSolve(model);
    const solved = await api.solve(request, signal, results.working);
    const { criterion, steps, warnings } = solved.answer;
    const wording = new Wording(await scoring.withRuns(model, request, signal), steps);
    const before = request.log &&
      await scoring.coveragePicture({ ...settings.toScore(model), criterion }, signal);
    hold(solved);
    downloads.offer({
      route: "solve",
      request: { ...request, criterion },
      source: model.source,
      warnings,
      hasTests: true,
    });
    return [ofSuite({ suite: solved, request, wording }), solved.answer, before];
  }, asked);
}

function score() {
  launch(scoring.score, true, "Nothing was scored");
}

/**
 * Gives each file to its part of the page, and scores any log or report among them.
 * @param {File[]} files
 * @param {string} aimedAt the kind that the user says they are, if any
 * @param {(models: File[]) => Promise<void>} [openModel]
 */
async function takeFiles(files, aimedAt, openModel) {
  const [onShow, models, ofRuns] = [suite, /** @type {File[]} */ ([]), /** @type {Run[]} */ ([])];
  let hasAnswer = false;
  for (const file of files) {
    const kind = aimedAt === "log" || aimedAt === "results" ? aimedAt : await runs.kindOf(file);
    if (kind) ofRuns.push({ kind, file });
    else if (await previous.take(file)) hasAnswer = true;
    else models.push(file);
  }
  if (models.length) await openModel?.(models);
  if (ofRuns.length === 0) return;
  if (onShow && !hasAnswer && !models.length && ofRuns.some(({ kind }) => kind === "results")) {
    scoring.expect(onShow);
  }
  await runs.take(ofRuns);
  score();
}

function startAfresh() {
  picture.blank("Reading the model…", "");
  scoring.expect();
  format.value = columns.value = "";
  ends.forget();
  picture.forgetZoom();
  offerParts([]);
  readModel();
}

/** @param {Example} example */
function openExample(example) {
  discard("Opening the example…", "");
  fetching.run(async (signal) => {
    const text = await textOf(example);
    signal.throwIfAborted();
    if (!EXAMPLES.some((known) => known.text === editor.text())) editor.setAside();
    editor.setText(text);
    settings.setExample(example.options);
    startAfresh();
    solve(false);
  }, results.failed);
}

editor.listen({
  onEdit: () => readModel(PAUSE),
  onReplace: settings.leaveExample,
  onOpen: () => {
    settings.leaveExample();
    startAfresh();
  },
  onFiles: (files, openModel, kind) => takeFiles(files, kind, openModel),
});
runs.onChosen(takeFiles);
ends.listen(readModel);
settings.listen((option) => {
  if (option === "previous") scoring.expect();
  if (option === "invalid_events") return readModel();
  discard();
  showWarnings();
  survey(PAUSE / 2);
});
compare.onPick((criterion) => settings.change({ criterion }));
warnings.onRemedy(solve);
picture.onNodeClick(ends.offerStart);
onNewToken(readModel);
menu("#examples", EXAMPLES, openExample);
format.append(...MODEL_FORMATS.map((known) => new Option(known.name, known.format)));
format.addEventListener("change", () => readModel());
columns.addEventListener("input", () => {
  ends.forget();
  readModel(PAUSE);
});
part.addEventListener("change", () => {
  ends.forget();
  picture.forgetZoom();
  readModel();
});
element("#setup").addEventListener("submit", (event) => {
  event.preventDefault();
  solve();
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  // The key would otherwise go on to press Cancel, which takes the focus.
  event.preventDefault();
  solve();
});
element("#cancel").addEventListener("click", () => {
  discard("Cancelled", "The server has stopped its work.");
  element("#solve").focus();
});
onFilesChosen("#open-tests", async ([file]) => settings.change({ existing_tests: await file.text() }));
for (const selector of ["#score", "#score-runs"]) element(selector).addEventListener("click", score);
element("#log_columns").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  score();
});
element("#keep").addEventListener("click", () => {
  if (!suite || !current) return;
  const { held, test } = suite;
  settings.keep(Array.from({ length: held }, (_, index) => test(index)), current.model);
  discard(`${counted(held, "test")} kept`, "Edit the model or choose a stronger criterion. Solve gives what to add.");
  element("#existing_tests").focus();
});
element("#keep-previous").addEventListener("click", () => {
  if (!suite) return;
  const { held } = suite;
  previous.keep(suite);
  discard(`${counted(held, "test")} kept as the previous suite`, "Edit the model. Solve then shows what changed.");
  element("#text").focus();
});

const kept = editor.keptText();
const example = kept ? EXAMPLES.find(({ text }) => text === kept) : EXAMPLES[0];
if (example) openExample(example);
else {
  editor.setText(kept);
  readModel();
}
