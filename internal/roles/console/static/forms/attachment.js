// A file in a form: its name, its content, and the button that takes it out.

import { byID, html, onAction } from "../core/dom.js";

/** @template T */
export class Attachment {
  /** @type {T | undefined} */
  content;
  name = "";
  #element;
  #onChange;

  /**
   * @param {string} id
   * @param {HTMLElement} chooser It gets the focus when the file is taken out.
   * @param {() => void} onChange
   */
  constructor(id, chooser, onChange) {
    this.#element = byID(id);
    this.#onChange = onChange;
    onAction(this.#element, "detach", () => {
      chooser.focus();
      this.remove();
    });
  }

  /**
   * @param {string} name
   * @param {T} content
   */
  set(name, content) {
    const button = { type: "button", class: "quiet", "data-action": "detach", "aria-label": `Remove ${name}` };
    this.#element.replaceChildren(html("span", {}, name), html("button", button, "×"));
    this.#element.hidden = false;
    this.name = name;
    this.content = content;
    this.#onChange();
  }

  remove() {
    if (this.content !== undefined) {
      this.#element.hidden = true;
      this.content = undefined;
      this.#onChange();
    }
  }
}
