// What the cards of alerts, sessions and phones have in common.

import { ConnectionError } from "../core/api.js";
import { html } from "../core/dom.js";
import { onNewRun, stateFeed } from "../core/lab.js";
import { errorLine } from "../core/note.js";

/**
 * A card can hold the focus, for when the button that had it is gone.
 * @param {string} id
 * @param {string} kind Its classes.
 * @param {import("../core/dom.js").Children[]} content
 */
export const card = (id, kind, ...content) => html("li", { id, class: `card ${kind}`, tabindex: -1 }, ...content);

/**
 * @param {string} kind
 * @param {string} text
 */
export const chip = (kind, text) => html("span", { class: `chip ${kind}` }, text);

/** @param {string} text */
export const emptyLine = (text) => html("li", { class: "empty" }, text);

/** It stands in for what the server last said, which may no longer be true. */
export const unknownChip = () => chip("unknown", "state unknown: no answer from the server");

/** The requests that the buttons of a list's cards make. A card shows how its own is going. */
export class CardRequests {
  /** @type {Map<string, unknown>} Each is an error, or null while it is under way. */
  #byCard = new Map();
  #show;

  /** @param {() => void} show It draws the list. */
  constructor(show) {
    this.#show = show;
    onNewRun(() => this.#byCard.clear());
    stateFeed.watch(() => {
      for (const [key, error] of this.#byCard) {
        if (error instanceof ConnectionError && stateFeed.isFresh) {
          this.#byCard.delete(key);
        }
      }
    });
  }

  /**
   * @param {string} key
   * @param {() => Promise<void>} request
   */
  async run(key, request) {
    this.#byCard.set(key, null);
    this.#show();
    try {
      await request();
      this.#byCard.delete(key);
    } catch (error) {
      this.#byCard.set(key, error);
    }
    this.#show();
  }

  /** @param {string} key */
  line(key) {
    const outcome = this.#byCard.get(key);
    if (outcome === undefined) {
      return false;
    }
    return html(
      "div",
      { class: "request", role: "status" },
      outcome === null ? html("p", { class: "small" }, "Asking…") : errorLine(outcome),
    );
  }
}
