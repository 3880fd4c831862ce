// The criterion and the options. Each control's id is the name of its field in a request.

/** @import {Model} from "./model.js" */
/** @import {Path, Request} from "./types.js" */
import { Problem } from "./api.js";
import { CRITERIA, SERVER_DEFAULTS } from "./catalog.js";
import { element, the } from "./dom.js";
import * as inputs from "./inputs.js";
import { listOf, readPaths, writeJson, writePaths } from "./paths.js";
import * as previous from "./previous.js";
import * as runs from "./runs.js";

const select = (/** @type {string} */ id) => the(`#${id}`, HTMLSelectElement);
const input = (/** @type {string} */ id) => the(`#${id}`, HTMLInputElement);
const area = (/** @type {string} */ id) => the(`#${id}`, HTMLTextAreaElement);

const CONTROLS = [
  ...["criterion", "objective", "guards", "invalid_events", "touring", "boundaries"].map(select),
  ...["n", "max_repeats", "max_test_length", "test_cost", "max_tests", "max_total_cost", "external"].map(input),
  ...["required_paths", "forbidden_paths", "existing_tests", "inputs"].map(area),
];

/**
 * What each control starts with. The server chooses the criterion, and `n`, which has no default, has a suggestion.
 * @type {Record<string, string>}
 */
const DEFAULTS = { ...SERVER_DEFAULTS, criterion: "auto", n: input("n").defaultValue };

/** The options last taken from the editor, so that an edit to its graph does not undo the user's choices. */
let adopted = "";
/** @type {Set<string>} The controls that an example has set, and the user has left alone. */
let ofExample = new Set();
/** The criterion that `auto` last chose. */
let automatic = SERVER_DEFAULTS.criterion;
let whyAutomatic = "";
/** @type {(id: string) => void} */
let changed = () => {};

/** @param {(id: string) => void} onChange is told which option it was */
export function listen(onChange) {
  changed = (id) => {
    ofExample.delete(id);
    refresh();
    onChange(id);
  };
  select("criterion").append(...Object.entries(CRITERIA).map(([value, { name }]) => new Option(name, value)));
  reset({});
  for (const control of CONTROLS) {
    control.addEventListener(control instanceof HTMLSelectElement ? "change" : "input", () => changed(control.id));
  }
  previous.listen(() => changed("previous"));
  input("compact").addEventListener("change", () => changed("compact"));
  runs.listen(() => changed("runs"));
  select("criterion").addEventListener("change", () => {
    if (criterion() === "custom") the("#scenarios", HTMLDetailsElement).open = true;
  });
}

const isAutomatic = () => select("criterion").value === "auto";
/** The criterion that Solve would take. */
export const criterion = () => isAutomatic() ? automatic : select("criterion").value;
export const invalidEvents = () => select("invalid_events").value;
export const external = () => input("external").value.split(/[\s,]+/).filter(Boolean);

/**
 * @param {string} name the criterion that the server took for the settings as they are
 * @param {string} why
 */
export function noteCriterion(name, why = "") {
  if (isAutomatic()) [automatic, whyAutomatic] = [name, why.replaceAll("`", "")];
  refresh();
}

/** @param {Record<string, string>} options set as the user would */
export function change(options) {
  for (const control of CONTROLS.filter(({ id }) => id in options)) {
    control.value = options[control.id];
    changed(control.id);
  }
}

/** @param {Record<string, unknown>} options */
export function setExample(options) {
  reset(options);
  previous.set();
  runs.forget();
  ofExample = new Set(Object.keys(options));
}

/** Takes back what an example chose, which says nothing of the user's own model. */
export function leaveExample() {
  for (const control of CONTROLS) if (ofExample.delete(control.id)) control.value = DEFAULTS[control.id] ?? "";
  refresh();
}

/** @param {Record<string, unknown>} options what to set; all else goes back to its default */
function reset(options) {
  for (const control of CONTROLS) {
    const given = options[control.id];
    const value = given === false ? "" : given ?? DEFAULTS[control.id] ?? "";
    if (control instanceof HTMLInputElement || typeof value !== "object") control.value = [value].flat().join(", ");
    else if (Array.isArray(value) && control.id === "inputs") control.value = value.join("\n");
    else if (Array.isArray(value)) control.value = value.length ? writeJson(value) : "";
    else control.value = JSON.stringify(value);
  }
  input("compact").checked = options.compact === true;
  adopted = "";
  ofExample.clear();
  refresh();
}

/**
 * Shows the options of a whole JSON request, which the server has accepted, in the controls.
 * @param {string} text the editor's
 */
export function adopt(text) {
  let request;
  try {
    request = JSON.parse(text);
  } catch {
    return;
  }
  if (!request?.graph) return;
  const options = { ...request, graph: undefined, existing_tests: request.existing_tests ?? request.tests };
  const key = JSON.stringify(options);
  if (key === adopted || key === "{}") return;
  reset(options);
  const saved = Array.isArray(request.previous) ? { tests: request.previous } : request.previous;
  if (saved) previous.set(saved, "From the request");
  adopted = key;
}

