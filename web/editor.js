// The model's text: typed, pasted, opened or dropped, with line numbers and a mark on the line at fault.

/** @import {Problem} from "./api.js" */
import { button, element, Kept, onFilesChosen, prose, say, the } from "./dom.js";

/** A text area is too slow to use past this many bytes. */
const MOST_SHOWN = 2_000_000;
const PROMPT = `Type, paste or drop a model:

  Home -> Cart
  Cart -> Paid

Mermaid, PlantUML, BPMN, draw.io, DOT,
SCXML, XState, GraphWalker, GraphML,
Excel, CSV and JSON work too.`;

const area = the("#text", HTMLTextAreaElement);
const band = element("#faulty-line");
const restore = element("#restore");
const draft = new Kept("model");

/** @type {File[]} Until it is edited a file is sent as it is, since the server knows more encodings. */
let files = [];
/** The name of the file that the text came from. It names the model, through edits too. */
let fileName = "";
/** @type {File[]} */
let aside = [];
let lineCount = 1;
let faultyLine = 0;

export const text = () => area.value;
export const keptText = () => draft.value;

/** What to send, if there is anything. */
export function content() {
  if (files.length) return files;
  return area.value.trim() ? [new File([area.value], fileName)] : undefined;
}

/** @param {string} value */
export function setText(value) {
  area.value = value;
  area.scrollTo(0, 0);
  fileName = "";
  edited();
}

/** Keeps the user's own model within reach while an example takes its place. */
export function setAside() {
  aside = content() ?? aside;
  restore.hidden = aside.length === 0;
}

/**
 * @param {object} listeners
 * @param {() => void} listeners.onEdit
 * @param {() => void} listeners.onReplace called before an edit that takes the place of all the text
 * @param {() => void} listeners.onOpen
 * @param {(files: File[], openModel: (files: File[]) => Promise<void>, kind: string) => Promise<void>}
 *   listeners.onFiles gets every file, since some are no models. `kind` is that of the place where they were dropped.
 */
export function listen({ onEdit, onReplace, onOpen, onFiles }) {
  const openModel = (/** @type {File[]} */ models) => show(models).then(onOpen);
  const open = (/** @type {File[]} */ chosen, kind = "") => onFiles(chosen, openModel, kind).catch(unreadable);
  area.addEventListener("beforeinput", () => {
    if (area.selectionEnd - area.selectionStart < area.value.length) return;
    fileName = "";
    onReplace();
  });
  area.addEventListener("input", () => {
    edited();
    onEdit();
  });
  onFilesChosen("#open", open);
  restore.addEventListener("click", () => {
    restore.hidden = true;
    area.focus();
    open(aside.splice(0));
  });

  const hint = element("#drop-hint");
  document.addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    hint.hidden = false;
    for (const place of hint.children) place.classList.toggle("aimed", place === event.target);
  });
  document.addEventListener("dragleave", (event) => hint.hidden ||= !event.relatedTarget);
  document.addEventListener("drop", (event) => {
    hint.hidden = true;
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open([...event.dataTransfer.files], event.target instanceof HTMLElement ? event.target.dataset.kind : "");
  });
}

/** @param {Problem} [problem] */
export function showProblem(problem) {
  const offset = problem && !problem.line && problem.pointer ? offsetOf(problem.pointer, area.value) : undefined;
  const before = area.value.slice(0, offset ?? 0).split("\n");
  const place = offset === undefined ? problem : { line: before.length, column: (before.at(-1)?.length ?? 0) + 1 };
  faultyLine = area.value ? place?.line ?? 0 : 0;
  area.ariaInvalid = String(Boolean(problem));
  const goTo = button("link", () => select(faultyLine, place?.column ?? 1), `Go to line ${faultyLine}`);
  say(element("#model-problem"), ...problem ? [prose(problem.message)] : [], ...faultyLine ? [goTo] : []);
  if (faultyLine && document.activeElement !== area) reveal(faultyLine);
  paint();
}

