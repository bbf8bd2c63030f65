// Shows the decoded fields and the bytes of a message.

import { html } from "../core/dom.js";
import { openSheet } from "../core/sheet.js";
import { plural } from "../core/words.js";

const maxItems = 200;
const octetsInLine = 16;
const hexadecimalFields = ["cellIdentity", "serialNumber"]; // as in the summaries

/**
 * @param {JSONValue} value
 * @returns {value is JSONValue[] | Record<string, JSONValue>}
 */
const isNested = (value) => typeof value === "object" && value !== null && Object.keys(value).length > 0;

/**
 * @param {string} key
 * @param {JSONValue} value
 */
function valueText(key, value) {
  if (typeof value === "number" && hexadecimalFields.includes(key)) {
    return `0x${value.toString(16)}`;
  }
  return typeof value === "object" ? "none" : String(value);
}

/**
 * @param {[string, JSONValue]} field
 * @returns {(HTMLElement | string)[]}
 */
function fieldLine([key, value]) {
  const name = html("span", { class: "field" }, /^\d/.test(key) ? `[${key}]` : key);
  if (!isNested(value)) {
    return [name, " ", html("bdi", {}, valueText(key, value)), " "];
  }
  const parts = Object.entries(value);
  const fitsInLine = parts.length <= 3 && !parts.some(([, part]) => isNested(part));
  return fitsInLine ? [name, " { ", ...parts.flatMap(fieldLine), "}"] : [name, fieldList(value)];
}

/** @param {JSONValue[] | Record<string, JSONValue>} fields */
function fieldList(fields) {
  const entries = Object.entries(fields);
  const items = entries.slice(0, maxItems).map((field) => html("li", {}, fieldLine(field)));
  const more = entries.length > maxItems && html("li", {}, `and ${entries.length - maxItems} more`);
  return html("ul", {}, items, more);
}

/** @param {string} hex */
function hexDump(hex) {
  const octets = hex.match(/../g) ?? [];
  const lines = [];
  for (let offset = 0; offset < octets.length; offset += octetsInLine) {
    lines.push(`${offset.toString(16).padStart(4, "0")}  ${octets.slice(offset, offset + octetsInLine).join(" ")}`);
  }
  return lines.join("\n");
}

/** @param {PDU} pdu */
export function showMessage({ kind: _, hex, summary, ...fields }) {
  const decoded = isNested(fields) ? fieldList(fields) : html("p", {}, summary);
  openSheet(
    summary,
    html(
      "div",
      { class: "message" },
      html("div", { id: "fields" }, html("h2", {}, "Fields"), decoded),
      html("div", {}, html("h2", {}, plural(hex.length / 2, "octet")), html("pre", { id: "bytes" }, hexDump(hex))),
    ),
  );
}