/**
 * What decides the number of requirements.
 * @param {Model} model
 * @returns {Request}
 */
function requirements(model) {
  return {
    graph: model.graph,
    criterion: select("criterion").value,
    n: criterion() === "n_switch" ? number("n") : undefined,
    max_repeats: criterion() === "all_paths" ? number("max_repeats") : undefined,
    invalid_events: invalidEvents(),
    required_paths: paths("required_paths", model),
    inputs: inputs.option(),
    boundaries: select("boundaries").value ? true : undefined,
  };
}

/**
 * What decides the number of requirements, and for `auto` all else that its choice depends on.
 * @param {Model} model
 * @returns {Request}
 */
export function toCount(model) {
  return isAutomatic() ? { ...toSolveAlone(model), existing_tests: undefined } : requirements(model);
}

/**
 * A whole suite, made afresh. Under a budget every criterion would look alike.
 * @param {Model} model
 * @returns {Request}
 */
export function toCompare(model) {
  const objective = select("objective").value;
  return {
    ...constraints(model),
    criterion: isAutomatic() ? undefined : criterion(),
    objective,
    test_cost: objective === "lowest_cost" ? number("test_cost") : undefined,
    max_test_length: number("max_test_length"),
    existing_tests: paths("existing_tests", model),
  };
}

/**
 * The suite that the settings give without a log.
 * @param {Model} model
 * @returns {Request}
 */
export function toSolveAlone(model) {
  const budget = { max_tests: number("max_tests"), max_total_cost: number("max_total_cost") };
  const update = previous.content() && { previous: previous.content(), compact: input("compact").checked || undefined };
  return { ...toCompare(model), ...budget, ...update, criterion: select("criterion").value };
}

/**
 * @param {Model} model
 * @returns {Request}
 */
export function toSolve(model) {
  const log = runs.logOptions();
  return { ...toSolveAlone(model), ...log, ...log && { source: model.source } };
}

/**
 * The user's tests and log, without a report.
 * @param {Model} model
 * @returns {Request}
 */
export function toScore(model) {
  return { ...constraints(model), tests: paths("existing_tests", model), ...runs.logOptions(), source: model.source };
}

/**
 * Adds tests to those that the user has.
 * @param {Path[]} tests
 * @param {Model} model
 */
export function keep(tests, model) {
  const [had, added] = [area("existing_tests").value.trim(), writePaths(tests, model)];
  const asLines = ![had, added].some((text) => /^[{[]/.test(text));
  const all = () => [...listOf(paths("existing_tests", model) ?? []), ...tests];
  change({ existing_tests: asLines ? `${had}\n${added}`.trim() : writeJson(all()) });
}

/**
 * @param {Model} model
 * @returns {Request}
 */
function constraints(model) {
  const guards = select("guards").value;
  return {
    ...requirements(model),
    guards,
    external: guards === "enforce" ? external() : undefined,
    touring: select("touring").value,
    forbidden_paths: paths("forbidden_paths", model),
  };
}

/**
 * @param {string} id
 * @param {Model} model
 */
function paths(id, model) {
  const list = readPaths(area(id).value, model, id.replace("_", " "));
  return listOf(list).length === 0 ? undefined : list;
}

/** @param {string} id */
function number(id) {
  const { validity, validationMessage, labels, value } = input(id);
  if (!validity.valid) throw new Problem({ detail: `${labels?.[0].textContent?.trim()}: ${validationMessage}` });
  return value === "" ? undefined : Number(value);
}

function refresh() {
  inputs.show();
  element("#criterion-hint").textContent = (isAutomatic() && whyAutomatic) || CRITERIA[criterion()].about;
  const { name } = CRITERIA.auto;
  select("criterion").options[0].text = isAutomatic() ? `${name}: ${CRITERIA[automatic].name}` : name;
  element("#repeats-row").hidden = criterion() !== "all_paths";
  element("#external-row").hidden = select("guards").value !== "enforce";
  element("#compare-note").hidden = !input("max_tests").value && !input("max_total_cost").value &&
    !previous.content() &&
    !runs.logOptions();
  element("#n-row").hidden = criterion() !== "n_switch";
  element("#test-cost-row").hidden = select("objective").value !== "lowest_cost";
  the("#score", HTMLButtonElement).disabled = !area("existing_tests").value.trim();
  const used = CONTROLS.filter(({ id, value }) => value.trim() !== (DEFAULTS[id] ?? ""));
  for (const group of document.querySelectorAll(".group:not(#previous, #runs)")) {
    element(`#${group.id} .in-use`).hidden = !used.some((control) => group.contains(control));
  }
}
