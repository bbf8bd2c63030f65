// The form for a new alert.

import { call } from "../core/api.js";
import { byID, elementOf, html, input, isSecondClick, onAction } from "../core/dom.js";
import { alertFeed, isStanding, lab, onNewRun } from "../core/lab.js";
import { Note } from "../core/note.js";
import { patch } from "../core/patch.js";
import { capitalized } from "../core/words.js";
import { lookAt } from "../map/map.js";
import { previewLines, sentLines } from "./alert-words.js";
import { Attachment } from "./attachment.js";
import { alertPlaces, noFields } from "./places.js";
import { askToSend } from "./question.js";
import { once, onSubmit, readShapes, whenSettled } from "./requests.js";

const type = elementOf("type", HTMLSelectElement);
const text = elementOf("text", HTMLTextAreaElement);
const updatePreview = whenSettled(showPreview);
const preview = new Note("preview", updatePreview);
export const alertOutcome = new Note("outcome");

/** @type {Attachment<string>} A CAP document, in base64. */
export const capFile = new Attachment("cap-file", input("file"), onCAPChange);

/** @type {{type: string, text: string} | null} What was typed before a CAP document came, and would override it. */
let setAside = null;

function onCAPChange() {
  const hasCAP = capFile.content !== undefined;
  if (hasCAP) {
    setAside ??= { type: type.value, text: text.value };
    type.value = "";
    text.value = "";
  } else if (setAside) {
    type.value = setAside.type;
    text.value = setAside.text;
    setAside = null;
  }

  input("replay").checked = false;
  input("pick").value = "";
  byID("cap-options").hidden = !hasCAP;
  byID("text-hint").textContent = hasCAP ? "only to replace the document's" : "";
  showTypes();
  onEdit();
}

function showTypes() {
  const groups = [...Map.groupBy(lab.state.typeMenu, ({ group }) => group)];
  /** @param {AlertType} type */
  const option = ({ name, words, messageIdentifier }) =>
    html("option", { value: name }, `${capitalized(words)} (${messageIdentifier})`);
  patch(
    type,
    html("option", { value: "" }, capFile.content ? "As in the document" : "Choose…"),
    groups.map(([label, types]) => html("optgroup", { label }, types.map(option))),
  );
}

/** @param {string} id */
const optionalNumber = (id) => (input(id).value === "" ? undefined : input(id).valueAsNumber);

/** Returns the parts of the request that say where. */
const where = () => ({ ...alertPlaces.places, everywhere: input("everywhere").checked });

/** @returns {AlertRequest} */
function request() {
  const cap = capFile.content && {
    cap: capFile.content,
    replay: input("replay").checked,
    pick: input("pick").value.trim(),
  };
  return {
    type: type.value,
    text: text.value,
    language: input("language").value,
    periodSeconds: Number(input("period").value),
    durationSeconds: 60 * Number(input("duration").value),
    recheckSeconds: optionalNumber("recheck"),
    maxWaitSeconds: optionalNumber("max-wait"),
    ...where(),
    ...cap,
  };
}

/**
 * A form that has just been emptied keeps its type, and is not to be told what it lacks.
 * @param {AlertRequest} asked
 * @param {Shape[]} shapes
 */
function isBegun({ cap, type, text, everywhere }, shapes) {
  const hasContent = text !== "" || shapes.length > 0 || everywhere;
  return cap !== undefined || (type !== "" && hasContent);
}

/** @param {() => boolean} isCurrent */
async function showPreview(isCurrent) {
  const asked = request();
  try {
    const { shapes } = await readShapes(asked);
    /** @type {Preview} */
    const answer = isBegun(asked, shapes) ? await call("POST", "console/previews", asked) : {};
    if (isCurrent()) {
      alertPlaces.setDraft(answer.alert?.warnings.flatMap((warning) => warning.shapes ?? []) ?? shapes);
      preview.say(previewLines(answer, asked));
    }
  } catch (error) {
    if (isCurrent()) {
      alertPlaces.setDraft([]);
      preview.fail(error);
    }
  }
}

/** What is set in the folded part must not go unseen. */
function showFolded() {
  const changed = [...byID("more").querySelectorAll("input")].filter((field) => field.value !== field.defaultValue);
  byID("folded").textContent = changed.length > 0 ? `(${changed.length} set)` : "";
}

function onEdit() {
  showFolded();
  alertOutcome.say();
  updatePreview();
}

/**
 * Outside the demo it asks first, as real phones may ring.
 * @param {AlertRequest} asked
 * @param {() => void} [onAccepted]
 */
async function send(asked, onAccepted) {
  try {
    if (!lab.state.demo && !(await askToSend(asked))) {
      alertOutcome.say("Nothing was sent.");
      return;
    }
    alertOutcome.say("Sending…");
    /** @type {SendResult} */
    const result = await call("POST", "api/v1/alerts", asked);
    onAccepted?.();
    await alertFeed.refresh();
    alertOutcome.say(sentLines(result));
    clearWhenMended(result);
  } catch (error) {
    preview.say();
    alertOutcome.fail(error);
  }
}

/** @param {SendResult} result */
function clearWhenMended({ alert, ended = [] }) {
  const troubled = [alert, ...ended].filter((alert) => alert?.problems).map((alert) => alert?.id);
  if (troubled.length > 0) {
    alertOutcome.until(() => !lab.alerts.some(({ id, problems }) => problems && troubled.includes(id)));
  }
}

/** Sends the form, and empties it of all that the next alert must not inherit. What was typed meanwhile stays. */
function sendForm() {
  const asked = request();
  const sentWhere = JSON.stringify(where());
  return send(asked, () => {
    if (JSON.stringify(where()) === sentWhere) {
      input("everywhere").checked = false;
      input("recheck").value = "";
      input("max-wait").value = "";
      alertPlaces.fill(noFields);
    }
    if (text.value === asked.text) {
      text.value = "";
      input("language").value = "";
    }
    if (capFile.content === asked.cap) {
      capFile.remove();
    }
    onEdit();
  });
}

/** The preview names the alerts that this one would repeat or end, so it is made anew when those change. */
let standingIDs = "";
alertFeed.watch(() => {
  const before = standingIDs;
  standingIDs = String(lab.alerts.filter(isStanding).map(({ id }) => id));
  if (standingIDs !== before) {
    updatePreview();
  }
});

alertPlaces.onChange = onEdit;
byID("form").addEventListener("input", onEdit);
onSubmit(byID("form"), byID("send"), sendForm);
// The browser cannot point at a wrong field that is folded away.
byID("more").addEventListener("invalid", () => byID("more").setAttribute("open", ""), { capture: true });
byID("example").addEventListener("click", (event) => {
  if (!isSecondClick(event)) {
    once(byID("example"), () => send(lab.state.example));
  }
});
onAction(byID("preview"), "look", () => lookAt(alertPlaces.draft));

onNewRun(() => {
  showTypes();
  onEdit();
  byID("example").hidden = !lab.state.demo;
  byID("send").textContent = lab.state.demo ? "Send alert" : "Send alert…";
  byID("example").title = lab.state.example.text ?? "";
});
