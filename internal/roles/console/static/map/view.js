// Which part of the world the map shows. The projection is Web Mercator, in which a small circle is round.

import { earthRadius, radians, wrap } from "./sphere.js";

/** @typedef {{x: number, y: number}} Pixel */

const maxLatitude = 85.05;
const maxScale = 4e7; // about a metre to the pixel

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

/** @param {number} latitude */
function worldY(latitude) {
  const angle = clamp(latitude, -maxLatitude, maxLatitude) * radians;
  return -Math.asinh(Math.tan(angle)) / (2 * Math.PI);
}

/** The world is 1 wide, with 0° N 0° E at (0, 0) and north negative. */
class View {
  /** With y, the place in the world that is in the middle of the map. */
  x = 0;
  y = 0;
  /** The width of the world, in pixels. */
  scale = 1000;
  width = 1;
  height = 1;

  /**
   * Of a point's places in a world that repeats sideways, returns the one nearest to the middle.
   * @param {Point} point
   * @returns {Pixel}
   */
  project({ latitude, longitude }) {
    return {
      x: this.width / 2 + (wrap(longitude - 360 * this.x) / 360) * this.scale,
      y: this.height / 2 + (worldY(latitude) - this.y) * this.scale,
    };
  }

  /**
   * @param {Pixel} pixel
   * @returns {Point}
   */
  unproject({ x, y }) {
    const fromEquator = this.y + (y - this.height / 2) / this.scale;
    return {
      latitude: Math.atan(Math.sinh(-2 * Math.PI * fromEquator)) / radians,
      longitude: wrap(360 * (this.x + (x - this.width / 2) / this.scale)),
    };
  }

  /** @returns {Pixel} */
  get middle() {
    return { x: this.width / 2, y: this.height / 2 };
  }

  /** @param {number} latitude */
  metresPerPixel(latitude) {
    return (2 * Math.PI * earthRadius * Math.cos(clamp(latitude, -maxLatitude, maxLatitude) * radians)) / this.scale;
  }

  /**
   * @param {Pixel} pixel
   * @param {number} margin By which the pixel may be outside.
   */
  shows({ x, y }, margin = 0) {
    return x >= -margin && x <= this.width + margin && y >= -margin && y <= this.height + margin;
  }

  /**
   * @param {number} right In pixels.
   * @param {number} down
   */
  pan(right, down) {
    const furthest = Math.max(0, 0.5 - this.height / 2 / this.scale);
    this.x = wrap(360 * (this.x + right / this.scale)) / 360;
    this.y = clamp(this.y + down / this.scale, -furthest, furthest);
  }

  /**
   * @param {number} factor
   * @param {Pixel} pivot It stays over the same ground.
   */
  zoom(factor, pivot = this.middle) {
    const scale = clamp(this.scale * factor, Math.max(this.width, this.height), maxScale);
    const growth = scale / this.scale - 1;
    this.scale = scale;
    this.pan((pivot.x - this.width / 2) * growth, (pivot.y - this.height / 2) * growth);
  }

  /** @param {Point[]} points */
  fit(points) {
    const margin = 0.08 * Math.min(this.width, this.height);
    const leastSpan = 2000 / (2 * Math.PI * earthRadius);
    if (points.length === 0) {
      return;
    }
    const xs = points.map(({ longitude }) => (points[0].longitude + wrap(longitude - points[0].longitude)) / 360);
    const [west, east] = extremes(xs);
    const [north, south] = extremes(points.map(({ latitude }) => worldY(latitude)));

    this.x = (west + east) / 2;
    this.y = (north + south) / 2;
    const across = (this.width - 2 * margin) / Math.max(leastSpan, east - west);
    const down = (this.height - 2 * margin) / Math.max(leastSpan, south - north);
    this.zoom(Math.min(across, down) / this.scale);
  }
}

/** @param {number[]} values */
const extremes = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];

export const view = new View();
