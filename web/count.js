// The number of requirements, beside Solve.

/** @import {LowerBound, Request} from "./types.js" */
import { call, Latest, pause } from "./api.js";
import { element, make } from "./dom.js";
import { counted } from "./phrases.js";

const output = element("#count");
const counting = new Latest();

/**
 * @param {() => Request} request may throw a `Problem`
 * @param {number} delay in milliseconds
 * @param {(criterion: string, why?: string) => void} onCounted is told what `auto` chose
 */
export function ask(request, delay, onCounted) {
  output.ariaBusy = "true";
  counting.run(async (signal) => {
    await pause(delay);
    /** @type {LowerBound} */
    const answer = await call("lower-bound", request(), signal);
    const { criterion, why_criterion, counts: { total }, exact, lower_bound } = answer;
    const figure = total < 1e9 ? counted(total, "requirement") : `${huge(total)} requirements`;
    const least = Math.max(lower_bound, Math.sign(total));
    show(
      `${exact && total < 1e9 ? "" : "At least "}${figure}`,
      least < 1e9 ? `at least ${counted(least, "test")}` : "",
    );
    onCounted(criterion, why_criterion);
  }, (problem) => show("Not counted", problem.message));
}

export const stop = () => counting.stop();

/**
 * @param {string} figure
 * @param {string} remark
 */
export function show(figure, remark) {
  output.replaceChildren(make("strong", "", figure), " ", make("span", "", remark));
  output.title = remark;
  output.ariaBusy = "false";
}

/**
 * "9 quadrillion", rounded down.
 * @param {number} number
 */
function huge(number) {
  const power = Math.floor(Math.log10(number) / 3);
  return `${Math.floor(number / 1000 ** power)} ${["billion", "trillion", "quadrillion"][power - 3]}`;
}
