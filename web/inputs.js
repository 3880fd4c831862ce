// The inputs that the model's guards read, and declaring them in the field `inputs`.

/** @import {FoundInput} from "./types.js" */
import { Problem } from "./api.js";
import { button, element, make, the } from "./dom.js";
import { counted } from "./phrases.js";

/** A model can have thousands. The field takes any of them. */
const MOST_LISTED = 50;
/** @type {Record<string, string>} */
const TYPES = { number: "a number", boolean: "true or false", text: "text" };

const field = the("#inputs", HTMLTextAreaElement);
/** @type {FoundInput[]} */
let found = [];

/** @param {FoundInput[]} inputs those of the model that was read last */
export function show(inputs = found) {
  found = inputs;
  const row = (/** @type {FoundInput} */ { name, type, declared, text }) => {
    const declare = () => {
      field.value = withDeclared(name);
      field.dispatchEvent(new Event("input"));
      field.focus();
    };
    const state = declared || isDeclared(name)
      ? make("span", "faint", "declared")
      : Object.assign(button("link", declare, "Declare"), { ariaLabel: `Declare ${name}` });
    return make("li", "", make("code", "", declared ? text : name), make("span", "faint", TYPES[type] ?? type), state);
  };
  element("#found-inputs").replaceChildren(...found.slice(0, MOST_LISTED).map(row));
  element("#inputs-count").textContent = found.length ? counted(found.length, "input") : "";
  element("#no-inputs").hidden = found.length > 0;
}

/** The option `inputs`: the field's text, or the object that it holds as JSON. */
export function option() {
  const text = field.value.trim();
  if (!text.startsWith("{")) return text || undefined;
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Problem({ detail: `The declared inputs are not valid JSON. ${error}` });
  }
}

/**
 * The field's text with one more input in it.
 * @param {string} name
 */
export function withDeclared(name) {
  const text = field.value.trim();
  if (isDeclared(name)) return text;
  if (!text.startsWith("{")) return `${text}\n${name}`.trim();
  return text.replace(/^\{\s*(\})?/, (_, end) => `{${JSON.stringify(name)}: {}${end ?? ", "}`);
}

/** @param {string} name */
function isDeclared(name) {
  if (field.value.trimStart().startsWith("{")) return field.value.includes(`${JSON.stringify(name)}:`);
  return field.value.split(/[\n,;]/).some((item) => item.split("=")[0].trim() === name);
}
