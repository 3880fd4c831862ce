// Warnings, and buttons for the ways out that a warning or a refusal names.

/** @import {Warning} from "./types.js" */
import { CRITERIA } from "./catalog.js";
import { button, element, make, prose, say } from "./dom.js";
import { withDeclared } from "./inputs.js";
import { counted } from "./phrases.js";
import * as settings from "./settings.js";

/** Warnings whose whole story the results tell. */
const IN_RESULTS = ["infeasible", "invalid_test", "over_budget", "long_suite", "departure"];
const OF_SIZE = ["too_many_requirements", "too_large", "long_suite"];
const OF_A_VARIABLE = ["constant_variable", "guard_not_evaluated"];

let solveAgain = () => {};

/** @param {() => void} listener called once a way out has changed the settings */
export function onRemedy(listener) {
  solveAgain = listener;
}

/** @param {Warning[]} warnings */
export function show(warnings) {
  const long = warnings.find(({ code }) => code === "long_suite");
  say(element("#long-suite"), ...long ? [prose(long.message), ...remedies(long)] : []);

  const listed = warnings.filter(({ code }) => !IN_RESULTS.includes(code));
  const distinct = [...new Map(listed.map((warning) => [warning.message, warning])).values()];
  element("#warnings").hidden = distinct.length === 0;
  element("#warnings summary").textContent = counted(distinct.length, "warning");
  const items = distinct.map((warning) => make("li", "", prose(placed(warning)), ...remedies(warning)));
  element("#warnings ul").replaceChildren(...items);
}

/** @param {Warning} warning */
function placed({ message, line, count }) {
  if (!line || message.includes(`line ${line}`)) return message;
  return `${message} (${count ? "first at " : ""}line ${line})`;
}

/** @param {{code?: string, message: string}} warning or a refusal */
export function remedies({ code = "", message }) {
  /** @type {HTMLButtonElement[]} */
  const buttons = [];
  const offer = (/** @type {string} */ label, /** @type {Record<string, string>} */ options) => {
    const retry = () => {
      settings.change(options);
      solveAgain();
    };
    buttons.push(button("remedy", retry, label));
  };
  if (OF_SIZE.includes(code)) {
    for (const [criterion, { name }] of Object.entries(CRITERIA)) {
      const isNamed = criterion !== settings.criterion() && message.includes(`criterion \`${criterion}\``);
      if (isNamed) offer(`Solve for ${name.toLowerCase()}`, { criterion });
    }
    const cap = /`max_test_length` (\d+) splits/.exec(message)?.[1];
    if (cap) offer(`Keep tests to ${cap} steps`, { max_test_length: cap });
  }
  const variable = OF_A_VARIABLE.includes(code) && /(?:sets the variable|since it reads) "([^"\\]+)"[, ]/.exec(message);
  if (variable) {
    offer(`My test code sets ${variable[1]}`, { external: [...settings.external(), variable[1]].join(", ") });
  }
  const input = code === "input_changes" && /^The input "([^"\\]+)"/.exec(message)?.[1];
  if (input) offer(`Keep ${input} at one value`, { inputs: withDeclared(input) });
  return buttons;
}
