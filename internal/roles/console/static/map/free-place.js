// Finds room on the map for a new phone.

import { drawnCells, drawnPhones } from "./scene.js";
import { distance } from "./sphere.js";
import { view } from "./view.js";

const goldenAngle = Math.PI * (3 - Math.sqrt(5));
const candidateCount = 2000;

/**
 * Returns the place nearest to the middle that is clear of other phones, and in a cell if there is such a place.
 * @param {Point[]} alsoTaken
 */
export function freePlace(alsoTaken) {
  const taken = [...drawnPhones().map((phone) => phone.position), ...alsoTaken].map((point) => view.project(point));
  const circles = drawnCells()
    .filter(({ kind }) => kind !== "mapped")
    .map(({ circle }) => circle);
  /** @param {Point} point */
  const isCovered = (point) => circles.some(({ centre, radiusMetres }) => distance(centre, point) < 0.9 * radiusMetres);

  // A sunflower's spiral, from the middle outward.
  const candidates = Array.from({ length: candidateCount }, (_, i) => ({
    x: view.middle.x + 9 * Math.sqrt(i) * Math.cos(i * goldenAngle),
    y: view.middle.y + 9 * Math.sqrt(i) * Math.sin(i * goldenAngle),
  })).filter((pixel) => view.shows(pixel, -20));

  for (const gap of [52, 26, 10]) {
    const free = candidates.filter(({ x, y }) => taken.every((other) => Math.hypot(x - other.x, y - other.y) > gap));
    const points = free.map((pixel) => view.unproject(pixel));
    if (points.length > 0) {
      return points.find(isCovered) ?? points[0];
    }
  }
  return view.unproject(view.middle);
}
