// The criteria, formats, exports and defaults of this server, which writes them into the page.

import { element } from "./dom.js";

/**
 * @typedef {object} Output
 * @property {string} output its name in a request
 * @property {string} name
 * @property {string} about
 * @property {string[]} options those that only some outputs take
 * @property {boolean} isWhole whether it holds the whole answer, and not only the tests
 * @property {boolean} isPicture
 */

/**
 * @type {{
 *   criteria: {criterion: string, place: number, name: string, about: string}[],
 *   formats: {format: string, name: string}[],
 *   outputs: Output[],
 *   defaults: Record<string, string>,
 * }}
 */
const { criteria, formats, outputs, defaults } = JSON.parse(element("#catalog").textContent ?? "");

/** By their names in a request. */
export const CRITERIA = Object.fromEntries(criteria.sort((a, b) => a.place - b.place).map((it) => [it.criterion, it]));

export const MODEL_FORMATS = formats.sort((a, b) => a.name.localeCompare(b.name, "en"));

const group = (/** @type {Output} */ { isWhole, isPicture }) => isWhole ? 2 : Number(isPicture);

/** Files of tests, then pictures, then whole answers. */
export const OUTPUTS = outputs.sort((a, b) => group(a) - group(b));

/** What the server takes for an option that a request leaves out. */
export const SERVER_DEFAULTS = defaults;
