// How a form talks to the server: a preview as one types, and one submission at a time.

import { call } from "../core/api.js";
import { isSecondClick } from "../core/dom.js";

/**
 * Returns a function to call on each change. It runs preview once the typing has paused.
 * @param {(isCurrent: () => boolean) => void} preview isCurrent turns false with the next change.
 */
export function whenSettled(preview) {
  const pause = 150;
  let changes = 0;
  return () => {
    changes++;
    const mine = changes;
    const isCurrent = () => mine === changes;
    setTimeout(() => isCurrent() && preview(isCurrent), pause);
  };
}

/**
 * Runs what a button asks for, unless that is still under way. The button is not
 * disabled meanwhile, as it would lose the focus.
 * @param {HTMLElement} button
 * @param {() => Promise<void>} work
 */
export async function once(button, work) {
  if (button.ariaDisabled === "true") {
    return;
  }
  button.ariaDisabled = "true";
  try {
    await work();
  } finally {
    button.ariaDisabled = "false";
  }
}

/**
 * Submits a form by its button alone, and once for a double click. Enter in a field would send
 * to real phones before the preview has been read.
 * @param {HTMLElement} form
 * @param {HTMLElement} button
 * @param {() => Promise<void>} work
 */
export function onSubmit(form, button, work) {
  form.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target instanceof HTMLInputElement && event.target.type !== "file") {
      event.preventDefault();
    }
  });
  button.addEventListener("click", (event) => isSecondClick(event) && event.preventDefault());
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    once(button, work);
  });
}

/**
 * Has the server read the shapes of some places.
 * @param {Places} places
 */
export async function readShapes({ circles = [], polygons = [], geojson }) {
  if (circles.length === 0 && polygons.length === 0 && geojson === undefined) {
    return { shapes: [], notes: [] };
  }
  /** @type {{shapes: Shape[] | null, notes: string[] | null}} */
  const { shapes, notes } = await call("POST", "console/shapes", { circles, polygons, geojson });
  return { shapes: shapes ?? [], notes: notes ?? [] };
}
