// The page's names for stages and reasons, and numbers in words.

/** @type {Record<string, string>} */
export const STAGES = {
  read: "Reading the model",
  count: "Counting requirements",
  list: "Listing requirements",
  transform: "Linking requirements",
  minimum_flow: "Finding the fewest tests",
  least_cost: "Making them short",
  write: "Receiving tests",
};

/** @type {Record<string, string>} */
export const REASONS = { impossible: "impossible", not_found_within_limit: "not found", too_long: "too long" };

const format = new Intl.NumberFormat("en-US");

/** @param {number} number */
export const grouped = (number) => format.format(number);

/**
 * "1 test", "1,200 tests".
 * @param {number} number
 * @param {string} noun
 */
export const counted = (number, noun) => `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;

/**
 * "66%", rounded down, so that 100% means all.
 * @param {number} part
 * @param {number} whole
 */
export const percent = (part, whole) => `${Math.floor(100 * part / whole)}%`;

/**
 * "143 of 448 detectable wrong targets (31%)", as the API's headline has it.
 * @param {import("./types.js").Faults} figures
 */
export function faultsFound({ faults = 0, faults_found: found = 0 }) {
  const targets = counted(faults, "detectable wrong target");
  if (found === faults && faults > 1) return `all ${targets}`;
  return `${grouped(found)} of ${targets} (${percent(found, faults)})`;
}
