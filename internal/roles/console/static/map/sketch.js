// The tool that is in hand, and the shape that it is drawing.

import { byID } from "../core/dom.js";
import { lab, onNewRun } from "../core/lab.js";
import { activeEditor } from "../forms/places.js";
import { redraw } from "./map.js";
import { marks } from "./scene.js";
import { distance } from "./sphere.js";
import { view } from "./view.js";

/** @type {Record<string, string>} */
const help = {
  move: "Drag the map or a phone, and click a cell to inspect it. Keys: arrows, +, − and Enter.",
  circle: "Drag from the centre. Keys: Enter at the centre, then at the edge.",
  polygon: "Click each corner, and the last one twice. Keys: Enter for each.",
};

export const sketch = {
  tool: "move",
  /** @type {Point[]} Those that are set. A circle has its centre. */
  corners: [],
};

/** @param {string} tool */
export function chooseTool(tool) {
  sketch.tool = tool;
  sketch.corners = [];
  marks.sketch = null;
  for (const button of document.querySelectorAll("[data-tool]")) {
    button.setAttribute("aria-pressed", String(button.getAttribute("data-tool") === tool));
  }
  byID("map").classList.toggle("drawing", tool !== "move");
  showHelp();
  redraw();
}

/** A demo's caption stands in for the help, until the map is used. */
function showHelp() {
  const isInUse = sketch.tool !== "move" || byID("map").matches(":focus-within");
  byID("map-help").textContent = (!isInUse && lab.state.demo?.caption) || help[sketch.tool];
}

/**
 * @param {Point} point
 * @returns {Shape}
 */
function shapeTo(point) {
  const [first] = sketch.corners;
  if (sketch.tool === "circle") {
    return { circle: { centre: first, radiusMetres: distance(first, point) } };
  }
  return { polygon: [...sketch.corners, point] };
}

/**
 * Shows the shape as it would be with one more point.
 * @param {Point} point
 */
export function sketchTo(point) {
  if (sketch.corners.length > 0) {
    marks.sketch = shapeTo(point);
    redraw();
  }
}

/**
 * Sets a centre, an edge or a corner. A shape that this ends goes into the form.
 * @param {Point} point
 */
export function setPoint(point) {
  const { tool, corners } = sketch;
  const nearPixels = 8;
  /** @param {Point | undefined} corner */
  const isAt = (corner) => corner && distance(corner, point) < nearPixels * view.metresPerPixel(point.latitude);

  if (tool === "circle" && corners.length > 0 && !isAt(corners[0])) {
    finish(shapeTo(point));
  } else if (corners.length >= 3 && (isAt(corners[0]) || isAt(corners.at(-1)))) {
    finish({ polygon: corners });
  } else if (!isAt(corners.at(-1))) {
    corners.push(point);
    sketchTo(point);
  }
}

/** @param {Shape} shape */
function finish(shape) {
  chooseTool("move");
  activeEditor().addShape(shape);
}

onNewRun(() => chooseTool("move"));
byID("map").addEventListener("focusin", showHelp);
byID("map").addEventListener("focusout", showHelp);
