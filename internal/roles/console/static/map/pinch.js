// Two fingers zoom the map.

import { byID } from "../core/dom.js";
import { redraw } from "./map.js";
import { view } from "./view.js";

/** How far apart the two fingers were, or 0 unless there are two. */
let spread = 0;

export const isPinching = () => spread > 0;

/** @param {TouchEvent} event */
function follow({ touches }) {
  const [a, b] = touches;
  const before = spread;
  spread = touches.length === 2 ? Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) : 0;
  if (before > 0 && spread > 0) {
    const { left, top } = byID("map").getBoundingClientRect();
    view.zoom(spread / before, { x: (a.clientX + b.clientX) / 2 - left, y: (a.clientY + b.clientY) / 2 - top });
    redraw();
  }
}

for (const type of /** @type {const} */ (["touchstart", "touchmove", "touchend", "touchcancel"])) {
  byID("map").addEventListener(type, follow, { passive: true });
}
