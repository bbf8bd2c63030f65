// The buttons above the map.

import { byID } from "../core/dom.js";
import { activeEditor } from "../forms/places.js";
import { fitLab, redraw } from "./map.js";
import { chooseTool } from "./sketch.js";
import { view } from "./view.js";

export const zoomStep = 1.5;

/** @param {number} factor */
function zoom(factor) {
  view.zoom(factor);
  redraw();
}

for (const button of byID("tools").querySelectorAll("button")) {
  const { tool } = button.dataset;
  if (tool) {
    button.addEventListener("click", ({ detail }) => {
      chooseTool(tool);
      const isByKeyboard = detail === 0;
      if (isByKeyboard) {
        byID("map").focus();
      }
    });
  }
}

byID("clear").addEventListener("click", () => {
  chooseTool("move");
  activeEditor().clearShapes();
});
byID("zoom-in").addEventListener("click", () => zoom(zoomStep));
byID("zoom-out").addEventListener("click", () => zoom(1 / zoomStep));
byID("fit").addEventListener("click", fitLab);
chooseTool("move");
