// The two tab lists, which the arrow keys move through.

import { byID } from "./dom.js";

/** @type {(() => void)[]} */
const watchers = [];

/** @param {() => void} watcher */
export const onTabChange = (watcher) => watchers.push(watcher);

/** @param {string} id */
export const isSelected = (id) => byID(id).getAttribute("aria-selected") === "true";

/** @param {string} id */
export function selectTab(id) {
  for (const tab of byID(id).parentElement?.children ?? []) {
    const isChosen = tab.id === id;
    tab.setAttribute("aria-selected", String(isChosen));
    tab.setAttribute("tabindex", isChosen ? "0" : "-1");
    byID(tab.getAttribute("aria-controls") ?? "").hidden = !isChosen;
  }
  for (const watcher of watchers) {
    watcher();
  }
}

for (const list of document.querySelectorAll("[role=tablist]")) {
  const ids = [...list.children].map((tab) => tab.id);
  selectTab(ids[0]);

  for (const [i, id] of ids.entries()) {
    byID(id).addEventListener("click", () => selectTab(id));
    byID(id).addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (step) {
        const next = ids[(i + step + ids.length) % ids.length];
        selectTab(next);
        byID(next).focus();
      }
    });
  }
}
