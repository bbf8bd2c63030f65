// What the keyboard does on the map. The crosshair in its middle stands in for the pointer.

import { byID } from "../core/dom.js";
import { holdPhone, inspectCellAt, releasePhone } from "./handling.js";
import { redraw, reveal } from "./map.js";
import { phoneOf } from "./markers.js";
import { drawnPhones } from "./scene.js";
import { chooseTool, setPoint, sketch, sketchTo } from "./sketch.js";
import { zoomStep } from "./toolbar.js";
import { view } from "./view.js";

const stepPixels = 20;
const crosshair = () => view.unproject(view.middle);

/**
 * Moves the phone that has the focus, or else the map.
 * @param {Phone | undefined} phone
 * @param {number} right In steps.
 * @param {number} down
 */
function move(phone, right, down) {
  if (!phone || phone.travels) {
    view.pan(right * stepPixels, down * stepPixels);
    sketchTo(crosshair());
    return;
  }
  const { x, y } = view.project(phone.position);
  const position = view.unproject({ x: x + right * stepPixels, y: y + down * stepPixels });
  holdPhone(phone.id, position);
  releasePhone(phone.id);
  reveal(position);
}

/** @type {Record<string, (phone: Phone | undefined) => void>} */
const actions = {
  ArrowLeft: (phone) => move(phone, -1, 0),
  ArrowRight: (phone) => move(phone, 1, 0),
  ArrowUp: (phone) => move(phone, 0, -1),
  ArrowDown: (phone) => move(phone, 0, 1),
  "+": () => view.zoom(zoomStep),
  "=": () => view.zoom(zoomStep),
  "-": () => view.zoom(1 / zoomStep),
  Escape: (phone) => (phone ? byID(`locate-${phone.id}`).focus() : chooseTool("move")),
  Enter: (phone) => (sketch.tool === "move" ? inspectCellAt(phone?.position ?? crosshair()) : setPoint(crosshair())),
};

byID("map").addEventListener("keydown", (event) => {
  const action = actions[event.key];
  if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    action(phoneOf(event, drawnPhones()));
    redraw();
  }
});
