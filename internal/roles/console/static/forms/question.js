// Shows what an alert will send where, and asks before it goes.

import { call } from "../core/api.js";
import { byID, elementOf, isSecondClick } from "../core/dom.js";
import { onNewRun } from "../core/lab.js";
import { patch } from "../core/patch.js";
import { answerWords, questionLines } from "./alert-words.js";

const dialog = elementOf("question", HTMLDialogElement);

/**
 * Reports whether the user wants it sent. It throws the reason if the server would refuse it.
 * @param {AlertRequest} asked
 * @returns {Promise<boolean>}
 */
export async function askToSend(asked) {
  /** @type {[Preview, RANNode[]]} */
  const [preview, nodes] = await Promise.all([call("POST", "console/previews", asked), call("GET", "api/v1/nodes")]);
  if (preview.refusal) {
    throw new Error(preview.refusal);
  }
  patch(byID("question-body"), questionLines(preview, nodes));
  patch(byID("confirm"), answerWords(preview));
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  return dialog.returnValue === "send";
}

// The dialog may open under a double click on the form's button.
dialog.addEventListener("click", (event) => isSecondClick(event) && event.preventDefault());
// A server that has restarted may have other cells.
onNewRun(() => dialog.close());
