// The cards of the MBS sessions.

import { call } from "../core/api.js";
import { actionButton, byID, html, onAction } from "../core/dom.js";
import { lab, sessionFeed } from "../core/lab.js";
import { patch } from "../core/patch.js";
import { plural } from "../core/words.js";
import { sessionPlaces } from "../forms/places.js";
import { beginChange, sessionPath, showSessionResult } from "../forms/session.js";
import { changeKey, possibleChanges } from "../forms/session-change.js";
import { lookAt } from "../map/map.js";
import { CardRequests, card, chip, emptyLine, unknownChip } from "./cards.js";

const list = byID("sessions");
const requests = new CardRequests(showSessions);

/** @param {SessionLocation} location */
function areaWords({ shapes, cells, tais }) {
  const named = [...cells.map((cell) => `cell ${cell}`), ...tais.map((tai) => `tracking area ${tai}`)];
  const reach = named.join(", ") || "all cells";
  return shapes.length > 0 ? `${plural(shapes.length, "intended area")}, in ${reach}` : `The whole of ${reach}`;
}

/** @param {string} service */
function airChips(service) {
  const lastWanted = 0xff; // as in phone.go
  const cells = lab.state.sessionCells[service] ?? 0;
  const receivers = (lab.state.phones ?? []).filter((phone) => phone.sessions?.includes(service));
  const isWanted = Number.parseInt(service, 16) <= lastWanted;
  return [
    cells > 0
      ? chip("session", `on air in ${plural(cells, "cell")} here`)
      : chip("doubt", "in no cell here at present"),
    chip(
      "off",
      isWanted ? `received by ${plural(receivers.length, "phone")}` : "the phones here want only 000001 to 0000ff",
    ),
  ];
}

/**
 * @param {Session} session
 * @param {SessionLocation} location
 */
function locationLine(session, location) {
  const name = location.areaSessionId === undefined ? "" : `Location ${location.areaSessionId}: `;
  const label = { "aria-label": `${name}Change session ${session.service}` };
  return html(
    "div",
    { class: "line location" },
    html("p", { class: "small" }, name && html("b", {}, name), areaWords(location)),
    session.state === "running" && actionButton("change", changeKey({ session, location }), label, "Change"),
  );
}

/** @param {Session} session */
function sessionCard(session) {
  const { service, context, state, nodes, shapes, locations } = session;
  /**
   * @param {string} action
   * @param {string} words
   */
  const button = (action, words) =>
    actionButton(action, context, { "aria-label": `${words}: session ${service}` }, words);
  // The gateway may not know that a gNB has satellites, which takes a session whether or not a beam is over its area.
  const states = [
    ...nodes.map(({ node, state, notYetStopped }) =>
      state === "on air"
        ? chip("session", `${node}: set up`)
        : chip("doubt", `${node}: ${state}${notYetStopped ? ", not yet stopped" : ""}`),
    ),
    nodes.length === 0 && chip("doubt", "set up nowhere"),
    ...(lab.state.hasAir ? airChips(service) : []),
  ];
  return card(
    `session-${context}`,
    "mbs",
    html(
      "div",
      { class: "head" },
      html("b", {}, `MBS ${service}`),
      html("span", { class: "small" }, sessionFeed.isFresh ? state : "unknown"),
      shapes.length > 0 && button("look", "Map"),
      button("stop", "Stop"),
    ),
    locations.map((location) => locationLine(session, location)),
    html("p", {}, sessionFeed.isFresh ? states : unknownChip()),
    requests.line(context),
  );
}

function showSessions() {
  const { sessions, unavailable } = lab.sessionList;
  const none = unavailable ? `The sessions cannot be listed: ${unavailable}` : "None yet.";
  patch(list, sessions.length > 0 ? sessions.map(sessionCard) : sessionFeed.isFresh && emptyLine(none));
  patch(byID("session-count"), sessions.length > 0 && String(sessions.length));
}

/** @param {string} context */
const sessionOf = (context) => lab.sessionList.sessions.find((session) => session.context === context);

onAction(list, "look", (context) => lookAt(sessionOf(context)?.shapes ?? []));

onAction(list, "change", (key) => {
  const change = possibleChanges().find((change) => changeKey(change) === key);
  if (change) {
    beginChange(change);
    sessionPlaces.area.focus();
  }
});

/** @param {string} context */
async function stop(context) {
  /** @type {SessionResult} */
  const result = await call("DELETE", sessionPath(context));
  await sessionFeed.refresh();
  showSessionResult(result, "stopped");
}

onAction(list, "stop", (context) => requests.run(context, () => stop(context)));

sessionFeed.watch(showSessions);