/** @param {File[]} chosen */
async function show(chosen) {
  // Copies, since a browser refuses to send a file that has changed on disk since it was chosen.
  const contents = await Promise.all(chosen.map((file) => file.arrayBuffer()));
  const isShown = chosen.length === 1 && chosen[0].size <= MOST_SHOWN;
  const value = isShown ? decode(new Uint8Array(contents[0])) : undefined;
  setText(value ?? "");
  files = chosen.map(({ name }, at) => new File([contents[at]], name));
  fileName = chosen[0].name;
  if (value !== undefined) return;
  const remark = chosen.length > 1
    ? "These files cannot be edited here.\nThey are used as they are."
    : "This file cannot be edited here.\nIt is used as it is.";
  area.placeholder = `${chosen.map(({ name }) => name).join("\n")}\n\n${remark}`;
}

function unreadable() {
  say(element("#model-problem"), prose("That could not be opened. Choose files, not a folder."));
}

/**
 * A file's text for showing, or nothing if it is no text.
 * @param {Uint8Array} bytes
 */
function decode(bytes) {
  const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()];
  if (!marked && bytes.includes(0)) return undefined;
  try {
    return new TextDecoder(marked, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

function edited() {
  files = [];
  area.placeholder = PROMPT;
  draft.value = area.value;
  lineCount = area.value.split("\n").length;
  faultyLine = 0;
  area.parentElement?.style.setProperty("--digits", String(Math.max(2, String(lineCount).length)));
  paint();
}

const lineHeight = () => parseFloat(getComputedStyle(area).lineHeight);

/** Draws the numbers of the lines in sight, and the band behind the faulty one. */
function paint() {
  const height = lineHeight();
  const first = Math.floor(area.scrollTop / height);
  const length = Math.min(lineCount - first, Math.ceil(area.clientHeight / height) + 1);
  const gutter = element("#gutter");
  gutter.textContent = Array.from({ length }, (_, at) => first + at + 1).join("\n");
  gutter.style.top = `${first * height - area.scrollTop}px`;
  band.hidden = !faultyLine;
  band.style.top = `${(faultyLine - 1) * height - area.scrollTop}px`;
}

/** @param {number} line */
function reveal(line) {
  area.scrollTop = line * lineHeight() - area.clientHeight / 2;
}

/**
 * @param {number} line
 * @param {number} column
 */
function select(line, column) {
  const lines = area.value.split("\n", line);
  const opening = [...lines.pop() ?? ""].slice(0, column - 1).join("");
  const offset = [...lines, opening].join("\n").length;
  area.focus();
  area.setSelectionRange(offset, offset + 1);
  reveal(line);
}

/**
 * Where the value at a JSON pointer starts in `json`. A bare graph has no `/graph` of its own.
 * @param {string} pointer
 * @param {string} json
 */
function offsetOf(pointer, json) {
  if (!json.trimStart().startsWith("{")) return undefined;
  /** @type {(string | number)[]} The key or position that each open object or list is at. */
  const place = [];
  let before = "";
  for (const { 0: token, index } of json.matchAll(/"(?:[^"\\]|\\.)*"|[{}[\],:]|[^\s"{}[\],:]+/g)) {
    const innermost = place.at(-1);
    if (token === "}" || token === "]") place.pop();
    else if (token === "," && typeof innermost === "number") place[place.length - 1] = innermost + 1;
    else if (token === "," || token === ":") before = token;
    else if (typeof innermost === "string" && before !== ":") place[place.length - 1] = token.slice(1, -1);
    else {
      const here = place.map((part) => `/${part}`).join("");
      if (here === pointer || (here && `/graph${here}` === pointer)) return index;
      if (token === "{" || token === "[") place.push(token === "{" ? "" : 0);
      before = "";
    }
  }
  return undefined;
}

area.addEventListener("scroll", paint);
new ResizeObserver(paint).observe(area);
