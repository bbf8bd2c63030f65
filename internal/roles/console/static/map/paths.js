// Turns shapes on the earth into paths on the canvas.

import { outline } from "./sphere.js";
import { view } from "./view.js";

/** Up to this radius, in metres, a circle away from the poles is within a pixel or so of round. */
const roundRadius = 30000;

/**
 * Returns null for a circle that is well out of view.
 * @param {Shape} shape
 */
export function pathOf(shape) {
  const { circle } = shape;
  if (!circle) {
    return outlinePath(shape);
  }
  const centre = view.project(circle.centre);
  const furthestLatitude = Math.abs(circle.centre.latitude) + circle.radiusMetres / 110000;
  if (!view.shows(centre, circle.radiusMetres / view.metresPerPixel(furthestLatitude))) {
    return null;
  }

  const radius = circle.radiusMetres / view.metresPerPixel(circle.centre.latitude);
  if ((circle.radiusMetres > roundRadius && radius > 15) || furthestLatitude > 80) {
    return outlinePath(shape);
  }
  const path = new Path2D();
  path.arc(centre.x, centre.y, Math.max(2, radius), 0, 2 * Math.PI);
  return path;
}

/**
 * Each point takes its place nearest to the one before, so that no line runs round the world.
 * @param {Point[]} points
 */
function joinedPixels(points) {
  const pixels = points.map((point) => view.project(point));
  for (let i = 1; i < pixels.length; i++) {
    pixels[i].x -= view.scale * Math.round((pixels[i].x - pixels[i - 1].x) / view.scale);
  }
  return pixels;
}

/**
 * Returns an open line through the points.
 * @param {Point[]} points
 */
export function linePath(points) {
  const pixels = joinedPixels(points);
  const path = new Path2D();
  for (const shift of shifts(false)) {
    addLine(path, pixels, shift);
  }
  return path;
}

/** @param {boolean} goesRoundAPole */
function shifts(goesRoundAPole) {
  const showsMostOfTheWorld = view.scale < 3 * view.width;
  return showsMostOfTheWorld || goesRoundAPole ? [-view.scale, 0, view.scale] : [0];
}

/**
 * @param {Path2D} path
 * @param {import("./view.js").Pixel[]} pixels
 * @param {number} shift To the right.
 */
function addLine(path, pixels, shift) {
  path.moveTo(pixels[0].x + shift, pixels[0].y);
  for (const { x, y } of pixels) {
    path.lineTo(x + shift, y);
  }
}

/** @param {Shape} shape */
function outlinePath(shape) {
  const points = outline(shape);
  if (points.length === 0) {
    return null;
  }

  const pixels = joinedPixels([...points, points[0]]);
  const first = pixels[0];
  const last = pixels[points.length];
  const goesRoundAPole = Math.abs(last.x - first.x) > view.scale / 2;
  if (goesRoundAPole) {
    const beyondPole = first.y - Math.sign(points[0].latitude) * view.scale;
    pixels.push({ x: last.x, y: beyondPole }, { x: first.x, y: beyondPole });
  }

  const path = new Path2D();
  for (const shift of shifts(goesRoundAPole)) {
    addLine(path, pixels, shift);
    path.closePath();
  }
  return path;
}
