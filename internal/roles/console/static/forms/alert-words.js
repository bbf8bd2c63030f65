// Says what an alert would do, and what it has done.

import { actionButton, html } from "../core/dom.js";
import { lab } from "../core/lab.js";
import { errorLine, noteLine } from "../core/note.js";
import { capitalized, plural, reachWords, when } from "../core/words.js";

/** @param {Warning} warning */
function whereWords(warning) {
  const { shapes, areaGrowth = 0 } = warning;
  const fence = shapes ? `, fenced by ${plural(shapes.length, "shape")} (+${(100 * areaGrowth).toFixed(1)}%)` : "";
  return `To ${reachWords(warning)}${fence}.`;
}

/** @param {Warning} warning */
function timingWords({ effective, recheckSeconds }) {
  const start = effective ? ` From ${when(effective)}.` : "";
  return start + (recheckSeconds ? ` Phones outside recheck every ${recheckSeconds} s.` : "");
}

/** @param {Warning} warning */
function summary(warning) {
  const { alphabet, pages, segments } = warning;
  const text = pages
    ? `${alphabet}, ${plural(pages, "page")}, ${plural(segments, "segment")}`
    : "An alarm without a text";
  return `${text}. ${whereWords(warning)}${timingWords(warning)}`;
}

/** @param {Warning} warning */
function quoted(warning) {
  const language = warning.language ? `, ${warning.language}` : "";
  const heading = `${capitalized(warning.class)} (${warning.messageIdentifier}${language}), until ${when(warning.expires)}`;
  return html("blockquote", {}, html("b", {}, heading), html("p", { class: "body" }, warning.text));
}

/**
 * Says what it would do to the alerts that there are.
 * @param {Preview} preview
 */
function effectLines({ alert, duplicateOf, ends = [], note }) {
  return [
    duplicateOf !== undefined && noteLine(`It is the same as alert ${duplicateOf}, so nothing new would be sent.`),
    ...ends.map((id) => html("p", { class: "doubt" }, `It would ${alert ? "replace" : "cancel"} alert ${id}.`)),
    note && noteLine(note),
  ];
}

/**
 * @param {Preview} preview
 * @param {AlertRequest} asked
 */
export function previewLines(preview, asked) {
  const { refusal, alert } = preview;
  return [refusal && errorLine(refusal), ...effectLines(preview), ...(alert ? alertLines(alert, asked, !refusal) : [])];
}

/**
 * @param {Alert} alert
 * @param {AlertRequest} asked
 * @param {boolean} isSendable
 */
function alertLines({ warnings, notes = [] }, asked, isSendable) {
  const lines = warnings.flatMap((warning) => {
    const isAsTyped = !asked.cap && (warning.text ?? "") === asked.text;
    return [!isAsTyped && quoted(warning), isSendable && html("p", {}, summary(warning))];
  });
  const mayBeOutOfView = asked.cap !== undefined || asked.geojson !== undefined || !isSendable;
  const hasArea = warnings.some((warning) => warning.shapes);
  const look =
    mayBeOutOfView && hasArea && actionButton("look", "draft", { class: "quiet" }, "Show the area on the map");
  const count = warnings.length > 1 && noteLine(`It has ${warnings.length} texts:`);
  return [look, count, ...lines, ...notes.map(noteLine)];
}

/**
 * Says all that the user is to agree to.
 * @param {Preview} preview
 * @param {RANNode[]} nodes
 */
export function questionLines(preview, nodes) {
  const { warnings = [], notes = [] } = preview.alert ?? {};
  const lines = warnings.flatMap((warning) => {
    const period = warning.pages ? ` It repeats every ${warning.periodSeconds} s.` : "";
    return [quoted(warning), html("p", {}, html("b", {}, whereWords(warning)), period, timingWords(warning))];
  });
  return [...lines, networkLine(nodes), ...effectLines(preview), ...notes.map(noteLine)];
}

/** @param {RANNode[]} nodes */
function networkLine(nodes) {
  const maxNamed = 4;
  if (nodes.length === 0) {
    return html("p", { class: "doubt" }, "No node is known. It goes to any that the AMF has, or that joins later.");
  }
  const names = nodes.map(({ name, presence }) => (presence === "away" ? `${name} (away)` : name));
  const list = nodes.length > maxNamed ? "" : `: ${names.join(", ")}`;
  return html("p", {}, `The network has ${plural(nodes.length, "known node")}${list}.`);
}

/**
 * Returns the words of the button that agrees.
 * @param {Preview} preview
 */
export function answerWords({ alert }) {
  const reaches = new Set(alert?.warnings.map(reachWords));
  return reaches.size === 1 ? `Send to ${[...reaches][0]}` : "Send";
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
