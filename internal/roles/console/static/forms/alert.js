// The form for a new alert.

import { call } from "../core/api.js";
import { byID, elementOf, html, input, onAction } from "../core/dom.js";
import { alertFeed, lab, onNewRun } from "../core/lab.js";
import { Note } from "../core/note.js";
import { patch } from "../core/patch.js";
import { capitalized } from "../core/words.js";
import { lookAt } from "../map/map.js";
import { dryRunLines, sentLines } from "./alert-words.js";
import { Attachment } from "./attachment.js";
import { alertPlaces } from "./places.js";
import { once, readShapes, whenSettled } from "./requests.js";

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
  }
  const typed = (!hasCAP && setAside) || { type: "", text: "" };
  type.value = typed.type;
  text.value = typed.text;
  setAside = hasCAP ? setAside : null;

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

/** @param {() => boolean} isCurrent */
async function showPreview(isCurrent) {
  const asked = request();
  /** @type {Shape[]} */
  let shapes = [];
  try {
    shapes = (await readShapes(asked)).shapes;
    /** @type {SendResult} */
    const { alert } =
      asked.cap || (asked.type && (asked.text || shapes.length > 0 || asked.everywhere))
        ? await call("POST", "api/v1/alerts?dryRun=true", asked)
        : {};
    if (isCurrent()) {
      alertPlaces.setDraft(alert ? alert.warnings.flatMap((warning) => warning.shapes ?? []) : shapes);
      preview.say(alert && dryRunLines(alert, asked));
    }
  } catch (error) {
    if (isCurrent()) {
      alertPlaces.setDraft(shapes);
      preview.fail(error);
    }
  }
}

function onEdit() {
  alertOutcome.say();
  updatePreview();
}

/**
 * @param {AlertRequest} asked
 * @param {() => void} [onAccepted]
 */
async function send(asked, onAccepted) {
  alertOutcome.say("Sending…");
  try {
    /** @type {SendResult} */
    const result = await call("POST", "api/v1/alerts", asked);
    onAccepted?.();
    alertOutcome.say(sentLines(result));
  } catch (error) {
    preview.say();
    alertOutcome.fail(error);
  }
  alertFeed.refresh();
}

/** Sends the form, and empties it of all that the next alert must not inherit. What was typed meanwhile stays. */
function sendForm() {
  const asked = request();
  const sentWhere = JSON.stringify(where());
  return send(asked, () => {
    if (JSON.stringify(where()) === sentWhere) {
      input("everywhere").checked = false;
      alertPlaces.clear();
    }
    if (text.value === asked.text) {
      text.value = "";
      input("language").value = "";
    }
    if (capFile.content === asked.cap) {
      capFile.remove();
    }
    updatePreview();
  });
}

alertPlaces.onChange = onEdit;
byID("form").addEventListener("input", onEdit);
byID("form").addEventListener("submit", (event) => {
  event.preventDefault();
  once(byID("send"), sendForm);
});
// The browser cannot point at a wrong field that is folded away.
byID("more").addEventListener("invalid", () => byID("more").setAttribute("open", ""), { capture: true });
byID("example").addEventListener("click", () => once(byID("example"), () => send(lab.state.example)));
onAction(byID("preview"), "look", () => lookAt(alertPlaces.draft));

onNewRun(() => {
  showTypes();
  onEdit();
  byID("example").title = lab.state.example.text ?? "";
});
