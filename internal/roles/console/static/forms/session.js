// The form that starts an MBS session, or changes the area of one.

import { call } from "../core/api.js";
import { byID, input } from "../core/dom.js";
import { lab, onNewRun, sessionFeed } from "../core/lab.js";
import { errorLine, Note, noteLine } from "../core/note.js";
import { serviceOf } from "../core/words.js";
import { noFields, sessionPlaces } from "./places.js";
import { onSubmit, readShapes, whenSettled } from "./requests.js";
import { changeKey, fieldsOf, possibleChanges, updateOf } from "./session-change.js";

const updatePreview = whenSettled(showPreview);
const preview = new Note("session-preview", updatePreview);
export const sessionOutcome = new Note("session-outcome");

/** @typedef {import("./session-change.js").Change} Change */

/** @type {Change | null} It is null while the form is for a new session. */
let changing = null;
/** The id that the user has given the new session. */
let typedID = "";
/** @type {Map<string, import("./places.js").PlaceFields>} What the form had when it was turned to something else. */
const setAside = new Map();

/** @param {Change | null} change */
const keyOf = (change) => (change ? changeKey(change) : "new");

/** @param {Change | null} change */
const firstFields = (change) => (change ? fieldsOf(change) : noFields);

/** @param {string} context */
export const sessionPath = (context) => `console/sessions/${encodeURIComponent(context)}`;

/**
 * Turns the form to a location of a session. What has been typed is kept for when it turns back.
 * @param {Change} change
 */
export function beginChange(change) {
  const { fields } = sessionPlaces;
  if (JSON.stringify(fields) !== JSON.stringify(firstFields(changing))) {
    setAside.set(keyOf(changing), fields);
  }
  turnTo(change);
}

/** @param {Change | null} change */
function turnTo(change, fields = setAside.get(keyOf(change)) ?? firstFields(change)) {
  changing = change;
  setAside.delete(keyOf(change));
  const id = change?.location.areaSessionId;
  input("session-id").readOnly = change !== null;
  input("session-id").value = change?.session.service ?? typedID;
  byID("session-send").textContent = change
    ? `Change ${id === undefined ? "session" : `location ${id}`}`
    : "Start session";
  byID("session-keep").hidden = !change;
  suggestID();
  sessionPlaces.fill(fields);
}

function suggestID() {
  if (changing || typedID || input("session-id") === document.activeElement) {
    return;
  }
  const used = new Set(lab.sessionList.sessions.map(({ service }) => Number.parseInt(service, 16)));
  let free = 1;
  while (used.has(free)) {
    free++;
  }
  input("session-id").value = free.toString(16).padStart(6, "0");
}

/** @param {() => boolean} isCurrent */
async function showPreview(isCurrent) {
  const [read] = await Promise.allSettled([readShapes(sessionPlaces.places)]);
  if (!isCurrent()) {
    return;
  }
  if (read.status === "rejected") {
    sessionPlaces.setDraft([]);
    preview.fail(read.reason);
    return;
  }
  sessionPlaces.setDraft(read.value.shapes);
  preview.say(read.value.notes.map(noteLine));
}

/**
 * @param {SessionResult} result
 * @param {string} done Such as "started".
 */
export function showSessionResult({ session, complete, notes, problems }, done) {
  const words = `Session ${serviceOf(session)} was ${done}`;
  const heading = complete ? noteLine(`${words}.`) : errorLine(`${words}, but not at every node.`);
  sessionOutcome.say(heading, problems.map(errorLine), notes.map(noteLine));
}

/** Sends the form and empties it, unless its places have been changed meanwhile. */
async function submit() {
  const change = changing;
  const { places } = sessionPlaces;
  sessionOutcome.say("Sending…");
  try {
    /** @type {SessionResult} */
    const result = change
      ? await call("PUT", sessionPath(change.session.context), updateOf(change, places))
      : await call("POST", "console/sessions", { session: input("session-id").value.trim(), ...places });
    await sessionFeed.refresh();
    if (!change) {
      typedID = "";
    }
    if (changing !== change) {
      setAside.delete(keyOf(change));
    } else if (JSON.stringify(sessionPlaces.places) === JSON.stringify(places)) {
      turnTo(null);
    }
    showSessionResult(result, change ? "changed" : "started");
  } catch (error) {
    preview.say();
    sessionOutcome.fail(error);
    if (lab.sessionList.unavailable) {
      sessionOutcome.until(() => sessionFeed.isFresh && !lab.sessionList.unavailable);
    }
  }
}

/** A session that has ended cannot be changed. Its places stay in the form for a new one, unless that has a draft. */
function forgetEndedSession() {
  if (!sessionFeed.isFresh || lab.sessionList.unavailable) {
    return;
  }
  const keys = new Set([null, ...possibleChanges()].map(keyOf));
  for (const key of [...setAside.keys()].filter((key) => !keys.has(key))) {
    setAside.delete(key);
  }
  if (!keys.has(keyOf(changing))) {
    turnTo(null, setAside.get(keyOf(null)) ?? sessionPlaces.fields);
  }
}

function onEdit() {
  sessionOutcome.say();
  updatePreview();
}

sessionPlaces.onChange = onEdit;
byID("session-form").addEventListener("input", onEdit);
onSubmit(byID("session-form"), byID("session-send"), submit);
input("session-id").addEventListener("input", () => {
  typedID = input("session-id").value;
});
byID("session-keep").addEventListener("click", () => {
  byID("session-send").focus();
  turnTo(null);
});
sessionFeed.watch(forgetEndedSession);
sessionFeed.watch(suggestID);
// After a restart, the same id may be another session's.
onNewRun(() => (changing ? turnTo(null) : onEdit()));
