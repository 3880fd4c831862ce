// Calls to the public API. Routes are relative, so the page works behind a gateway's prefix too.

/** @import {Answer, Graph, Request, Test, Warning} from "./types.js" */
import { askForToken, token } from "./token.js";

/** The most characters of tests that the page holds. A download has no such limit. */
const MOST_HELD = 300_000_000;

/** A refusal: the API's problem details, or a fault that the page found itself. */
export class Problem extends Error {
  /** @param {{detail: string, code?: string, line?: number, column?: number, pointer?: string, choices?: string[]}} body */
  constructor(body) {
    super(body.detail);
    this.code = body.code;
    this.line = body.line;
    this.column = body.column;
    this.pointer = body.pointer;
    this.choices = body.choices ?? [];
  }

  /** @param {unknown} error what a call threw */
  static from(error) {
    if (error instanceof Problem) return error;
    const cause = error instanceof Error ? error.message : error;
    return new Problem({ detail: `No answer came (${cause}). Check that the server is running, and try again.` });
  }
}

/** @param {number} milliseconds */
export const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** One kind of work, of which only the latest matters: to start it again is to stop the one before. */
export class Latest {
  #controller = new AbortController();

  stop() {
    this.#controller.abort();
  }

  /**
   * @param {(signal: AbortSignal) => Promise<void>} work
   * @param {(problem: Problem) => void} onProblem not called for work that was stopped
   */
  async run(work, onProblem) {
    this.stop();
    const { signal } = this.#controller = new AbortController();
    try {
      await work(signal);
    } catch (error) {
      if (!signal.aborted) onProblem(Problem.from(error));
    }
  }
}

/** @typedef {Partial<Request>} Content A request, which has a `graph` or the `source` of one. */

/**
 * A form, where there are files of any kind, and otherwise JSON.
 * @param {Content} content
 */
function bodyOf({ source, previous, log = [], results = [], ...request }) {
  const form = new FormData();
  if (previous) form.append("previous", previous);
  for (const file of log) form.append("log", file);
  for (const file of results) form.append("results", file);
  if (!source) {
    if (form.keys().next().done) return new Blob([JSON.stringify(request)], { type: "application/json" });
    // As text the part has no file name, which would name the model.
    form.append("files", JSON.stringify(request));
    return form;
  }
  for (const file of source.files) form.append("files", file);
  for (const [name, value] of Object.entries({ ...source.options, ...request, graph: undefined })) {
    for (const text of optionTexts(value)) form.append(name, text);
  }
  return form;
}

/**
 * An option's value as a form has it. A list of names is parted by commas, so a name with one goes by itself.
 * @param {unknown} value
 * @returns {string[]}
 */
function optionTexts(value) {
  if (value === undefined) return [];
  if (!Array.isArray(value) || value.some((item) => typeof item !== "string")) {
    return [typeof value === "string" ? value : JSON.stringify(value)];
  }
  const isPlain = (/** @type {string} */ name) => !name.includes(",") && name.trim() === name;
  return [value.filter(isPlain).join(), ...value.filter((name) => !isPlain(name))].filter(Boolean);
}

/**
 * @param {string} route with its query
 * @param {Content} content
 * @param {AbortSignal} signal
 * @param {string} accept
 * @returns {Promise<Response>} a successful one
 */
export async function post(route, content, signal, accept = "*/*") {
  const body = bodyOf(content);
  for (;;) {
    // The last header tells the server that this is no page of another site, whatever a proxy does to the host.
    const headers = { accept, ...token() && { authorization: `Bearer ${token()}` }, "testpaths-page": "1" };
    const response = await fetch(route, { method: "POST", headers, body, signal });
    if (response.ok) return response;
    // A gateway's own errors are not problem details.
    const problem = await response.json().catch(() => null);
    if (response.status !== 401) {
      throw new Problem(problem?.detail ? problem : { detail: `The server answered ${response.status}. Try again.` });
    }
    if (!await askForToken()) throw new Problem({ detail: "This server wants a token. Choose Token, at the top." });
  }
}

/**
 * @template T
 * @param {string} route
 * @param {Content} content
 * @param {AbortSignal} signal
 * @returns {Promise<T>}
 */
