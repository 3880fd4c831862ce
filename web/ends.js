// Where tests start and end: what the model says, unless the user chooses otherwise.

/** @import {Model} from "./model.js" */
/** @import {Graph, Warning} from "./types.js" */
import { button, element, make, say, the } from "./dom.js";
import { grouped } from "./phrases.js";

const MOST_CHIPS = 8;
/** Past this many nodes, a name can be typed but is not suggested. */
const MOST_SUGGESTED = 2000;

/** @typedef {"sources" | "sinks"} Side */
const SIDES = /** @type {Side[]} */ (["sources", "sinks"]);

/** @type {Partial<Record<Side, string[]>>} */
let chosen = {};
/** @type {Model | undefined} */
let model;
let changed = () => {};

/** @param {() => void} onChange */
export function listen(onChange) {
  changed = onChange;
  element("#ends-reset").addEventListener("click", () => {
    forget();
    changed();
  });
  for (const side of SIDES) {
    const input = inputOf(side);
    const take = () => {
      const node = model?.nodeNamed(input.value.trim());
      input.setCustomValidity(node === undefined && input.value ? "No node has this id or label." : "");
      if (node === undefined) return input.reportValidity();
      input.value = "";
      choose(side, [...model?.graph[side] ?? [], node]);
    };
    input.addEventListener("change", take);
    input.addEventListener("input", () => input.setCustomValidity(""));
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      take();
    });
  }
}

export function forget() {
  chosen = {};
}

/**
 * The graph with the user's ends, or nothing if there are none. Those that an edit has removed are forgotten.
 * @param {Graph} graph
 * @returns {Graph | undefined}
 */
export function applyTo(graph) {
  const ids = new Set(graph.nodes.map((node) => node.id));
  for (const side of SIDES) {
    const left = chosen[side]?.filter((id) => ids.has(id));
    if (left?.length) chosen[side] = left;
    else if (chosen[side]?.length) delete chosen[side];
  }
  if (!chosen.sources && !chosen.sinks) return undefined;
  return { ...graph, ...chosen, ...chosen.sinks && { end_anywhere: chosen.sinks.length === 0 } };
}

/**
 * The same ends as options, to go with the model's own files.
 * @param {Graph} [graph] what `applyTo` gave
 */
export function options(graph) {
  if (!graph) return {};
  return { sources: graph.sources, ...graph.end_anywhere ? { end_anywhere: true } : { sinks: graph.sinks } };
}

/**
 * Whether a warning about the model as it is written still holds with the user's ends.
 * @param {Warning} warning
 */
export function stillHolds({ code }) {
  return !(code === "assumed_start" && chosen.sources) && !(code === "assumed_end" && chosen.sinks);
}

/**
 * Takes a node that was clicked in the picture as the start, if the model lacks one.
 * @param {string} id
 */
export function offerStart(id) {
  if (model?.graph.sources.length === 0) choose("sources", [id]);
}

/** @param {Model | undefined} shown */
export function show(shown) {
  model = shown;
  const graph = model?.graph;
  const suggested = graph?.nodes.slice(0, MOST_SUGGESTED) ?? [];
  element("#node-names").replaceChildren(...suggested.map(({ id }) => new Option("", model?.nameOf(id))));
  element("#ends-reset").hidden = !chosen.sources && !chosen.sinks;
  for (const side of SIDES) {
    const [input, ids] = [inputOf(side), graph?.[side] ?? []];
    const chips = ids.slice(0, MOST_CHIPS).map((id) => chip(side, id, ids));
    if (ids.length > MOST_CHIPS) chips.push(make("span", "chip", `${grouped(ids.length - MOST_CHIPS)} more`));
    element(`#${side}`).querySelectorAll(".chip").forEach((old) => old.remove());
    input.before(...chips);
    input.disabled = !graph;
    input.placeholder = ids.length ? "Add" : side === "sinks" ? "Any node" : "Choose a node";
  }

  const likely = graph?.sources.length === 0 ? graph.edges[0]?.from : undefined;
  element("#sources").classList.toggle("wanted", likely !== undefined);
  if (likely === undefined) return say(element("#no-start"));
  say(
    element("#no-start"),
    make("p", "", make("strong", "", "Where do tests start? "), "The model does not say. Click a node, or:"),
    button("", () => offerStart(likely), `Start at ${model?.state(likely)}`),
  );
}

/** @param {Side} side */
const inputOf = (side) => the(`#${side} input`, HTMLInputElement);

/**
 * @param {Side} side
 * @param {string[]} ids
 */
function choose(side, ids) {
  chosen[side] = [...new Set(ids)];
  changed();
}

/**
 * @param {Side} side
 * @param {string} id
 * @param {string[]} all
 */
function chip(side, id, all) {
  const name = model?.state(id) ?? id;
  const made = make("span", "chip", make("span", "", name));
  made.title = name;
  // With no sink a test may end anywhere, but it has to start somewhere.
  if (side === "sources" && all.length === 1) return made;
  const remove = button("", () => {
    inputOf(side).focus();
    choose(side, all.filter((other) => other !== id));
  }, "×");
  remove.ariaLabel = `Remove ${name}`;
  made.append(remove);
  return made;
}
