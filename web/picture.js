// The model as the server draws it, restyled for the page, with a chosen path lit and its steps numbered.

/** @import {Model} from "./model.js" */
/** @import {Path} from "./types.js" */
import { element, make, prose, shape } from "./dom.js";

/** A path of up to this many steps is numbered in full. A longer one has numbers only `NEAR` the chosen step. */
const [LONGEST_NUMBERED, NEAR] = [20, 5];
/** A badge grows from a circle by no more than the room that the server leaves after each label. */
const [BADGE, BADGE_ROOM] = [18, 30];
/** A picture opens whole, and no larger than this. */
const LARGEST_OPENING = 1.25;
const [SMALLEST, READABLE, LARGEST] = [0.005, 0.8, 3];

const canvas = element("#canvas");

/**
 * @typedef {object} Drawn
 * @property {Model} model
 * @property {SVGSVGElement} svg
 * @property {Map<string, Element[]>} nodes by id
 * @property {Map<string, Element[]>} parts the lines and shapes that show each edge; several edges may share one
 * @property {Map<string, Element[]>} places where each edge has its number, and in a graph its words
 */

/** @type {Drawn | undefined} */
let drawn;
/** @type {Drawn | undefined} The model's own picture, while one of coverage takes its place. */
let covered;
/** @type {string[]} The edges of the lit path. */
let litEdges = [];
/** @type {number[]} The positions among them of those that are listed as steps. */
let litSteps = [];
let scale = 1;
let zoomedByHand = false;

/**
 * @param {string} markup the API's `svg` output
 * @param {Model} model
 */
export function draw(markup, model) {
  const svg = document.adoptNode(new DOMParser().parseFromString(markup, "image/svg+xml").documentElement);
  if (!(svg instanceof SVGSVGElement)) return blank("No picture", "The server's picture could not be read.");
  // The page has a headline and a legend of its own.
  svg.querySelector(".notes")?.remove();
  svg.setAttribute("viewBox", svg.dataset.frame ?? "");
  const found = (/** @type {string} */ name, /** @type {{id: string}[]} */ list) => {
    /** @type {Map<string, Element[]>} */
    const byId = new Map(list.map(({ id }) => [id, []]));
    for (const part of svg.querySelectorAll(`[data-${name}]`)) {
      for (const at of part.getAttribute(`data-${name}`)?.split(" ") ?? []) byId.get(list[Number(at)]?.id)?.push(part);
    }
    return byId;
  };
  const { nodes, edges } = model.withTries;
  covered = undefined;
  show({ model, svg, nodes: found("node", nodes), parts: found("edges", edges), places: found("edge", edges) });
}

/**
 * Shows a picture of coverage, until `uncover` is called.
 * @param {string} markup
 * @param {Model} model
 */
export function cover(markup, model) {
  const own = covered ?? drawn;
  draw(markup, model);
  covered = own;
}

export function uncover() {
  if (covered) show(covered);
  covered = undefined;
}

/** @param {Drawn} picture */
function show(picture) {
  const { svg, model } = drawn = picture;
  const { scrollLeft, scrollTop } = canvas;
  canvas.replaceChildren(svg);
  element("#legend .unseen-parts").textContent = svg.dataset.unseen ?? "";
  canvas.classList.remove("stale");
  canvas.classList.toggle("choosing", model.graph.sources.length === 0);
  element("#zoom").hidden = false;
  if (!zoomedByHand) return resize(fitting());
  resize(scale);
  canvas.scrollTo(scrollLeft, scrollTop);
}

/**
 * Shows words in place of a picture.
 * @param {string} title
 * @param {string} message
 */
export function blank(title, message) {
  drawn = covered = undefined;
  canvas.replaceChildren(make("div", "blank", make("h2", "", title), prose(message)));
  canvas.classList.remove("stale");
  element("#zoom").hidden = true;
}

/** Dims the last picture, which is a better guide than none while the text is at fault. */
export function fade() {
  if (drawn) canvas.classList.add("stale");
  else blank("No picture yet", "The model could not be read.");
}

/** @param {boolean} wide whether the picture takes the editor's room too */
export function widen(wide) {
  element("main").classList.toggle("wide", wide);
  element("#widen").textContent = wide ? "Show editor" : "Hide editor";
}

