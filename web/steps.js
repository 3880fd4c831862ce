// Paths as steps that a person can follow. The API words each edge, and this joins the parts as the exports do.

/** @import {Model} from "./model.js" */
/** @import {Path, StepPart, StepWords} from "./types.js" */

/** The most steps that the one-line outline of a path names. */
const MOST_OUTLINED = 12;
/** The most characters of an outline that may repeat the one before it. */
const MOST_SHARED = 20;
const MOST_EDGES_IN_A_STEP = 32;
/** How the API words a step whose edge has no name. */
const BY_ITS_ENDS = /^(Leave |Stay$)/;

/**
 * @typedef {object} Listed What people are shown of a path.
 * @property {string} start the id of the node where it starts for them
 * @property {number[]} positions in the path, of the first edge of each step
 */

export class Wording {
  /** @type {Map<string, StepPart>} */
  #parts;
  /** @type {WeakMap<Path, Listed>} */
  #listed = new WeakMap();

  /**
   * @param {Model} model
   * @param {Record<string, StepWords>} words the answer's `steps`
   */
  constructor(model, words) {
    this.model = model;
    this.#parts = new Map(Object.entries(words).map(([id, { part }]) => [id, part]));
    this.joinsEdges = [...this.#parts.keys()].some((id) => !this.#opens(id));
  }

  /** @param {string} id an edge's */
  #part(id) {
    return this.#parts.get(id) ?? { role: "acts", words: id };
  }

  /** @param {string} id an edge's */
  #opens(id) {
    return ["acts", "tries"].includes(this.#part(id).role);
  }

  /**
   * A step is an action, and the edges that follow from it without another. A test always has one.
   * @param {Path} path
   * @returns {Listed}
   */
  listed(path) {
    let listed = this.#listed.get(path);
    if (listed) return listed;
    const { nodes, edges } = path;
    let first = 0;
    while (first < edges.length && this.#part(edges[first]).role === "passes") first += 1;
    const isState = first && !this.model.pseudo(nodes[first]) && !this.#part(edges[first - 1]).decision;
    if (!isState || this.model.pseudo(nodes[0]) === "decision") first = 0;
    const positions = edges.length || "key" in path ? [first] : [];
    for (let at = first + 1; at < edges.length; at++) {
      const opened = positions[positions.length - 1];
      const isFull = this.#part(edges[opened]).role === "tries" || at - opened >= MOST_EDGES_IN_A_STEP;
      if (this.#opens(edges[at]) || (isFull && this.#part(edges[at]).role !== "closes")) positions.push(at);
    }
    listed = { start: nodes[first], positions };
    this.#listed.set(path, listed);
    return listed;
  }

  /**
   * What a tester does and then expects, and the id of the node where that leaves them.
   * @param {Path} path
   * @param {number} index of the step, from 0
   */
  step(path, index) {
    const { model } = this;
    const { positions } = this.listed(path);
    const edges = path.edges.slice(positions[index], positions[index + 1]);
    const parts = edges.map((id) => this.#part(id));
    /** @type {string[]} */
    const said = [];
    let lastActor;
    for (const [at, { words }] of parts.entries()) {
      if (words === undefined) continue;
      const { actor } = model.edge(edges[at]);
      said.push(actor && actor !== lastActor ? `${actor}: ${words}` : words);
      lastActor = actor;
    }
    const hasAnswers = said.length > 1 && this.#opens(edges[0]);
    const action = hasAnswers ? `${said[0]} (${said.slice(1).join("; ")})` : said.join("; ");
    const refused = parts[0]?.role === "tries";
    const last = parts.findLastIndex(({ role }) => role !== "tries" && role !== "closes");
    const node = path.nodes[positions[index] + last + 1];
    const state = parts[last]?.decision ?? model.state(node);
    const results = parts.flatMap((part) => part.results ?? []).join("; ");
    return {
      action: action || (index ? "Go on" : "Start"),
      data: dataIn(path, index ? positions[index] : 0, positions[index + 1] ?? Infinity),
      guard: [...new Set(parts.flatMap((part) => part.guard ?? []))].join("; "),
      expected: `${refused ? "it to be refused, and the state to stay " : ""}${state}${results && `: ${results}`}`,
      refused,
      node,
    };
  }

  /**
   * A path on one line. Tests tend to open alike, so a long opening that it shares with `before` is left out.
   * @param {Path} path
   * @param {Path} [before]
   */
  outline(path, before) {
    const { model } = this;
    const { positions } = this.listed(path);
    if (!path.edges.some((id) => this.#part(id).words)) return path.nodes.map((node) => model.state(node)).join(" → ");
    const briefs = (/** @type {number} */ first, /** @type {number} */ count) =>
      positions.slice(first, first + count).map((_, at) => this.#brief(path, first + at));
    const parting = path.edges.findIndex((id, at) => id !== before?.edges[at]);
    const shared = Math.max(0, positions.findLastIndex((at) => parting < 0 || at <= parting));
    const first = briefs(0, Math.min(shared, MOST_SHARED)).join(" → ").length > MOST_SHARED ? shared : 0;

    const shown = briefs(first, MOST_OUTLINED);
    const [start, isNamed] = [model.state(path.nodes[positions[first]]), this.#isNamed(path.edges[positions[first]])];
    const { sources } = model.graph;
    const isOnlyStart = sources.length === 1 && sources[0] === path.nodes[0];
    const lead = first ? "… " : isNamed && !isOnlyStart ? `${start}: ` : "";
    const rest = first + shown.length < positions.length ? " …" : "";
    return `${lead}${[...isNamed ? [] : [start], ...shown].join(" → ")}${rest}`;
  }

  /** @param {string} [id] an edge's */
  #isNamed(id) {
    return !id || Boolean(this.model.edge(id).label?.trim()) || !BY_ITS_ENDS.test(this.#part(id).words ?? "");
  }

  /**
   * A step in an outline: its action, or where it leads if its edge has no name.
   * @param {Path} path
   * @param {number} index
   */
  #brief(path, index) {
    const { action, expected, refused } = this.step(path, index);
    if (refused) return action.replace(/\.$/, "");
    return this.#isNamed(path.edges[this.listed(path).positions[index]]) ? action : expected;
  }
}

/**
 * `amount = 1001, tier = "gold"`: what to enter for the edges between two positions.
 * @param {Path} path
 * @param {number} first
 * @param {number} end
 */
function dataIn({ data = [] }, first, end) {
  const words = [];
  for (const [at, { step, values }] of data.entries()) {
    if (step < first || step >= end) continue;
    for (const [input, value] of Object.entries(values)) {
      const earlier = data.findLast((other, position) => position < at && Object.hasOwn(other.values, input));
      const isChanged = earlier && earlier.values[input] !== value;
      if (!earlier || earlier.step < first || isChanged) {
        words.push(`${input} = ${JSON.stringify(value)}${isChanged ? " (changed)" : ""}`);
      }
    }
  }
  return words.join(", ");
}
