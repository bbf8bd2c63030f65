// The places in which the page says how a request went.

import { ConnectionError } from "./api.js";
import { byID, html } from "./dom.js";
import { stateFeed } from "./lab.js";
import { patch } from "./patch.js";
import { capitalized } from "./words.js";

/** The server's advice names flags of the command line. These are the page's controls for them. */
const controls = {
  "--everywhere": "“All cells”",
  "--replay": "“Replay”",
  "--type": "“Type”",
  "--text": "“Text”",
  "--pick": "“Which alert”",
  "--recheck": "“Recheck”",
  "--max-wait": "“Wait for a position”",
  "--for": "“For”",
  "--cell": "“Cells”",
  "--tai": "“Tracking areas”",
  "--circle": "a circle",
  "--polygon": "a polygon",
  "--geojson": "a GeoJSON file",
};

/** @param {string} text */
export function inPageWords(text) {
  const names = new Map(Object.entries(controls));
  return capitalized(text.replace(/(?<=\s)--[a-z-]+/g, (flag) => names.get(flag) ?? flag));
}

/** @param {unknown} error */
export const errorLine = (error) =>
  html("p", { class: "problem" }, inPageWords(error instanceof Error ? error.message : String(error)));

export class Note {
  #element;
  #awaitsServer = false;

  /**
   * @param {string} id
   * @param {() => void} [onServerBack] It is called when a lost connection that the note told of is back.
   */
  constructor(id, onServerBack) {
    this.#element = byID(id);
    stateFeed.watch(() => {
      if (this.#awaitsServer && stateFeed.isFresh) {
        this.say();
        onServerBack?.();
      }
    });
  }

  /** @param {import("./dom.js").Children[]} lines */
  say(...lines) {
    this.#awaitsServer = false;
    patch(this.#element, ...lines);
  }

  /** @param {unknown} error */
  fail = (error) => {
    this.say(errorLine(error));
    this.#awaitsServer = error instanceof ConnectionError;
  };
}
