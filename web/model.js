// A graph as the API read it, indexed by id, and the names of its nodes.

/** @import {Graph, GraphEdge, Source} from "./types.js" */

/** A drawing tool's id, which tells a reader nothing. The exports name such a node by the group. */
const UUID = /([\da-f]{4})[\da-f]{4}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** @type {Record<string, string>} */
const PSEUDO_NAMES = { initial: "Start", final: "End", decision: "Decision" };

/** @param {string | undefined} text */
const present = (text) => text?.trim() ? text : undefined;

export class Model {
  #nodes;
  #edges;
  /** @type {Map<string, string | null>} A label's node, or null where several share it. */
  #byLabel = new Map();
  /** @type {Map<string, GraphEdge[]>} */
  #leaving = new Map();

  /**
   * @param {Graph} graph as requests send it
   * @param {Graph} withTries as answers name it: with an edge for each try of an invalid event
   * @param {Source} [source] absent where the graph says all that the files do
   */
  constructor(graph, withTries, source) {
    this.source = source;
    this.graph = graph;
    this.withTries = withTries;
    const { nodes, edges } = withTries;
    this.#nodes = new Map(nodes.map((node) => [node.id, node]));
    this.#edges = new Map(edges.map((edge, at) => [edge.id, at]));
    this.hasCosts = edges.some((edge) => (edge.cost ?? 1) !== 1);
    // Lengths and the cap count edges, and a step that passes a mark or a decision has several.
    this.unit = graph.nodes.some(({ id, label, pseudo }) => pseudo || /[?？]\s*$/.test(label ?? id)) ? "edge" : "step";
    for (const { id, label } of nodes) {
      this.#leaving.set(id, []);
      if (label) this.#byLabel.set(label, this.#byLabel.has(label) ? null : id);
    }
    for (const edge of edges) this.#leaving.get(edge.from)?.push(edge);
  }

  /**
   * What people call a node.
   * @param {string} id
   */
  state(id) {
    const { shown_as: shown, pseudo } = this.#nodes.get(id) ?? {};
    return present(shown) ?? (shown !== undefined && pseudo === "decision" ? PSEUDO_NAMES.decision : this.#label(id));
  }

  /**
   * A node's label, or else its id.
   * @param {string} id
   */
  #label(id) {
    const [node, uuid] = [this.#nodes.get(id), UUID.exec(id)];
    return present(node?.label) ?? (uuid ? PSEUDO_NAMES[node?.pseudo ?? ""] ?? `Unnamed state ${uuid[1]}` : id);
  }

  /**
   * What a node is, if it is no state.
   * @param {string} id
   */
  pseudo(id) {
    return this.#nodes.get(id)?.pseudo;
  }

  /**
   * The node that has this id, or else this label alone.
   * @param {string} name
   */
  nodeNamed(name) {
    return this.#nodes.has(name) ? name : this.#byLabel.get(name) ?? undefined;
  }

  /**
   * A name that `nodeNamed` takes back to the node: its label where that will do.
   * @param {string} id
   */
  nameOf(id) {
    const label = this.#label(id);
    return this.nodeNamed(label) === id && !/[\r\n]/.test(label) ? label : id;
  }

  /** @param {string} id of an edge that the graph has */
  edge(id) {
    return this.withTries.edges[this.#edges.get(id) ?? -1];
  }

  /**
   * @param {string} from
   * @param {string} to
   */
  edgesBetween(from, to) {
    return this.#leaving.get(from)?.filter((edge) => edge.to === to) ?? [];
  }
}
