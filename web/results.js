// The results pane: waiting, working, failed, or a report with its lists and the chosen path's steps.

/** @import {Problem, Progress} from "./api.js" */
/** @import {Wording} from "./steps.js" */
/** @import {Entries, Entry, Report} from "./tabs.js" */
import { Latest } from "./api.js";
import { button, element, make, prose, say, the } from "./dom.js";
import { List } from "./list.js";
import { grouped, STAGES } from "./phrases.js";
import * as picture from "./picture.js";
import * as plot from "./plot.js";

/** A list this short needs no "Go to". */
const FEW = 20;
/** How the claims of a headline end that are good news. */
const PROVED =
  /(possible( for that many)?( \(.* walked\))?|the most that the budget allows|nothing is missing|^finds all .*)$/;

const pane = element("#results");
const jump = the("#jump", HTMLInputElement);
const loading = new Latest();

/** @type {(index: number) => void} */
let showEntry = () => {};
/** @type {(row: number) => void} */
let showStep = () => {};
/** @type {number | undefined} */
let lastTest;

/** The number of the test that was last chosen. */
export const chosenTest = () => lastTest;

const paths = new List(element("#paths"), (index) => showEntry(index));
// Row 0 is where the path starts, and each row after it is a step.
const steps = new List(element("#steps"), (row) => {
  showStep(row);
  // Rows have one height, so a step that its row cuts short is shown whole below the list.
  const lines = [...document.querySelectorAll("#steps [aria-selected=true] > :not(.number)")];
  const isCut = lines.some((line) => line.scrollWidth > line.clientWidth);
  say(element("#whole-step"), ...isCut ? lines.map((line) => line.cloneNode(true)) : []);
});

/**
 * @param {string} title
 * @param {string} message
 */
export function idle(title, message) {
  enter("idle");
  element("#idle h2").textContent = title;
  element("#idle p").textContent = message;
}

/** @param {Progress} progress */
export function working({ stage, done, total }) {
  enter("working");
  const bar = the("#progress", HTMLProgressElement);
  const stages = Object.keys(STAGES);
  // The stages before the tests arrive share the first half of the bar.
  const [at, share] = [stages.indexOf(stage), total ? done / total : 0];
  if (at > 0) bar.value = stage === "write" ? (1 + share) / 2 : (at + share) / (stages.length - 1) / 2;
  else bar.removeAttribute("value");
  element("#stage-name").textContent = `${STAGES[stage] ?? "Working"}…`;
  element("#stage-count").textContent = total ? `${grouped(done)} of ${grouped(total)}` : "";
}

/**
 * @param {Problem} problem
 * @param {string} title
 * @param {...Node} remedies
 */
export function failed(problem, title = "No tests were made", ...remedies) {
  enter("failed");
  say(element("#failed"), make("h2", "", title), prose(problem.message), ...remedies);
}

/** @param {Report} report */
export function show({ wording, headline, sublines, tabs }) {
  enter("done");
  element("#headline").replaceChildren(...headlineParts(headline));
  element("#subline").replaceChildren(...sublines.map((line) => make("p", "", line)));
  say(element("#download-note"));

  const open = (/** @type {number} */ opened) => {
    const tab = tabs[opened];
    handles.forEach((handle, at) => {
      handle.ariaSelected = String(at === opened);
      handle.tabIndex = at === opened ? 0 : -1;
    });
    element("#panel").ariaLabel = element("#paths").ariaLabel = tab.name;
    say(element("#intro"), "Loading…");
    list(wording);
    loading.run(async (signal) => {
      const entries = await tab.entries(signal);
      signal.throwIfAborted();
      const intro = `${tab.intro} ${entries.intro ?? ""}`.trim();
      say(element("#intro"), ...intro ? [intro] : []);
      list(wording, entries);
    }, (problem) => say(element("#intro"), problem.message));
  };
  const handles = tabs.map(({ name, count, alarming }, at) => {
    const figure = count === undefined ? [] : [" ", make("span", alarming ? "count bad" : "count", grouped(count))];
    const handle = button("", () => open(at), name, ...figure);
    handle.role = "tab";
    handle.addEventListener("keydown", (event) => {
      const move = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
      const next = move && handles.at((at + move) % handles.length);
      if (!next) return;
      next.focus();
      next.click();
    });
    return handle;
  });
  element("#tabs").replaceChildren(...handles);
  open(0);
}

/**
 * The figures in large type, and each claim and caveat as a label. Read out, it is the same sentence.
 * @param {string} headline
 */
