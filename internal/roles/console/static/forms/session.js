// The form that starts an MBS session, or changes the area of one.

import { call } from "../core/api.js";
import { byID, input } from "../core/dom.js";
import { lab, onNewRun, sessionFeed } from "../core/lab.js";
import { errorLine, Note, noteLine } from "../core/note.js";
import { serviceOf } from "../core/words.js";
import { sessionPlaces } from "./places.js";
import { onSubmit, readShapes, whenSettled } from "./requests.js";

const updatePreview = whenSettled(showPreview);
const preview = new Note("session-preview", updatePreview);
export const sessionOutcome = new Note("session-outcome");

/** @type {Session | null} The one that the form is to change. */
let changing = null;
let hasTypedID = false;

/** @param {string} context */
export const sessionPath = (context) => `console/sessions/${encodeURIComponent(context)}`;

/** @param {Session | null} session It is null for a new one. */
export function editSession(session) {
  setChanging(session);
  sessionPlaces.fill(session ?? { shapes: [], cells: [], tais: [] });
}

/** @param {Session | null} session */
function setChanging(session) {
  changing = session;
  hasTypedID = false;
  input("session-id").readOnly = session !== null;
  byID("session-send").textContent = session ? "Change session" : "Start session";
  byID("session-keep").hidden = !session;
  suggestID();
}

function suggestID() {
  if (hasTypedID || (!changing && input("session-id") === document.activeElement)) {
    return;
  }
  const used = new Set(lab.sessionList.sessions.map(({ service }) => Number.parseInt(service, 16)));
  let free = 1;
  while (used.has(free)) {
    free++;
  }
  input("session-id").value = changing?.service ?? free.toString(16).padStart(6, "0");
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
  const done = changing ? "changed" : "started";
  const { places } = sessionPlaces;
  sessionOutcome.say("Sending…");
  try {
    /** @type {SessionResult} */
    const result = changing
      ? await call("PUT", sessionPath(changing.context), places)
      : await call("POST", "console/sessions", { session: input("session-id").value.trim(), ...places });
    await sessionFeed.refresh();
    if (JSON.stringify(sessionPlaces.places) === JSON.stringify(places)) {
      editSession(null);
    }
    showSessionResult(result, done);
  } catch (error) {
    preview.say();
    sessionOutcome.fail(error);
    if (lab.sessionList.unavailable) {
      sessionOutcome.until(() => sessionFeed.isFresh && !lab.sessionList.unavailable);
    }
  }
}

/** A session that has ended cannot be changed. Its places stay in the form, for a new one. */
function forgetEndedSession() {
  const { sessions, unavailable } = lab.sessionList;
  if (
    changing &&
    sessionFeed.isFresh &&
    !unavailable &&
    !sessions.some(({ context }) => context === changing?.context)
  ) {
    setChanging(null);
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
  hasTypedID = true;
});
byID("session-keep").addEventListener("click", () => {
  byID("session-send").focus();
  editSession(null);
});
sessionFeed.watch(forgetEndedSession);
sessionFeed.watch(suggestID);
// After a restart, the same id may be another session's.
onNewRun(() => (changing ? editSession(null) : onEdit()));
