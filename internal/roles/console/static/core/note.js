// The places in which the page says how a request went.

import { ConnectionError } from "./api.js";
import { byID, html } from "./dom.js";
import { stateFeed } from "./lab.js";
import { patch } from "./patch.js";
import { capitalized } from "./words.js";

/** The server's advice names flags of the command line. These are the page's words for it, in the order of trying. */
const advice = new Map([
  [", and --dry-run --at TIME shows it as it was then", ""],
  [", or use --replace", ""],
  ["--tai, --cell, --circle, --polygon or --geojson", "a shape, a cell or a GeoJSON file in the form"],
  ["--type or --id", "choosing a “Type”"],
  ["--everywhere", "“All cells”"],
  ["--replay", "“Replay”"],
  ["--pick", "“Which alert”"],
]);

/** @param {string} text */
function inPageWords(text) {
  let words = text;
  for (const [flags, controls] of advice) {
    words = words.replace(flags, controls);
  }
  return capitalized(words);
}

/** @param {string} text */
export const noteLine = (text) => html("p", {}, inPageWords(text));

/** @param {unknown} error */
export const errorLine = (error) =>
  html("p", { class: "problem" }, inPageWords(error instanceof Error ? error.message : String(error)));

export class Note {
  #element;
  /** @type {(() => boolean) | null} It tells when the note has ceased to be true. */
  #isOutdated = null;

  /**
   * @param {string} id
   * @param {() => void} [onOutdated] It is called when the note has gone by itself.
   */
  constructor(id, onOutdated) {
    this.#element = byID(id);
    stateFeed.watch(() => {
      if (this.#isOutdated?.()) {
        this.say();
        onOutdated?.();
      }
    });
  }

  /** @param {import("./dom.js").Children[]} lines */
  say(...lines) {
    this.#isOutdated = null;
    patch(this.#element, ...lines);
  }

  /** @param {() => boolean} isOutdated Once it is true, what was last said goes. */
  until(isOutdated) {
    this.#isOutdated = isOutdated;
  }

  /** @param {unknown} error */
  fail = (error) => {
    this.say(errorLine(error));
    if (error instanceof ConnectionError) {
      this.until(() => stateFeed.isFresh);
    }
  };
}