export async function call(route, content, signal) {
  const answer = await (await post(route, content, signal)).json();
  signal.throwIfAborted();
  return answer;
}

/**
 * The page asks for `faults` on every model, so the user need not hear that one has no outputs.
 * @template {{warnings: Warning[]}} T
 * @param {T} answer
 * @returns {T}
 */
export function withoutOwnWarning(answer) {
  return { ...answer, warnings: answer.warnings.filter(({ pointer }) => pointer !== "/include") };
}

/**
 * A picture, and the warnings that come with it.
 * @param {string} route
 * @param {Request} request
 * @param {AbortSignal} signal
 */
export async function picture(route, request, signal) {
  const response = await post(`${route}?output=svg`, request, signal);
  const markup = await response.text();
  signal.throwIfAborted();
  return { markup, warnings: warningsOf(response) };
}

/**
 * @param {Response} response
 * @returns {Warning[]}
 */
const warningsOf = (response) => JSON.parse(response.headers.get("testpaths-warnings") ?? "[]");

/**
 * @typedef {{stage: string, done: number, total: number}} Progress
 * @typedef {{answer: Answer, held: number, test: (index: number) => Test}} Suite
 */

/**
 * Solves with NDJSON progress. Tests stay as the lines they came in until they are shown.
 * @param {Request} request
 * @param {AbortSignal} signal
 * @param {(progress: Progress) => void} onProgress
 * @returns {Promise<Suite>}
 */
export async function solve(request, signal, onProgress) {
  const include = ["tests", "steps", "faults"];
  const response = await post("solve", { ...request, include }, signal, "application/x-ndjson");
  /** @type {string[]} */
  const tests = [];
  /** @type {Answer | undefined} */
  let answer;
  let [size, finished] = [0, false];
  for await (const lines of batchesOfLines(response)) {
    for (const line of lines) {
      const message = line.startsWith('{"type":"test"') ? { type: "test" } : JSON.parse(line);
      if (message.type === "error") throw new Problem(message);
      if (message.type === "progress") onProgress(message);
      if (message.type === "summary") answer = withoutOwnWarning(message);
      if (message.type === "test") {
        tests.push(line);
        size += line.length;
      }
      finished ||= message.type === "done" || size > MOST_HELD;
    }
    if (!answer) continue;
    signal.throwIfAborted();
    if (finished) return { answer, held: tests.length, test: (index) => JSON.parse(tests[index]) };
    onProgress({ stage: "write", done: tests.length, total: answer.summary.tests });
  }
  throw new Problem({ detail: "The answer broke off before its end. Try again." });
}

/**
 * The words for a model's steps, which only an answer of /solve has. With nothing to cover, one comes at once.
 * @param {Graph} graph
 * @param {string | undefined} invalid_events
 * @param {AbortSignal} signal
 */
export async function stepWords(graph, invalid_events, signal) {
  const request = { graph, invalid_events, criterion: "custom", guards: "ignore", include: ["steps"] };
  return /** @type {Answer} */ (await call("solve", request, signal)).steps;
}

/** @param {Response} response */
async function* batchesOfLines(response) {
  if (!response.body) return;
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  try {
    for (let read = await reader.read(); !read.done; read = await reader.read()) {
      const lines = read.value.split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? "";
      yield lines.filter(Boolean);
    }
  } finally {
    // This frees the server's worker if we stop early. A stream that has failed has nothing to cancel.
    reader.cancel().catch(() => {});
  }
}

/**
 * Saves an answer under the name that the server gives it.
 * @param {string} route
 * @param {Request} request
 * @param {AbortSignal} signal
 * @returns {Promise<{name: string, warnings: Warning[]}>}
 */
export async function download(route, request, signal) {
  const response = await post(route, request, signal);
  const link = document.createElement("a");
  link.download = fileName(response.headers.get("content-disposition") ?? "");
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return { name: link.download, warnings: warningsOf(response) };
}

/**
 * `filename*` has the whole name, where `filename` has only its ASCII.
 * @param {string} disposition
 */
function fileName(disposition) {
  const encoded = /filename\*=UTF-8''([^;\s]+)/i.exec(disposition)?.[1];
  return encoded ? decodeURIComponent(encoded) : /filename="([^"]+)"/.exec(disposition)?.[1] ?? "tests";
}
