// Names the phones, the sessions and the cells on the map, so that no name covers another.

import { byID, html } from "../core/dom.js";
import { themed, typeSize } from "./canvas.js";
import { marks, sessionAreas } from "./scene.js";
import { outline } from "./sphere.js";
import { view } from "./view.js";

/** @typedef {import("./view.js").Pixel} Pixel */
/** @typedef {{x: number, y: number, width: number, height: number}} Box x and y are its middle. */
/** @typedef {{text: string, kind: string, places: Pixel[]}} Label It takes the first of its places that is free. */

const maxLabels = 70;
const layer = byID("labels");
const ruler = new OffscreenCanvas(1, 1).getContext("2d");
let lineHeight = 0;

/** The type grows with the window. */
function measureType() {
  lineHeight = Math.ceil(1.25 * typeSize());
  if (ruler) {
    ruler.font = `600 ${typeSize()}px ${themed("sans")}`; // as in map.css
  }
}

measureType();
window.addEventListener("resize", measureType);

/** @param {string} text */
const textWidth = (text) => ruler?.measureText(text).width ?? 0;

/**
 * @param {Box} a
 * @param {Box} b
 */
const overlap = (a, b) =>
  Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;

/** @param {Box} box */
const fits = ({ x, y, width, height }) =>
  x > width / 2 && x < view.width - width / 2 && y > height && y < view.height - height;

/**
 * @param {Pixel} pixel
 * @param {number[]} offsets
 */
const below = ({ x, y }, offsets) => offsets.map((offset) => ({ x, y: y + offset }));

/** It is measured from its text, as asking the page would have it laid out in each frame. */
function bannerWidth() {
  const text = byID("banner").textContent;
  return text ? 1.1 * textWidth(text) + 24 : 0;
}

/** @returns {Label[]} */
function sessionLabels() {
  const stacked = Array.from({ length: 8 }, (_, i) => (i + 0.7) * lineHeight);
  return sessionAreas().flatMap(({ service, shape }) => {
    const pixels = outline(shape).map((point) => view.project(point));
    const [lowest] = pixels.filter((pixel) => view.shows(pixel)).sort((a, b) => b.y - a.y);
    const offsets = [...stacked, ...stacked.map((offset) => -offset)];
    return lowest ? [{ text: `MBS ${service}`, kind: "session", places: below(lowest, offsets) }] : [];
  });
}

/**
 * A constellation has too many beams to name them all.
 * @param {import("./scene.js").DrawnCell[]} cells
 * @param {Phone[]} phones
 * @returns {Label[]}
 */
function cellLabels(cells, phones) {
  const leastRadius = 22;
  const inUse = new Set([marks.inspected, ...phones.map((phone) => phone.cell)]);
  return cells.flatMap(({ name, kind, circle, hasWarning }) => {
    const radius = circle.radiusMetres / view.metresPerPixel(circle.centre.latitude);
    if (radius < leastRadius || (kind === "beam" && !hasWarning && !inUse.has(name))) {
      return [];
    }
    const offsets = {
      ground: [lineHeight, -lineHeight],
      beam: [lineHeight - radius, 2 * lineHeight - radius, radius - lineHeight],
      mapped: [radius - 0.7 * lineHeight, 0.7 * lineHeight - radius],
    }[kind];
    const text = kind === "beam" ? `beam ${name}` : name;
    const tint = kind === "mapped" ? "mapped" : "cell";
    return [{ text, kind: hasWarning ? "lit" : tint, places: below(view.project(circle.centre), offsets) }];
  });
}

/**
 * @param {import("./scene.js").DrawnCell[]} cells
 * @param {Phone[]} phones
 * @param {Satellite[]} satellites
 */
export function showLabels(cells, phones, satellites) {
  const inView = phones
    .map((phone) => ({ phone, at: view.project(phone.position) }))
    .filter(({ at }) => view.shows(at));
  const phoneLabels = inView.map(({ phone, at }) => ({
    text: phone.name,
    kind: "phone",
    places: below(at, [13 + lineHeight / 2, -13 - lineHeight / 2]),
  }));
  /** @type {Box[]} */
  const taken = inView.map(({ at }) => ({ ...at, width: 16, height: 24 }));
  taken.push(...satellites.map(({ position }) => ({ ...view.project(position), width: 32, height: 28 })).filter(fits));

  const scaleBar = { x: 75, y: view.height - 18, width: 140, height: 2 * lineHeight };
  const banner = { x: view.width / 2, y: 2.3 * lineHeight, width: bannerWidth(), height: 1.6 * lineHeight };
  const credit = {
    x: view.width,
    y: view.height,
    width: 2 * textWidth(byID("credit").textContent),
    height: 3 * lineHeight,
  };
  taken.push(scaleBar, banner, credit);

  let count = 0;
  for (const { text, kind, places } of [...sessionLabels(), ...phoneLabels, ...cellLabels(cells, phones)]) {
    const width = textWidth(text) + 6;
    const boxes = places.map((place) => ({ ...place, width, height: lineHeight - 0.5 }));
    const box = boxes.find((box) => fits(box) && !taken.some((other) => overlap(box, other)));
    if (box && count < maxLabels) {
      taken.push(box);
      put(count, text, kind, box);
      count++;
    }
  }
  while (layer.children.length > count) {
    layer.lastChild?.remove();
  }
}

/**
 * @param {number} index Of the element that is to be the label.
 * @param {string} text
 * @param {string} kind
 * @param {Pixel} middle
 */
function put(index, text, kind, { x, y }) {
  const old = layer.children[index];
  const element = old instanceof HTMLElement ? old : layer.appendChild(html("span", {}));
  if (element.textContent !== text || element.className !== kind) {
    element.textContent = text;
    element.className = kind;
  }
  element.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
}
