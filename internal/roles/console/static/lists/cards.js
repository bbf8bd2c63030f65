// What the cards of alerts, sessions and phones have in common.

import { html } from "../core/dom.js";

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
