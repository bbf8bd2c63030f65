// Adds what is in sight of a shape to a canvas's path.

import { zoomFor } from "./shape.js";

/** @typedef {import("./shape.js").Box} Box */
/** @typedef {import("./shape.js").Shape} Shape */
/** @typedef {import("./land.js").View} View */

/** How far beyond the canvas a line still counts as in sight, in pixels. */
const MARGIN = 4;

/** Shapes that are smaller both ways are left out, in pixels. */
const MIN_SIZE = 1.5;

/** Traces one copy of the world, which repeats sideways. */
export class Tracer {
  /**
   * @param {CanvasRenderingContext2D} context
   * @param {View} view
   * @param {number} turns How many times round the world the copy lies to the east.
   */
  constructor(context, view, turns) {
    this.context = context;
    this.scale = view.scale;
    this.zoom = zoomFor(view.scale);
    // The canvas keeps only 32-bit floats, so it is given pixels rather than a transform.
    this.originX = view.x - turns - view.width / 2 / view.scale;
    this.originY = view.y - view.height / 2 / view.scale;
    /** @type {Box} */
    this.sight = {
      left: this.originX - MARGIN / view.scale,
      top: this.originY - MARGIN / view.scale,
      right: this.originX + (view.width + MARGIN) / view.scale,
      bottom: this.originY + (view.height + MARGIN) / view.scale,
    };
  }

  /** @param {Shape} shape */
  shows({ box }) {
    const size = Math.max(box.right - box.left, box.bottom - box.top);
    return size * this.scale >= MIN_SIZE && this.#inSight(box);
  }

  /**
   * Traces a ring for filling. A stretch that is out of sight becomes one edge along the margin, which encloses
   * the same part of the canvas.
   * @param {Shape} ring
   */
  area(ring) {
    const { xs, ys } = ring.points;
    this.#moveTo(this.#nearestX(xs[0]), this.#nearestY(ys[0]));
    for (const { indices, box } of ring.stretchesAt(this.zoom)) {
      if (this.#inSight(box)) {
        for (const i of indices) {
          this.#lineTo(xs[i], ys[i]);
        }
      } else {
        const first = indices[0];
        const last = indices[indices.length - 1];
        this.#lineTo(this.#nearestX(xs[first]), this.#nearestY(ys[first]));
        this.#lineTo(this.#nearestX(xs[last]), this.#nearestY(ys[last]));
      }
    }
  }

  /**
   * Traces a coast or a border for stroking.
   * @param {Shape} shape
   */
  line(shape) {
    const { xs, ys } = shape.points;
    for (const { indices, box, cut } of shape.stretchesAt(this.zoom)) {
      if (cut || !this.#inSight(box)) {
        continue;
      }
      this.#moveTo(xs[indices[0]], ys[indices[0]]);
      for (let i = 1; i < indices.length; i++) {
        this.#lineTo(xs[indices[i]], ys[indices[i]]);
      }
    }
  }

  /** @param {Box} box */
  #inSight(box) {
    const { left, top, right, bottom } = this.sight;
    return box.right >= left && box.left <= right && box.bottom >= top && box.top <= bottom;
  }

  /** @param {number} x */
  #nearestX(x) {
    return Math.max(this.sight.left, Math.min(x, this.sight.right));
  }

  /** @param {number} y */
  #nearestY(y) {
    return Math.max(this.sight.top, Math.min(y, this.sight.bottom));
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #moveTo(x, y) {
    this.context.moveTo((x - this.originX) * this.scale, (y - this.originY) * this.scale);
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #lineTo(x, y) {
    this.context.lineTo((x - this.originX) * this.scale, (y - this.originY) * this.scale);
  }
}
