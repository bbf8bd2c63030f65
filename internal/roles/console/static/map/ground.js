// Draws what changes only with the view: the land, the graticule and the scale.

import { byID, elementOf } from "../core/dom.js";
import { drawLand } from "../land/land.js";
import { cleared, themed, typeSize } from "./canvas.js";
import { wrap } from "./sphere.js";
import { view } from "./view.js";

const canvas = elementOf("ground", HTMLCanvasElement);

/** @param {import("../land/land.js").Land | null} land It is null until it has loaded. */
export function drawGround(land) {
  const context = cleared(canvas);
  if (land) {
    drawLand(context, land, view, { fill: themed("land"), coast: themed("coast"), border: themed("border") });
  }
  drawGraticule(context);
  showScale();
}

/**
 * Returns the largest of 1, 2, 5, 10, 20 and so on that is at most the value.
 * @param {number} value
 */
function roundDown(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * ([5, 2].find((step) => step * unit <= value) ?? 1);
}

/**
 * @param {number} step
 * @param {number} least
 * @param {number} most
 */
function multiples(step, least, most) {
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * @param {number} degrees
 * @param {string} letters For a positive and for a negative angle.
 */
const angleWords = (degrees, letters) => `${Number(Math.abs(degrees).toFixed(4))}°${letters[degrees < 0 ? 1 : 0]}`;

/** @param {CanvasRenderingContext2D} context */
function drawGraticule(context) {
  const widestSpacing = 240;
  const labelWidth = 4.5 * typeSize();
  const step = Math.min(30, roundDown((360 * widestSpacing) / view.scale));
  const halfWidth = (180 * view.width) / view.scale;
  const north = view.unproject({ x: 0, y: 0 }).latitude;
  const south = view.unproject({ x: 0, y: view.height }).latitude;

  context.font = `${typeSize()}px ${themed("sans")}`;
  context.fillStyle = themed("dim");
  context.strokeStyle = themed("graticule");
  context.beginPath();
  for (const longitude of multiples(step, 360 * view.x - halfWidth, 360 * view.x + halfWidth)) {
    const { x } = view.project({ latitude: 0, longitude });
    context.moveTo(x, 0);
    context.lineTo(x, view.height);
    if ((step * view.scale) / 360 > labelWidth && x < view.width - labelWidth) {
      context.fillText(angleWords(wrap(longitude), "EW"), x + 4, typeSize() + 2);
    }
  }
  for (const latitude of multiples(step, south, north)) {
    const { y } = view.project({ latitude, longitude: 0 });
    context.moveTo(0, y);
    context.lineTo(view.width, y);
    if (y > 3 * typeSize() && y < view.height - 3 * typeSize()) {
      context.fillText(angleWords(latitude, "NS"), 6, y - 4);
    }
  }
  context.stroke();
}

/** The scale is true in the middle of the map. */
function showScale() {
  const longest = 130;
  const metresPerPixel = view.metresPerPixel(view.unproject(view.middle).latitude);
  const metres = roundDown(longest * metresPerPixel);
  byID("scale").textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  byID("scale").style.width = `${metres / metresPerPixel}px`;
}
