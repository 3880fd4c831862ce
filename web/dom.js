// Small helpers for the document. Users' text enters it only as text nodes, never as markup.

/**
 * The element that `selector` finds, which must be a `kind`.
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} kind
 * @returns {T}
 */
export function the(selector, kind) {
  const found = document.querySelector(selector);
  if (found instanceof kind) return found;
  throw new Error(`The page has no ${kind.name} at ${selector}.`);
}

/** @param {string} selector */
export const element = (selector) => the(selector, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * An element of SVG.
 * @param {string} tag
 * @param {object} attributes
 * @param {...(Node | string)} children
 */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * @param {string} className
 * @param {() => void} onClick
 * @param {...(Node | string)} children
 */
export function button(className, onClick, ...children) {
  const made = make("button", className, ...children);
  made.type = "button";
  made.addEventListener("click", onClick);
  return made;
}

/**
 * Fills a box, or hides it if there is nothing to say.
 * @param {HTMLElement} box
 * @param {...(Node | string)} children
 */
export function say(box, ...children) {
  box.replaceChildren(...children);
  box.hidden = children.length === 0;
}

/**
 * A message of the API, with what it puts in backticks set as code.
 * @param {string} message
 */
export function prose(message) {
  return make("p", "", ...message.split(/`([^`]+)`/).map((part, at) => at % 2 ? make("code", "", part) : part));
}

/**
 * Makes a `details` element a menu that closes on a choice, on Escape and on a click elsewhere.
 * @template {{name: string, about: string}} T
 * @param {string} selector
 * @param {T[]} choices
 * @param {(choice: T) => void} onChoose
 */
export function menu(selector, choices, onChoose) {
  const details = the(selector, HTMLDetailsElement);
  const close = () => {
    details.open = false;
    element(`${selector} summary`).focus();
  };
  const entries = choices.map((choice) => {
    const choose = () => {
      close();
      onChoose(choice);
    };
    return button("", choose, make("strong", "", choice.name), make("span", "", choice.about));
  });
  element(`${selector} .choices`).append(...entries);
  details.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && details.open) return close();
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!move) return;
    event.preventDefault();
    details.open = true;
    const shown = entries.filter((entry) => !entry.hidden);
    const at = shown.findIndex((entry) => entry === event.target);
    shown.at(at < 0 ? Math.min(move, 0) : (at + move) % shown.length)?.focus();
  });
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, (event) => {
      if (!event.composedPath().includes(details)) details.open = false;
    });
  }
}

/**
 * Makes a button open the file input that follows it.
 * @param {string} selector
 * @param {(files: File[]) => void} listener
 */
export function onFilesChosen(selector, listener) {
  const picker = the(`${selector} + input`, HTMLInputElement);
  element(selector).addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files?.length) listener([...picker.files]);
    // The same file can then be chosen again, after it is edited.
    picker.value = "";
  });
}

/** Text that lasts as long as the tab. Where the browser allows no storage, it lasts as long as the page. */
export class Kept {
  #key;
  #value = "";

  /** @param {string} key */
  constructor(key) {
    this.#key = `testpaths.${key}`;
    try {
      this.#value = sessionStorage.getItem(this.#key) ?? "";
    } catch {
      // Storage is off.
    }
  }

  get value() {
    return this.#value;
  }

  set value(value) {
    this.#value = value;
    try {
      sessionStorage.removeItem(this.#key);
      sessionStorage.setItem(this.#key, value);
    } catch {
      // Storage is off or full.
    }
  }
}