export function forgetZoom() {
  zoomedByHand = false;
}

/** @param {Path[]} requirements infeasible ones, of which those that are one node or edge are marked */
export function markInfeasible(requirements) {
  // A picture of coverage has its own marks.
  if (covered) return;
  clear("infeasible");
  /** @type {Set<string>} */
  const ids = new Set();
  for (const { nodes, edges } of requirements) {
    if (edges.length === 0) mark(drawn?.nodes.get(nodes[0]), "infeasible");
    if (edges.length === 1) ids.add(edges[0]);
  }
  // What stands for other edges too may still be covered by those.
  const edges = drawn?.model.withTries.edges ?? [];
  const isRuledOut = (/** @type {Element} */ part) =>
    (part.getAttribute("data-edges")?.split(" ") ?? []).every((at) => ids.has(edges[Number(at)].id));
  mark([...new Set([...ids].flatMap(partsOf))].filter(isRuledOut), "infeasible");
}

/**
 * @param {Path} [path]
 * @param {number[]} steps the positions in it of the edges that are numbered
 */
export function light(path, steps = []) {
  clear("lit");
  clear("current");
  canvas.classList.toggle("lighting", Boolean(path));
  litEdges = path?.edges ?? [];
  litSteps = steps;
  for (const id of new Set(path?.nodes)) mark(drawn?.nodes.get(id), "lit");
  for (const id of new Set(litEdges)) mark(partsOf(id), "lit");
  // Lit lines go on top of the others.
  drawn?.svg.querySelector(".links")?.append(...drawn.svg.querySelectorAll(".link.lit"));
  numberSteps(0);
}

/**
 * Singles out one step of the lit path, and brings it into sight, large enough to read.
 * @param {string} node the id of the node it arrives at
 * @param {string} [edge]
 * @param {number} [position] of that edge in the path
 */
export function point(node, edge, position = 0) {
  clear("current");
  const [ofEdge, target] = [edge === undefined ? [] : partsOf(edge), drawn?.nodes.get(node) ?? []];
  mark([...ofEdge.filter((part) => !part.matches(".node")), ...target], "current");
  numberSteps(position);
  if (scale < 0.75 * READABLE) zoom(READABLE);
  reveal(ofEdge[0] ?? target[0]);
}

/** @param {(id: string) => void} listener */
export function onNodeClick(listener) {
  canvas.addEventListener("click", (event) => {
    const at = event.target instanceof Element && event.target.closest("[data-node]")?.getAttribute("data-node");
    if (drawn && at) listener(drawn.model.withTries.nodes[Number(at)].id);
  });
}

/** @param {string} id an edge's */
const partsOf = (id) => [...drawn?.places.get(id) ?? [], ...drawn?.parts.get(id) ?? []];

/**
 * @param {Element[] | undefined} parts
 * @param {string} name
 */
function mark(parts, name) {
  parts?.forEach((part) => part.classList.add(name));
}

/** @param {string} name */
function clear(name) {
  canvas.querySelectorAll(`.${name}`).forEach((part) => part.classList.remove(name));
}

/** @param {number} position in the lit path, of the edge that must have its number */
function numberSteps(position) {
  for (const badge of canvas.querySelectorAll(".badge")) badge.remove();
  const chosen = Math.max(0, litSteps.findLastIndex((at) => at <= position));
  const near = litSteps.length > LONGEST_NUMBERED ? NEAR : LONGEST_NUMBERED;
  /** @type {Map<Element, number[]>} */
  const numbers = new Map();
  for (let step = Math.max(0, chosen - near); step <= chosen + near && step < litSteps.length; step++) {
    for (const place of drawn?.places.get(litEdges[litSteps[step]]) ?? []) {
      numbers.set(place, [...numbers.get(place) ?? [], step + 1]);
    }
  }
  for (const [place, all] of numbers) addBadge(place, badgeText(all, chosen + 1));
}

/**
 * "2,7", or as many as fit of the numbers nearest to `chosen`, and an ellipsis.
 * @param {number[]} numbers in order
 * @param {number} chosen
 */
