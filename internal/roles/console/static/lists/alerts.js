// The cards of the alerts that have been sent.

import { ConnectionError, call } from "../core/api.js";
import { actionButton, byID, html, onAction } from "../core/dom.js";
import { alertFeed, isStanding, lab, maxOpenAlerts } from "../core/lab.js";
import { errorLine, noteLine } from "../core/note.js";
import { patch } from "../core/patch.js";
import { openSheet } from "../core/sheet.js";
import { capitalized, cellName, keyWords, plural, timeOfDay } from "../core/words.js";
import { lookAt } from "../map/map.js";
import { arrivalWords, lifeWords } from "./alert-times.js";
import { CardRequests, card, chip, emptyLine, unknownChip } from "./cards.js";

const list = byID("alerts");
const maxNamedCells = 6;
const maxProblems = 3;
const maxWarnings = 2;
const requests = new CardRequests(showAlerts);

/** @type {Record<string, string>} Any other state is one to look into. */
const tints = { "on air": "on", stopped: "off" };

/**
 * @param {string} state
 * @param {(CGI & {broadcasts?: number})[]} cells
 */
function cellChips(state, cells = []) {
  const tint = tints[state] ?? "doubt";
  if (cells.length > maxNamedCells) {
    return [chip(tint, `${plural(cells.length, "cell")} ${state}`)];
  }
  return cells.map((cell) => {
    const count = cell.broadcasts ? ` after ${plural(cell.broadcasts, "broadcast")}` : "";
    return chip(tint, `cell ${cellName(cell)} ${state}${count}`);
  });
}

/** @param {[string, NodeStatus]} entry */
function nodeLines([node, status]) {
  return html(
    "div",
    { class: "node" },
    html("p", { class: "small" }, `${node}: `, html("b", { class: tints[status.state] ?? "doubt" }, status.state)),
    cellChips(status.state, status.cells),
    cellChips("waiting for a beam", status.waitingCells),
    cellChips("displaced", status.displacedCells),
    cellChips("not broadcasting", status.missingCells),
    status.widened && errorLine(`It reaches further than asked through ${node}: ${status.widened}`),
  );
}

/**
 * @param {Warning} warning
 * @param {Alert} alert
 */
function warningLines(warning, alert) {
  const { text, nodes } = warning;
  const arrival = arrivalWords(warning, alert);
  return html(
    "div",
    { class: "warning" },
    html("p", { class: "body", title: text }, text),
    arrival && html("p", { class: "arrival" }, arrival),
    html("p", { class: "small" }, keyWords(warning), warning.language && ` · ${warning.language}`),
    html("p", { class: "small times" }, lifeWords(warning, alert)),
    alertFeed.isFresh && Object.entries(nodes).map(nodeLines),
  );
}

/**
 * A card has room for only so much.
 * @param {Alert} alert
 */
function wholeButton({ id, warnings, notes = [], problems = [] }) {
  const longText = 120;
  const parts = [
    warnings.length > maxWarnings && `all ${warnings.length} texts`,
    problems.length > maxProblems && `all ${problems.length} problems`,
    notes.length > 0 && plural(notes.length, "note"),
  ].filter(Boolean);
  const hasMore = parts.length > 0 || warnings.some(({ text = "" }) => text.length > longText);
  return hasMore && actionButton("whole", id, { class: "quiet" }, `Show ${parts.join(", ") || "the whole text"}`);
}

/** @param {Alert} alert */
function alertCard(alert) {
  const { id, warnings, problems = [] } = alert;
  const isInDoubt = !alertFeed.isFresh && (isStanding(alert) || problems.length > 0);
  const state = isInDoubt ? "unknown" : alert.state;
  const hasArea = isStanding(alert) && warnings.some((warning) => warning.shapes);
  const head = html(
    "div",
    { class: "head" },
    html("b", {}, capitalized(warnings[0].class)),
    html("span", { class: "small" }, `#${id} ${state}`),
    hasArea && actionButton("look", id, { "aria-label": `Show the area of alert ${id}` }, "Map"),
    isStanding(alert) && actionButton("cancel", id, { "aria-label": `Cancel alert ${id}` }, "Cancel"),
  );
  return card(
    `alert-${id}`,
    `alert ${state}`,
    head,
    requests.line(String(id)),
    warnings.slice(0, maxWarnings).map((warning) => warningLines(warning, alert)),
    isInDoubt ? unknownChip() : problems.slice(0, maxProblems).map(errorLine),
    wholeButton(alert),
  );
}

function countWords() {
  const standing = lab.alerts.filter(isStanding);
  if (!alertFeed.isFresh || standing.length === 0) {
    return "";
  }
  if (lab.alerts.length >= maxOpenAlerts) {
    return `the newest ${maxOpenAlerts} that are open`;
  }
  const byState = [...Map.groupBy(standing, ({ state }) => state)];
  return byState.map(([state, alerts]) => `${alerts.length} ${state}`).join(", ");
}

function showAlerts() {
  const { isFresh, error } = alertFeed;
  const isRefused = !isFresh && !(error instanceof ConnectionError);
  const isEmpty = isFresh && lab.alerts.length === 0;
  patch(
    list,
    isRefused && html("li", {}, errorLine(error)),
    isEmpty && emptyLine("None yet."),
    lab.alerts.map(alertCard),
  );
  patch(byID("alert-count"), countWords());
}

/** @param {string} id */
async function cancel(id) {
  /** @type {Alert} */
  const alert = await call("DELETE", `api/v1/alerts/${id}`);
  if (!alert.problems) {
    lab.cancelled.push(alert);
  }
  await alertFeed.refresh();
}

/** @param {string} id */
const alertOf = (id) => lab.alerts.find((alert) => alert.id === Number(id));

onAction(list, "cancel", (id) => requests.run(id, () => cancel(id)));
onAction(list, "look", (id) => lookAt(alertOf(id)?.warnings.flatMap((warning) => warning.shapes ?? []) ?? []));
onAction(list, "whole", (id) => {
  const alert = alertOf(id);
  if (alert) {
    const notes = (alert.notes ?? []).map(noteLine);
    const warnings = alert.warnings.map((warning) => warningLines(warning, alert));
    openSheet(
      `Alert ${id}, as it was at ${timeOfDay(lab.state.time)}`,
      warnings,
      alert.problems?.map(errorLine),
      notes,
    );
  }
});

alertFeed.watch(showAlerts);
