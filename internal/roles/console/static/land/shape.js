// Thins a ring or a border for each zoom, and divides it into stretches that can be skipped when out of sight.

import { CUT } from "./decode.js";

/** @typedef {import("./decode.js").Points} Points */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box In world units. */

/**
 * A part of a shape, which begins at the point where the part before it ends.
 * @typedef {object} Stretch
 * @property {Uint32Array} indices Those of its points.
 * @property {Box} box
 * @property {boolean} cut It is an edge that closes a ring but is no coast.
 */

/** The zooms that the file's points have. A map of zoom z is 2^z pixels around. */
const MIN_ZOOM = 8;
const MAX_ZOOM = 17;

/** Below this zoom a canvas shows whole continents, with too much coast to draw finely on every frame. */
const FINE_ZOOM = 14;

const EDGES_PER_STRETCH = 64;

/** @param {number} scale Pixels per world unit. */
export function zoomFor(scale) {
  const exact = Math.log2(scale);
  const zoom = exact < FINE_ZOOM ? Math.floor(exact) : Math.ceil(exact);
  return Math.max(MIN_ZOOM, Math.min(zoom, MAX_ZOOM));
}

export class Shape {
  /** @type {Stretch[][]} By zoom, for those that have been drawn. */
  #stretches = [];

  /** @param {Points} points */
  constructor(points) {
    this.points = points;
    this.box = emptyBox();
    for (let i = 0; i < points.xs.length; i++) {
      extend(this.box, points.xs[i], points.ys[i]);
    }
  }

  /** @param {number} zoom From zoomFor. */
  stretchesAt(zoom) {
    this.#stretches[zoom] ??= divide(this.points, thin(this.points, zoom));
    return this.#stretches[zoom];
  }
}

/**
 * Lists the points that show at a zoom.
 * @param {Points} points
 * @param {number} zoom
 */
function thin({ marks }, zoom) {
  const indices = new Uint32Array(marks.length);
  let count = 0;
  for (let i = 0; i < marks.length; i++) {
    if ((marks[i] & ~CUT) <= zoom) {
      indices[count] = i;
      count += 1;
    }
  }
  return indices.slice(0, count);
}

/**
 * @param {Points} points
 * @param {Uint32Array} indices
 * @returns {Stretch[]}
 */
function divide({ xs, ys, marks }, indices) {
  const endsCut = (/** @type {number} */ i) => (marks[indices[i]] & CUT) !== 0;
  const stretches = [];
  let start = 0;
  for (let end = 1; end < indices.length; end++) {
    const isLast = end === indices.length - 1;
    if (isLast || end - start === EDGES_PER_STRETCH || endsCut(end) || endsCut(end + 1)) {
      const stretch = { indices: indices.subarray(start, end + 1), box: emptyBox(), cut: endsCut(end) };
      for (const i of stretch.indices) {
        extend(stretch.box, xs[i], ys[i]);
      }
      stretches.push(stretch);
      start = end;
    }
  }
  return stretches;
}

/** @returns {Box} */
function emptyBox() {
  return { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
}

/**
 * @param {Box} box
 * @param {number} x
 * @param {number} y
 */
function extend(box, x, y) {
  box.left = Math.min(box.left, x);
  box.top = Math.min(box.top, y);
  box.right = Math.max(box.right, x);
  box.bottom = Math.max(box.bottom, y);
}