function badgeText(numbers, chosen) {
  const shown = [...numbers];
  const text = () => shown.join(",") + (shown.length < numbers.length ? "…" : "");
  while (shown.length > 1 && badgeWidth(text()) > BADGE + BADGE_ROOM) {
    if (chosen - shown[0] > shown[shown.length - 1] - chosen) shown.shift();
    else shown.pop();
  }
  return text();
}

/** @param {string} text */
function badgeWidth(text) {
  return Math.max(BADGE, 10 + [...text].reduce((sum, letter) => sum + (letter === "," ? 3 : 7.2), 0));
}

/**
 * Puts a pill on an edge's line. In a graph it grows to the right, and pushes the edge's words along.
 * @param {Element} edge
 * @param {string} numbers
 */
function addBadge(edge, numbers) {
  if (!(edge instanceof SVGElement)) return;
  const width = badgeWidth(numbers);
  const [x, y] = [edge.closest(".scene") ? -width / 2 : -BADGE / 2, -BADGE / 2];
  const [group, words] = [shape("g", { class: "badge" }), shape("text", { x: x + width / 2, y: 4 }, numbers)];
  group.append(shape("rect", { x, y, width, height: BADGE, rx: BADGE / 2 }), words);
  edge.append(group);
  edge.style.setProperty("--push", `${width - BADGE}px`);
}

/** @param {Element} [part] */
function reveal(part) {
  if (!part) return;
  const [box, view] = [part.getBoundingClientRect(), canvas.getBoundingClientRect()];
  const off = (/** @type {number} */ middle, /** @type {number} */ start, /** @type {number} */ size) =>
    Math.abs(middle - start - size / 2) > size / 4 ? middle - start - size / 2 : 0;
  canvas.scrollBy(off(box.x + box.width / 2, view.x, view.width), off(box.y + box.height / 2, view.y, view.height));
}

/** The scale at which the whole picture just fits. */
function fitting() {
  const { width = 1, height = 1 } = drawn?.svg.viewBox.baseVal ?? {};
  return Math.min((canvas.offsetWidth - 2) / width, (canvas.offsetHeight - 2) / height, LARGEST_OPENING);
}

/** @param {number} wanted */
function resize(wanted) {
  if (!drawn) return;
  const { width, height } = drawn.svg.viewBox.baseVal;
  scale = Math.min(Math.max(wanted, SMALLEST), LARGEST);
  // Lines keep some weight in a small picture.
  canvas.style.setProperty("--weight", String(Math.max(1, READABLE / scale)));
  drawn.svg.setAttribute("width", String(width * scale));
  drawn.svg.setAttribute("height", String(height * scale));
}

/**
 * Changes the scale, and keeps one point of the window still.
 * @param {number} wanted
 * @param {{x: number, y: number}} [about] if absent, the middle of the canvas
 */
function zoom(wanted, about) {
  if (!drawn) return;
  const view = canvas.getBoundingClientRect();
  const { x, y } = about ?? { x: view.x + view.width / 2, y: view.y + view.height / 2 };
  const before = drawn.svg.getBoundingClientRect();
  resize(wanted);
  const after = drawn.svg.getBoundingClientRect();
  const growth = after.width / before.width;
  canvas.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
  zoomedByHand = true;
}

element("#widen").addEventListener("click", () => {
  widen(!element("main").classList.contains("wide"));
  forgetZoom();
});
element("#zoom-in").addEventListener("click", () => zoom(scale * 1.3));
element("#zoom-out").addEventListener("click", () => zoom(scale / 1.3));
element("#zoom-fit").addEventListener("click", () => zoom(fitting()));
canvas.addEventListener("wheel", (event) => {
  if (!event.ctrlKey && !event.metaKey) return;
  event.preventDefault();
  zoom(scale * Math.exp(-event.deltaY / 300), event);
}, { passive: false });
canvas.addEventListener("pointermove", (event) => {
  const onScrollbar = event.target === canvas &&
    (event.offsetX >= canvas.clientWidth || event.offsetY >= canvas.clientHeight);
  if (event.pointerType === "mouse" && event.buttons === 1 && !onScrollbar) {
    canvas.scrollBy(-event.movementX, -event.movementY);
  }
});
new ResizeObserver(() => zoomedByHand || resize(fitting())).observe(canvas, { box: "border-box" });
