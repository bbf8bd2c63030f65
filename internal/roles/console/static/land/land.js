// The land under the map: coasts and borders from Natural Earth (public domain), by way of world-atlas.

import { decode } from "./decode.js";
import { Shape } from "./shape.js";
import { Tracer } from "./trace.js";

/** @typedef {{rings: Shape[], borders: Shape[]}} Land */

/**
 * What a canvas shows of the Web Mercator world, which is 1 wide, with 0° N 0° E at (0, 0) and north negative.
 * @typedef {object} View
 * @property {number} x At the middle of the canvas.
 * @property {number} y At the middle of the canvas.
 * @property {number} scale Pixels per world unit.
 * @property {number} width In pixels.
 * @property {number} height In pixels.
 */

/** @returns {Promise<Land>} */
export async function loadLand() {
  const response = await fetch(new URL("land.bin", import.meta.url));
  if (!response.ok || !response.body) {
    throw new Error(`land.bin: HTTP status ${response.status}`);
  }
  const decompressed = response.body.pipeThrough(new DecompressionStream("gzip"));
  const { rings, borders } = await decode(await new Response(decompressed).arrayBuffer());
  return {
    rings: rings.map((points) => new Shape(points)),
    borders: borders.map((points) => new Shape(points)),
  };
}

/**
 * Draws the land, and leaves the sea as it is.
 * @param {CanvasRenderingContext2D} context Scaled to CSS pixels.
 * @param {Land} land
 * @param {View} view
 * @param {{fill: string, coast: string, border: string}} colours
 */
export function drawLand(context, land, view, colours) {
  const tracers = tracersFor(context, view);
  const rings = inSight(land.rings, tracers);
  const borders = inSight(land.borders, tracers);
  context.save();

  // One path for all, so that holes are left open and no seam shows where two rings meet.
  context.beginPath();
  for (const { shape, tracer } of rings) {
    tracer.area(shape);
  }
  context.fillStyle = colours.fill;
  context.fill("evenodd");

  // Lines wider than one pixel of the device take many times as long to draw.
  context.lineWidth = Math.min(1, 1 / context.getTransform().a);
  stroke(context, borders, colours.border);
  stroke(context, rings, colours.coast);
  context.restore();
}

/**
 * Makes a tracer for each copy of the world in view, and one more on each side, whose shapes may reach across the
 * antimeridian.
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 */
function tracersFor(context, view) {
  const halfWidth = view.width / 2 / view.scale;
  const west = Math.round(view.x - halfWidth) - 1;
  const east = Math.round(view.x + halfWidth) + 1;
  return Array.from({ length: east - west + 1 }, (_, i) => new Tracer(context, view, west + i));
}

/** @typedef {{shape: Shape, tracer: Tracer}} Copy A shape in one copy of the world. */

/**
 * @param {Shape[]} shapes
 * @param {Tracer[]} tracers
 * @returns {Copy[]}
 */
function inSight(shapes, tracers) {
  return tracers.flatMap((tracer) => shapes.filter((shape) => tracer.shows(shape)).map((shape) => ({ shape, tracer })));
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Copy[]} copies
 * @param {string} colour
 */
function stroke(context, copies, colour) {
  context.beginPath();
  for (const { shape, tracer } of copies) {
    tracer.line(shape);
  }
  context.strokeStyle = colour;
  context.stroke();
}
