// Says what an alert would do, and what it has done.

import { actionButton, html } from "../core/dom.js";
import { lab } from "../core/lab.js";
import { errorLine, noteLine } from "../core/note.js";
import { capitalized, plural, reachWords, when } from "../core/words.js";

/** @param {Warning} warning */
function summary(warning) {
  const { alphabet, pages, segments, shapes, areaGrowth = 0, effective } = warning;
  const text = pages
    ? `${alphabet}, ${plural(pages, "page")}, ${plural(segments, "segment")}`
    : "An alarm without a text";
  const fence = shapes ? `, fenced by ${plural(shapes.length, "shape")} (+${(100 * areaGrowth).toFixed(1)}%)` : "";
  const start = effective ? ` From ${when(effective)}.` : "";
  return `${text}. To ${reachWords(warning)}${fence}.${start}`;
}

/**
 * @param {Preview} preview
 * @param {AlertRequest} asked
 */
export function previewLines({ refusal, alert, duplicateOf, ends = [], note }, asked) {
  return [
    refusal && errorLine(refusal),
    duplicateOf !== undefined && noteLine(`It is the same as alert ${duplicateOf}, so nothing new would be sent.`),
    ...ends.map((id) => html("p", { class: "doubt" }, `It would ${alert ? "replace" : "cancel"} alert ${id}.`)),
    note && noteLine(note),
    ...(alert ? alertLines(alert, asked, !refusal) : []),
  ];
}

/**
 * @param {Alert} alert
 * @param {AlertRequest} asked
 * @param {boolean} isSendable
 */
function alertLines({ warnings, notes = [] }, asked, isSendable) {
  const lines = warnings.flatMap((warning) => {
    const language = warning.language ? `, ${warning.language}` : "";
    const heading = `${capitalized(warning.class)} (${warning.messageIdentifier}${language}), until ${when(warning.expires)}`;
    const isAsTyped = !asked.cap && (warning.text ?? "") === asked.text;
    const quoted = html("blockquote", {}, html("b", {}, heading), html("p", { class: "body" }, warning.text));
    return [!isAsTyped && quoted, isSendable && html("p", {}, summary(warning))];
  });
  const mayBeOutOfView = asked.cap !== undefined || asked.geojson !== undefined || !isSendable;
  const hasArea = warnings.some((warning) => warning.shapes);
  const look =
    mayBeOutOfView && hasArea && actionButton("look", "draft", { class: "quiet" }, "Show the area on the map");
  const count = warnings.length > 1 && noteLine(`It has ${warnings.length} texts:`);
  return [look, count, ...lines, ...notes.map(noteLine)];
}

/**
 * These lines stay on the page, so they are in the past tense. The alert's card has its present state.
 * @param {SendResult} result
 */
export function sentLines({ alert, duplicate = false, ended = [], note }) {
  const endedLines = ended.map(({ id, state, problems }) =>
    problems
      ? errorLine(`Alert ${id} was ${state}, but not every node has confirmed that.`)
      : noteLine(`Alert ${id} was ${state}.`),
  );
  return [alert && alertLine(alert, duplicate), ...endedLines, note && noteLine(note)];
}

/**
 * @param {Alert} alert
 * @param {boolean} isDuplicate
 */
function alertLine({ id, state, warnings, problems }, isDuplicate) {
  if (problems) {
    return errorLine(`Alert ${id} was stored, but not all went well. Its card says what.`);
  }
  const statuses = warnings.flatMap((warning) => Object.values(warning.nodes));
  const accepted = "accepted, cells not reported";

  let words = "went on the air";
  if (isDuplicate) {
    words = "was the same, so nothing new was sent";
  } else if (state !== "live") {
    words = `was ${state}`;
  } else if (statuses.some((status) => status.state === accepted)) {
    words = `was ${accepted}`;
  } else if (statuses.some((status) => status.waitingCells)) {
    words = "was sent, and had to wait for a beam in some cells";
  } else if (lab.state.demo?.speed === 0) {
    words = "was given to the cells while time was paused";
  }
  return noteLine(`Alert ${id} ${words}.`);
}
