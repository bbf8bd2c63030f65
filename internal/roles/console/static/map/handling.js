// What the pointer and the keyboard both do with the phones and the cells on the map.

import { inspect } from "../air/inspector.js";
import { changePhone } from "../lists/phones.js";
import { redraw } from "./map.js";
import { drawnCells, marks } from "./scene.js";
import { distance } from "./sphere.js";

/**
 * Moves a phone on the map alone.
 * @param {number} id
 * @param {Point} position
 */
export function holdPhone(id, position) {
  marks.held.set(id, position);
  redraw();
}

/** Moves reach the server one at a time, so that the last one wins. */
let lastMove = Promise.resolve();

/**
 * Tells the server where a phone is held.
 * @param {number} id
 */
export function releasePhone(id) {
  lastMove = lastMove.then(async () => {
    const position = marks.held.get(id);
    if (!position) {
      return;
    }
    await changePhone(id, { position });
    if (marks.held.get(id) === position) {
      marks.held.delete(id);
      redraw();
    }
  });
}

/**
 * Opens the inspector on this server's nearest cell that covers a point, if there is one.
 * @param {Point} point
 */
export function inspectCellAt(point) {
  const [nearest] = drawnCells()
    .filter(({ isLocal }) => isLocal)
    .map(({ name, circle }) => ({ name, share: distance(circle.centre, point) / circle.radiusMetres }))
    .filter(({ share }) => share <= 1)
    .sort((a, b) => a.share - b.share);
  if (nearest) {
    inspect(nearest.name);
  }
}
