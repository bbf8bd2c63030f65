// The frame strip. It is as long as the longest period in the cell, so that everything
// that repeats stays in its place. What was sent in the last SFN cycle is folded onto it.

import { html, svg } from "../core/dom.js";

const sfnCycle = 1024;
const leastFrames = 32;

/**
 * Returns the length of the strip, in frames.
 * @param {Inspection} cell
 */
function framesOf({ rows, slotsInFrame, pagingCycle = 0 }) {
  const periods = rows.map(({ windows }) => (windows?.period ?? 0) / slotsInFrame);
  return Math.max(leastFrames, pagingCycle, ...periods);
}

/**
 * Returns the first slot of each of a row's windows.
 * @param {InspectorRow["windows"]} windows
 * @param {number} slots In the strip.
 */
function windowStarts(windows, slots) {
  if (!windows) {
    return [];
  }
  const periods = Array.from({ length: slots / windows.period }, (_, i) => i * windows.period);
  return periods.flatMap((period) => windows.starts.map((start) => period + start));
}

/**
 * @param {Inspection} cell
 * @param {InspectorRow} row
 */
export function strip(cell, row) {
  const slots = framesOf(cell) * cell.slotsInFrame;
  const cycle = sfnCycle * cell.slotsInFrame;
  const length = row.windows?.length ?? 0;
  const boxes = windowStarts(row.windows, slots).map((x) => `M${x} 1h${length}v8h${-length}z`);

  // Of the transmissions that fall on one place, the newest comes last, and stays.
  const newest = new Map(row.marks?.map((mark) => [(cell.now - mark.age + cycle) % slots, mark]));
  const marks = [...newest]
    .sort(([a], [b]) => a - b)
    .map(([slot, { age, message }]) => {
      const x = slot + Math.max(1, length) / 2;
      const place = { d: `M${x} 2.5v5`, "data-action": "show", "data-value": message, "data-slot": slot };
      return svg(
        "path",
        { ...place, class: age < slots ? "sent" : "sent earlier" },
        svg("title", {}, cell.messages?.[message].summary),
      );
    });

  const frame = { class: "strip", viewBox: `0 0 ${slots} 10`, preserveAspectRatio: "none", "aria-hidden": "true" };
  return svg("svg", frame, svg("path", { class: "windows", d: boxes.join("") }), marks);
}

/** @param {Inspection} cell */
export const stripKey = (cell) =>
  `The strip is the SFN modulo ${framesOf(cell)}. Outlines are SI windows and paging occasions. ` +
  "Marks are messages of the last 10 s; click one.";

/** @param {Inspection} cell */
export function axis(cell) {
  const ticks = 4;
  const frames = framesOf(cell);
  const labels = Array.from({ length: ticks }, (_, i) => (i === 0 ? "SFN 0" : String((i * frames) / ticks)));
  return html(
    "div",
    { class: "axis" },
    labels.map((label) => html("span", {}, label)),
  );
}
