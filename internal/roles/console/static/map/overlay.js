// Draws the cells, the beams and the areas.

import { elementOf } from "../core/dom.js";
import { alertFeed, liveWarnings } from "../core/lab.js";
import { cleared, colour } from "./canvas.js";
import { pathOf } from "./paths.js";
import { marks, sessionAreas } from "./scene.js";
import { view } from "./view.js";

const canvas = elementOf("overlay", HTMLCanvasElement);
const manyCells = 100;

/** @typedef {{tint: string, fill: number, line: number, width: number, dash?: number[]}} Pen Fill and line are opacities. */

/** @satisfies {Record<string, Pen>} */
const pens = {
  ground: { tint: colour("cell"), fill: 0.08, line: 0.65, width: 1.2 },
  beam: { tint: colour("cell"), fill: 0.08, line: 0.55, width: 1 },
  mapped: { tint: colour("dim"), fill: 0, line: 0.55, width: 1, dash: [2, 4] },
  mappedWithWarning: { tint: colour("lit"), fill: 0, line: 0.8, width: 1, dash: [2, 4] },
  withWarning: { tint: colour("lit"), fill: 0.16, line: 0.9, width: 1.5 },
  inspected: { tint: colour("text"), fill: 0, line: 0.9, width: 2 },
  session: { tint: colour("session"), fill: 0.14, line: 1, width: 1.5, dash: [7, 4] },
  live: { tint: colour("live"), fill: 0.27, line: 1, width: 2.2 },
  unknown: { tint: colour("dim"), fill: 0.1, line: 0.8, width: 1.5, dash: [4, 4] },
  draft: { tint: colour("draft"), fill: 0.12, line: 1, width: 1.6, dash: [7, 4] },
};

/** @param {import("./scene.js").DrawnCell[]} cells */
export function drawOverlay(cells) {
  const context = cleared(canvas);
  context.lineJoin = "round";
  // A line of one pixel is drawn several times as fast as a wider one.
  const thin = cells.length > manyCells ? { width: 1 / devicePixelRatio } : {};
  for (const cell of cells) {
    draw(context, { circle: cell.circle }, { ...penOf(cell), ...(cell.kind === "ground" && thin) });
  }
  drawMasts(context, cells);
  for (const { circle } of cells.filter(({ name, isLocal }) => isLocal && name === marks.inspected)) {
    draw(context, { circle }, pens.inspected);
  }

  for (const { shape } of sessionAreas()) {
    draw(context, shape, pens.session);
  }
  for (const shape of distinct(liveWarnings().flatMap((warning) => warning.shapes ?? []))) {
    draw(context, shape, alertFeed.isFresh ? pens.live : pens.unknown);
  }
  for (const shape of distinct(marks.sketch ? [...marks.draft, marks.sketch] : marks.draft)) {
    draw(context, shape, pens.draft);
  }
}

/**
 * Each language of an alert has the same area, which would be painted ever darker.
 * @param {Shape[]} shapes
 */
const distinct = (shapes) => new Map(shapes.map((shape) => [JSON.stringify(shape), shape])).values();

/** @param {import("./scene.js").DrawnCell} cell */
function penOf({ kind, hasWarning }) {
  if (!hasWarning) {
    return pens[kind];
  }
  return kind === "mapped" ? pens.mappedWithWarning : pens.withWarning;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Shape} shape
 * @param {Pen} pen
 */
function draw(context, shape, pen) {
  const path = pathOf(shape);
  if (!path) {
    return;
  }
  if (pen.fill) {
    context.fillStyle = pen.tint;
    context.globalAlpha = pen.fill;
    context.fill(path);
  }
  context.strokeStyle = pen.tint;
  context.globalAlpha = pen.line;
  context.lineWidth = pen.width;
  context.setLineDash(pen.dash ?? []);
  context.stroke(path);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {import("./scene.js").DrawnCell[]} cells
 */
function drawMasts(context, cells) {
  const leastRadius = 18;
  context.globalAlpha = 1;
  for (const cell of cells.filter(({ kind }) => kind === "ground")) {
    const { centre, radiusMetres } = cell.circle;
    const { x, y } = view.project(centre);
    if (view.shows({ x, y }) && radiusMetres / view.metresPerPixel(centre.latitude) > leastRadius) {
      context.fillStyle = penOf(cell).tint;
      context.fill(new Path2D(`M${x} ${y - 7}l5 12h-10z`));
    }
  }
}
