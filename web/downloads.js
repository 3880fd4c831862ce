// The Download menu. Each file is the API's answer to the request that is on show, in another format.

/** @import {Output} from "./catalog.js" */
/** @import {Request, Source, Warning} from "./types.js" */
import { download, Latest } from "./api.js";
import { OUTPUTS } from "./catalog.js";
import { button, element, make, menu, prose, say, the } from "./dom.js";
import { chosenTest } from "./results.js";

/** @type {(Output & {stubs?: boolean})[]} */
const FORMATS = OUTPUTS.flatMap((format) => {
  const stubs = { ...format, name: `${format.name} stubs`, about: "Steps to implement once", stubs: true };
  return format.options.includes("stubs") ? [format, stubs] : [format];
});

const note = element("#download-note");
/** The dialog that asks for a format's settings, if it has any. */
const dialogOf = (/** @type {string} */ output) => document.querySelector(`#${output}-dialog`);
const onlyChanged = the("#only_changed", HTMLInputElement);
const saving = new Latest();

/**
 * @typedef {object} Offer
 * @property {"solve" | "coverage"} route
 * @property {Request} request
 * @property {Source} [source] the model's files, from which a picture takes its positions
 * @property {Warning[]} warnings those of its answer
 * @property {boolean} hasTests a score has none, unless it has probes
 */

/** @type {Offer | undefined} */
let offered;

/** @param {Offer} [answer] if absent, there is nothing to download */
export function offer(answer) {
  saving.stop();
  offered = answer;
  element("#download").hidden = !answer;
  element("#only-changed-row").hidden = !answer?.request.previous;
  element("#probes-hint").hidden = answer?.route !== "coverage" || !answer.hasTests;
  element("#download").querySelectorAll("button").forEach((entry, at) => {
    entry.hidden = !answer?.hasTests && !FORMATS[at].isWhole && !FORMATS[at].isPicture;
  });
}

/** @param {typeof FORMATS[number]} format */
function save({ output, name, options, isWhole, isPicture, stubs }) {
  if (!offered) return;
  const { route, source, warnings } = offered;
  const query = new URLSearchParams({ output });
  const test = chosenTest();
  if (test && isPicture) query.set("test", String(test));
  if (stubs) query.set("stubs", "true");
  const listsTests = !isPicture && !stubs && output !== "json";
  if (offered.request.previous && onlyChanged.checked && listsTests) query.set("only_changed", "true");
  for (const { id, value } of dialogOf(output)?.querySelectorAll("input") ?? []) {
    if (options.includes(id) && value.trim()) query.set(id, value.trim());
  }
  const request = { ...offered.request, ...isPicture && { source } };
  if (isWhole && route === "solve") request.include = ["tests", "proof"];
  const cancel = () => {
    saving.stop();
    say(note);
  };
  say(note, make("p", "", `Preparing the ${name} file…`), button("link", cancel, "Cancel"));
  saving.run(async (signal) => {
    const saved = await download(`${route}?${query}`, request, signal);
    // The answer's own warnings are on the page already.
    const onPage = warnings.map(({ code }) => code);
    const news = saved.warnings.filter(({ code }) => !onPage.includes(code)).map(({ message }) => prose(message));
    say(note, ...news.length ? [make("strong", "", `Saved ${saved.name}`), ...news] : []);
  }, (problem) => say(note, prose(problem.message)));
}

menu("#download", FORMATS, (format) => {
  const dialog = dialogOf(format.output);
  if (!(dialog instanceof HTMLDialogElement)) return save(format);
  dialog.returnValue = "";
  dialog.addEventListener("close", () => dialog.returnValue === "save" && save(format), { once: true });
  dialog.showModal();
});
