// What the inspector shows of a cell: its SI-SchedulingInfo beside the frame strip, and its MBS areas.

import { html } from "../core/dom.js";
import { plural, serviceOf } from "../core/words.js";
import { axis, strip } from "./strip.js";

/** @param {Inspection} cell */
export function facts({ rows, tacs, windowLength, pwsValidityTime, earlierValidityTime, pagingCycle }) {
  const hasWarning = rows.some((row) => row.betweenBroadcasts);
  const absent = earlierValidityTime && hasWarning ? `${earlierValidityTime} in a broadcast` : "absent";
  const pairs = [
    ["TAC", tacs?.join(", ") || "none"],
    ["si-WindowLength", windowLength ? plural(windowLength, "slot") : "absent"],
    ["Paging cycle", pagingCycle ? plural(pagingCycle, "frame") : "not in SIB1"],
    ["pwsValidityTime", pwsValidityTime ?? absent],
  ];
  return html(
    "p",
    { id: "facts" },
    pairs.map(([name, value]) => html("span", {}, `${name} `, html("b", {}, value))),
  );
}

/**
 * @param {Inspection} cell
 * @param {InspectorRow} row
 */
function periodWords({ slotsInFrame }, row) {
  if (row.betweenBroadcasts) {
    return "between broadcasts";
  }
  if (isUnlisted(row)) {
    return "not listed";
  }
  if (row.notBroadcasting) {
    return "on demand";
  }
  return row.windows ? plural(row.windows.period / slotsInFrame, "frame") : "";
}

/** @param {InspectorRow} row */
function isUnlisted({ name, sibs, earlier }) {
  const isInSIMessage = name.startsWith("SIB") && name !== "SIB1";
  return isInSIMessage && (earlier || !sibs);
}

/** @param {InspectorRow} row */
function tagWords({ sibs, earlier, betweenBroadcasts }) {
  const tags = (sibs ?? []).map(({ valueTag }) => valueTag ?? "none").join(", ");
  return earlier && !betweenBroadcasts ? "" : tags;
}

/**
 * @param {Inspection} cell
 * @param {InspectorRow} row
 */
function scheduleRow(cell, row) {
  const name = row.sibs?.map(({ type }) => type).join(" + ") ?? row.name;
  const opener = { type: "button", "data-action": "show", "data-value": row.latest, title: "Show the latest" };
  return html(
    "tr",
    { id: `row-${row.name.replace(" ", "-")}`, class: row.topic },
    html("th", { scope: "row" }, row.latest === undefined ? name : html("button", opener, name)),
    html("td", { class: "tag" }, tagWords(row)),
    html("td", {}, periodWords(cell, row)),
    html("td", {}, strip(cell, row)),
  );
}

/** @param {(string | Node)[]} names */
const heading = (names) =>
  html(
    "thead",
    {},
    html(
      "tr",
      {},
      names.map((name) => html("th", { scope: "col" }, name)),
    ),
  );

/** @param {InspectorRow} row */
const isRareAndQuiet = (row) => row.name === "MCCH notice" && !row.marks;

/** @param {Inspection} cell */
export function scheduleTable(cell) {
  const rows = cell.rows.filter((row) => !isRareAndQuiet(row)).map((row) => scheduleRow(cell, row));
  return html(
    "table",
    { id: "schedule" },
    heading(["Message", "valueTag", "Period", axis(cell)]),
    html("tbody", {}, rows),
  );
}

/** @param {Inspection} cell */
export function mappingTable({ areas, wholeCell }) {
  /**
   * @param {string} id
   * @param {string} words
   * @param {string[] | null} sessions
   */
  const row = (id, words, sessions) =>
    html(
      "tr",
      { class: "mbs" },
      html("th", { scope: "row" }, id),
      html("td", {}, sessions?.map(serviceOf).join(", ") ?? "none"),
      html("td", {}, words),
    );
  const rows = (areas ?? []).map(({ id = 0, words, sessions }) => row(`Area ${id}`, words, sessions));
  if (wholeCell) {
    rows.push(row("No area", "the whole cell", wholeCell));
  }
  return (
    rows.length > 0 &&
    html("table", { id: "mapping" }, heading(["SIB27", "Sessions", "Shape"]), html("tbody", {}, rows))
  );
}
