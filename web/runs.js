// The logs and test reports that the user has opened. They are sent as they are, and only the server reads them.

import { button, element, make, onFilesChosen, the } from "./dom.js";

/** @typedef {"log" | "results"} Kind The name of its option. */
/** @typedef {{kind: Kind, file: File}} Run */

/** How a JUnit report opens. */
const REPORT = /<testsuites?[\s>/]/;
/** A header that only a log has. A model's table may have a column for the event, but none for the case. */
const CASE_COLUMN = /(^|[,;\t])"?(case([ _-]?id)?|case:concept:name|trace([ _-]?id)?|session[ _-]?id)"?\s*([,;\t]|$)/i;
const MODEL_COLUMN = /(^|[,;\t])"?(to|target|next[ _]?(state)?)"?\s*([,;\t]|$)/i;
const NOUNS = { log: "Log", results: "Report" };

const columns = the("#log_columns", HTMLInputElement);
const dates = the("#log_dates", HTMLSelectElement);

/** @type {Run[]} */
let held = [];
let changed = () => {};

/** @param {Kind} kind */
export const files = (kind) => held.filter((one) => one.kind === kind).map(({ file }) => file);

/** The options of a request that hold the log, if there is one. */
export function logOptions() {
  const log = files("log");
  if (log.length === 0) return undefined;
  return { log, log_columns: columns.value.trim() || undefined, log_dates: dates.value || undefined };
}

/** @param {() => void} onChange */
export function listen(onChange) {
  changed = onChange;
  columns.addEventListener("input", onChange);
  dates.addEventListener("change", onChange);
}

/** @param {(files: File[], kind: Kind) => void} listener */
export function onChosen(listener) {
  onFilesChosen("#open-log", (chosen) => listener(chosen, "log"));
  onFilesChosen("#open-results", (chosen) => listener(chosen, "results"));
}

/**
 * What a file plainly is, by its opening. A workbook has to be dropped in the right place.
 * @param {File} file
 * @returns {Promise<Kind | undefined>}
 */
export async function kindOf(file) {
  // Without its zeros, UTF-16 reads as ASCII.
  const opening = (await file.slice(0, 2000).text()).replace(/[\0\ufffd]/g, "").trimStart();
  if (opening.startsWith("<")) return REPORT.test(opening) ? "results" : undefined;
  const [header] = opening.split(/[\r\n]/, 1);
  return /[,;\t]/.test(header) && CASE_COLUMN.test(header) && !MODEL_COLUMN.test(header) ? "log" : undefined;
}

/**
 * The files take the place of any others of their kind, since a new run's report is not to be mixed with the last one's.
 * @param {Run[]} chosen
 */
export async function take(chosen) {
  // Copies, since a browser refuses to send a file that has changed on disk since it was chosen.
  const copies = chosen.map(async ({ kind, file }) => ({
    kind,
    file: new File([await file.arrayBuffer()], file.name),
  }));
  const kept = held.filter((old) => !chosen.some(({ kind }) => kind === old.kind));
  hold([...kept, ...await Promise.all(copies)]);
  element("#runs").toggleAttribute("open", true);
  changed();
}

export function forget() {
  hold([]);
}

/** @param {Run[]} all */
function hold(all) {
  held = all;
  const rows = held.map((one) => {
    const remove = () => {
      hold(held.filter((other) => other !== one));
      element(`#open-${one.kind}`).focus();
      changed();
    };
    const link = Object.assign(button("link", remove, "Forget"), { ariaLabel: `Forget ${one.file.name}` });
    return make("li", "bar", make("p", "", make("strong", "", NOUNS[one.kind]), `: ${one.file.name}`), link);
  });
  element("#runs-held").replaceChildren(...rows);
  element("#runs .in-use").hidden = the("#score-runs", HTMLButtonElement).disabled = held.length === 0;
  element("#log-options").hidden = files("log").length === 0;
  if (element("#log-options").hidden) columns.value = dates.value = "";
}
