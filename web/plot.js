// The plot of coverage against tests run. The list below it has the same figures, for keys and screen readers.

/** @import {Curve} from "./tabs.js" */
import { shape, the } from "./dom.js";
import { counted, grouped, percent } from "./phrases.js";

/** The frame of the data, within the `viewBox` that the page gives the plot. */
const [LEFT, RIGHT, TOP, BOTTOM] = [40, 368, 10, 112];
/** The most points that a curve is drawn through: about one for each pixel. */
const MOST_POINTS = 320;
/** The most tests of a curve on which each has a dot. */
const MOST_DOTS = 40;

const plot = the("#plot", SVGSVGElement);
const marker = shape("circle", { class: "marker", r: 5 });

/** @type {Curve} */
let shown = { covered: [0, 0], total: 1 };

const lastTest = () => shown.covered.length - 1;
const xOf = (/** @type {number} */ tests) => LEFT + (RIGHT - LEFT) * tests / lastTest();
const yOf = (/** @type {number} */ share) => BOTTOM - (BOTTOM - TOP) * share;
const centre = (/** @type {number} */ tests) => ({ cx: xOf(tests), cy: yOf(shown.covered[tests] / shown.total) });

/** @param {Curve} [curve] if absent, the plot is hidden */
export function show(curve) {
  plot.toggleAttribute("hidden", !curve);
  if (!curve) return;
  shown = curve;
  const last = lastTest();
  const parts = [];
  for (const share of [0, 0.5, 1]) {
    parts.push(shape("path", { class: "rule", d: `M${LEFT} ${yOf(share)}H${RIGHT}` }));
    parts.push(shape("text", { class: "share", x: LEFT - 8, y: yOf(share) + 4 }, `${100 * share}%`));
  }
  for (const tests of spread(last, last <= 10 ? last : 4)) {
    const anchor = tests === last && last > 999 ? "end" : "middle";
    parts.push(shape("text", { x: xOf(tests), y: BOTTOM + 16, "text-anchor": anchor }, grouped(tests)));
  }
  parts.push(shape("text", { x: (LEFT + RIGHT) / 2, y: BOTTOM + 31, "text-anchor": "middle" }, "Tests run"));

  const points = spread(last, Math.min(last, MOST_POINTS)).map(centre);
  const line = points.map(({ cx, cy }) => `${cx},${cy}`).join(" ");
  parts.push(shape("polygon", { class: "area", points: `${LEFT},${BOTTOM} ${line} ${RIGHT},${BOTTOM}` }));
  parts.push(shape("polyline", { class: "curve", points: line }));
  if (last <= MOST_DOTS) parts.push(...points.slice(1).map((point) => shape("circle", { ...point, r: 2.5 })));
  plot.replaceChildren(...parts, marker);

  const told = spread(last, Math.min(last, 4)).slice(1);
  const figures = told.map((tests) => `${percent(curve.covered[tests], curve.total)} after ${counted(tests, "test")}`);
  plot.ariaLabel = `Coverage against tests run: ${figures.join(", ")}.`;
}

/** @param {number} tests how many have been run */
export function mark(tests) {
  for (const [name, value] of Object.entries(centre(tests))) marker.setAttribute(name, String(value));
}

/** @param {(tests: number) => void} listener */
export function onPick(listener) {
  plot.addEventListener("click", ({ x, y }) => {
    const point = new DOMPoint(x, y).matrixTransform(plot.getScreenCTM()?.inverse());
    listener(Math.round((point.x - LEFT) / (RIGHT - LEFT) * lastTest()));
  });
}

/**
 * Whole numbers from 0 to `last`, in `strides` even strides.
 * @param {number} last
 * @param {number} strides
 */
function spread(last, strides) {
  return Array.from({ length: strides + 1 }, (_, at) => Math.round(at * last / strides));
}
