// Draws the cells, the beams and the areas.

import { elementOf } from "../core/dom.js";
import { alertFeed, liveWarnings } from "../core/lab.js";
import { cleared, themed } from "./canvas.js";
import { linePath, pathOf } from "./paths.js";
import { marks, sessionAreas } from "./scene.js";
import { view } from "./view.js";

const canvas = elementOf("overlay", HTMLCanvasElement);
const manyCells = 100;

/** @typedef {{tint: string, fill: number, line: number, width: number, dash?: number[]}} Pen Fill and line are opacities. */

/** @satisfies {Record<string, Pen>} */
const pens = {
  ground: { tint: "cell", fill: 0.08, line: 0.8, width: 1.5 },
  beam: { tint: "cell", fill: 0.06, line: 0.7, width: 1 },
  mapped: { tint: "cell", fill: 0, line: 0.8, width: 1.5, dash: [2, 5] },
  mappedWithWarning: { tint: "lit", fill: 0, line: 1, width: 1.5, dash: [2, 5] },
  withWarning: { tint: "lit", fill: 0.2, line: 1, width: 2.5 },
  inspected: { tint: "text", fill: 0, line: 1, width: 3 },
  session: { tint: "session", fill: 0.14, line: 1, width: 2.5, dash: [9, 5] },
  live: { tint: "live", fill: 0.36, line: 1, width: 3.5 },
  unknown: { tint: "dim", fill: 0.1, line: 0.8, width: 2, dash: [4, 4] },
  draft: { tint: "draft", fill: 0.12, line: 1, width: 2.5, dash: [9, 5] },
  track: { tint: "satellite", fill: 0, line: 0.9, width: 2 },
  satellite: { tint: "satellite", fill: 1, line: 1, width: 1 },
  halo: { tint: "sea", fill: 0, line: 1, width: 5 },
  aim: { tint: "satellite", fill: 0, line: 0.9, width: 1.5, dash: [3, 6] },
};

let drawnPicture = "";

/**
 * Most polls change nothing, and the canvas is then left alone.
 * @param {import("./scene.js").DrawnCell[]} cells
 * @param {Satellite[]} satellites
 * @param {string} backdrop It changes with the view and the theme.
 */
export function drawOverlay(cells, satellites, backdrop) {
  const areas = areasWithPens(cells);
  const picture = JSON.stringify([backdrop, cells, satellites, areas]);
  if (picture === drawnPicture) {
    return;
  }
  drawnPicture = picture;

  const context = cleared(canvas);
  context.lineJoin = "round";
  // A line of one pixel is drawn several times as fast as a wider one.
  const thin = cells.length > manyCells ? { width: 1 / devicePixelRatio } : {};
  for (const cell of cells) {
    draw(context, pathOf({ circle: cell.circle }), { ...penOf(cell), ...(cell.kind === "ground" && thin) });
  }
  drawMasts(context, cells);
  for (const { shape, pen } of areas) {
    draw(context, pathOf(shape), pen);
  }
  drawSatellites(context, satellites, cells);
}

/**
 * Returns what lies over the cells, the lowest first.
 * @param {import("./scene.js").DrawnCell[]} cells
 */
function areasWithPens(cells) {
  const inspected = cells.filter(({ name, isLocal }) => isLocal && name === marks.inspected);
  const alerted = distinct(liveWarnings().flatMap((warning) => warning.shapes ?? []));
  const drafted = distinct(marks.sketch ? [...marks.draft, marks.sketch] : marks.draft);
  return [
    ...inspected.map(({ circle }) => ({ shape: { circle }, pen: pens.inspected })),
    ...sessionAreas().map(({ shape }) => ({ shape, pen: pens.session })),
    ...alerted.map((shape) => ({ shape, pen: alertFeed.isFresh ? pens.live : pens.unknown })),
    ...drafted.map((shape) => ({ shape, pen: pens.draft })),
  ];
}

/**
 * Each language of an alert has the same area, which would be painted ever darker.
 * @param {Shape[]} shapes
 */
const distinct = (shapes) => [...new Map(shapes.map((shape) => [JSON.stringify(shape), shape])).values()];

/** @param {import("./scene.js").DrawnCell} cell */
function penOf({ kind, hasWarning }) {
  if (!hasWarning) {
    return pens[kind];
  }
  return kind === "mapped" ? pens.mappedWithWarning : pens.withWarning;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D | null} path
 * @param {Pen} pen
 */
function draw(context, path, pen) {
  if (!path) {
    return;
  }
  if (pen.fill) {
    context.fillStyle = themed(pen.tint);
    context.globalAlpha = pen.fill;
    context.fill(path);
  }
  context.strokeStyle = themed(pen.tint);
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
      context.fillStyle = themed(penOf(cell).tint);
      context.fill(new Path2D(`M${x} ${y - 7}l5 12h-10z`));
    }
  }
}

/** A body between two solar panels. */
const satelliteIcon = new Path2D("M-4 -7h8v14h-8zM-17 -5h10v10h-10zM7 -5h10v10h-10zM-7 -1h14v2h-14z");
const iconRadius = 18;

/**
 * Each is drawn over the ground below it. A dotted line leads to its first beam, which may be aimed far from there.
 * @param {CanvasRenderingContext2D} context
 * @param {Satellite[]} satellites
 * @param {import("./scene.js").DrawnCell[]} cells
 */
function drawSatellites(context, satellites, cells) {
  const beams = new Map(cells.filter(({ kind }) => kind === "beam").map(({ name, circle }) => [name, circle.centre]));
  const showsAContinent = view.scale < 5000;
  const size = showsAContinent ? 0.5 : 1;
  for (const { beam, position, track } of satellites) {
    draw(context, linePath(track), pens.track);
    draw(context, linePath([beams.get(beam) ?? position, position]), pens.aim);
    const { x, y } = view.project(position);
    if (view.shows({ x, y }, iconRadius)) {
      const icon = new Path2D();
      icon.addPath(satelliteIcon, new DOMMatrix().translate(x, y).rotate(-35).scale(size));
      draw(context, icon, pens.halo);
      draw(context, icon, pens.satellite);
    }
  }
}
