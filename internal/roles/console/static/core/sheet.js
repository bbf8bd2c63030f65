// The dialog for what is too long for its place on the page.

import { byID, elementOf, nodesOf } from "./dom.js";

const sheet = elementOf("sheet", HTMLDialogElement);

/**
 * @param {string} title
 * @param {import("./dom.js").Children[]} content
 */
export function openSheet(title, ...content) {
  byID("sheet-title").textContent = title;
  byID("sheet-body").replaceChildren(...nodesOf(content));
  sheet.showModal();
  byID("sheet-body").scrollTo(0, 0);
}

// The dialog's children fill it, so it is itself the target only for a press on the backdrop.
sheet.addEventListener("mousedown", ({ target }) => {
  if (target === sheet) {
    sheet.close();
  }
});