function headlineParts(headline) {
  const [size, ...rest] = headline.split(/(: |; |(?<=possible|\)), )/);
  // A long headline breaks between its figures.
  const figures = size.split(/(?<=,)( )/).map((part) => part === " " ? part : make("span", "whole", part));
  const claims = rest.map((part, at) => {
    return make("span", at % 2 === 0 ? "unseen" : PROVED.test(part) ? "claim good" : "claim", part);
  });
  return [make("strong", "", ...figures), ...claims];
}

/** @param {"idle" | "working" | "failed" | "done"} state */
function enter(state) {
  if (state === "working" && pane.dataset.state === state) return;
  loading.stop();
  picture.light();
  pane.dataset.state = state;
  for (const part of pane.children) part.toggleAttribute("hidden", part.id !== state);
  // This lets go of the last answer, which may be large.
  paths.show(0, () => []);
  element("#tabs").replaceChildren();
  steps.show(0, () => []);
  showEntry = showStep = () => {};
  lastTest = undefined;
}

/**
 * @param {Wording} wording
 * @param {Entries} [entries]
 */
function list(wording, entries) {
  const count = entries?.count ?? 0;
  picture.light();
  plot.show(entries?.curve);
  element("#detail").hidden = count === 0;
  element("#jump-row").hidden = count <= FEW;
  if (!entries) return paths.show(0, () => []);

  // A test can be long, and is parsed each time it is asked for: those near the rows in sight are kept.
  /** @type {Map<number, Entry>} */
  const recent = new Map();
  const at = (/** @type {number} */ index) => {
    if (recent.size > 10 * FEW) recent.clear();
    const entry = recent.get(index) ?? entries.at(index);
    recent.set(index, entry);
    return entry;
  };
  paths.show(count, (index) => {
    const { name, figure, outline, path, note, key, status } = at(index);
    const words = outline ?? (path ? wording.outline(path, index ? at(index - 1).path : undefined) : note ?? "");
    const title = make("span", "", make("strong", "", name));
    if (key) title.append(" ", make("code", "key", key));
    if (status) title.append(" ", make("span", `status ${status}`, status.replace("_", " ")));
    return [title, make("span", "figure", figure), make("span", "outline", words)];
  });
  showEntry = (index) => {
    if (document.activeElement !== jump) jump.value = String(index + 1);
    if (entries.curve) plot.mark(index + 1);
    detail(wording, at(index));
  };
  jump.max = String(count);
  paths.choose(0);
}

/**
 * @param {Wording} wording
 * @param {Entry} entry
 */
function detail(wording, { name, path, note, key, tags = [], test }) {
  lastTest = test ?? lastTest;
  element("#detail-title").textContent = name;
  say(element("#detail-key"), ...key ? [key] : []);
  say(element("#detail-tags"), ...tags.map((tag) => make("li", "chip", make("span", "", tag))));
  say(element("#detail-note"), ...note ? prose(note).childNodes : []);
  say(element("#whole-step"));
  if (!path) {
    picture.light();
    return steps.show(0, () => []);
  }
  const { start, positions } = wording.listed(path);
  picture.light(path, positions);
  showStep = (row) => {
    if (row === 0) return picture.point(start);
    const position = positions[row - 1];
    picture.point(wording.step(path, row - 1).node, path.edges[position], position);
  };
  steps.show(positions.length + 1, (row) => {
    if (row > 0) return stepRow(row, wording.step(path, row - 1));
    return [make("span", "number start"), line("action", faint("Start at "), wording.model.state(start))];
  });
}

/**
 * @param {number} number
 * @param {ReturnType<Wording["step"]>} step
 */
function stepRow(number, { action, data, guard, expected }) {
  const values = data ? [" ", make("code", "data", data)] : [];
  const condition = guard ? [" ", make("code", "guard", `if ${guard}`)] : [];
  const result = line("expected", faint("Expect "), expected);
  return [make("span", "number", String(number)), line("action", action, ...values, ...condition), result];
}

/**
 * @param {string} className
 * @param {...(Node | string)} parts
 */
function line(className, ...parts) {
  const made = make("span", className, ...parts);
  made.title = made.textContent ?? "";
  return made;
}

/** @param {string} words */
const faint = (words) => make("span", "faint", words);

jump.addEventListener("input", () => jump.value && paths.choose(Math.round(jump.valueAsNumber) - 1));
plot.onPick((tests) => paths.choose(tests - 1));
