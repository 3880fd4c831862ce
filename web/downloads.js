// The Download menu. Each file is the API's answer to the request that is on show, in another format.

/** @import {Output} from "./catalog.js" */
/** @import {Request, Warning} from "./types.js" */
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

/** @type {Request | undefined} */
let offered;
/** @type {string[]} */
let onPage = [];

/**
 * @param {Request} [request] if absent, there is nothing to download
 * @param {Warning[]} warnings those of its answer
 */
export function offer(request, warnings = []) {
  onPage = warnings.map(({ code }) => code);
  saving.stop();
  offered = request;
  element("#download").hidden = !request;
  element("#only-changed-row").hidden = !request?.previous;
}

/** @param {typeof FORMATS[number]} format */
function save({ output, name, options, isWhole, isPicture, stubs }) {
  if (!offered) return;
  const query = new URLSearchParams({ output });
  const test = chosenTest();
  if (test && isPicture) query.set("test", String(test));
  if (stubs) query.set("stubs", "true");
  const listsTests = !isPicture && !stubs && output !== "json";
  if (offered.previous && onlyChanged.checked && listsTests) query.set("only_changed", "true");
  for (const { id, value } of dialogOf(output)?.querySelectorAll("input") ?? []) {
    if (options.includes(id) && value.trim()) query.set(id, value.trim());
  }
  const request = { ...offered, ...isWhole && { include: ["tests", "proof"] } };
  const cancel = () => {
    saving.stop();
    say(note);
  };
  say(note, make("p", "", `Preparing the ${name} file…`), button("link", cancel, "Cancel"));
  saving.run(async (signal) => {
    const saved = await download(`solve?${query}`, request, signal);
    // The answer's own warnings are on the page already.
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
