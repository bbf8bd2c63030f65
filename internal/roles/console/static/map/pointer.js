// What a mouse or a finger does on the map.

import { byID } from "../core/dom.js";
import { holdPhone, inspectCellAt, releasePhone } from "./handling.js";
import { redraw } from "./map.js";
import { phoneOf } from "./markers.js";
import { isPinching } from "./pinch.js";
import { drawnPhones } from "./scene.js";
import { setPoint, sketch, sketchTo } from "./sketch.js";
import { view } from "./view.js";

/** @typedef {import("./view.js").Pixel} Pixel */

const map = byID("map");
/** A press that moves by no more pixels than this is a click. */
const clickSlack = 4;

/** @type {{at: Pixel, phone: Phone | undefined, hasMoved: boolean} | null} */
let drag = null;

/** @param {MouseEvent} event */
function pixelOf(event) {
  const { left, top } = map.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

map.addEventListener("pointerdown", (event) => {
  if (event.button !== 0 || !event.isPrimary) {
    return;
  }
  map.setPointerCapture(event.pointerId);
  if (sketch.tool === "move") {
    drag = { at: pixelOf(event), phone: phoneOf(event, drawnPhones()), hasMoved: false };
  } else {
    setPoint(view.unproject(pixelOf(event)));
  }
});

map.addEventListener("pointermove", (event) => {
  const at = pixelOf(event);
  if (isPinching()) {
    endDrag();
  }
  if (!drag || !event.isPrimary) {
    sketchTo(view.unproject(at));
    return;
  }
  drag.hasMoved ||= Math.hypot(at.x - drag.at.x, at.y - drag.at.y) > clickSlack;
  if (!drag.hasMoved) {
    return;
  }
  if (drag.phone && !drag.phone.travels) {
    holdPhone(drag.phone.id, view.unproject(at));
    return;
  }
  view.pan(drag.at.x - at.x, drag.at.y - at.y);
  drag.at = at;
  redraw();
});

function endDrag() {
  if (drag?.phone) {
    releasePhone(drag.phone.id);
  }
  drag = null;
}

map.addEventListener("pointerup", (event) => {
  const point = view.unproject(pixelOf(event));
  if (sketch.tool === "circle" && sketch.corners.length > 0) {
    setPoint(point);
  } else if (drag?.phone && !drag.hasMoved) {
    document.getElementById(`phone-${drag.phone.id}`)?.scrollIntoView({ block: "nearest" });
  } else if (drag && !drag.hasMoved) {
    inspectCellAt(point);
  }
  endDrag();
});

map.addEventListener("pointercancel", endDrag);

/** @param {WheelEvent} event */
function zoomByWheel(event) {
  const pixelsToDouble = 300;
  const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 33 * event.deltaY;
  event.preventDefault();
  view.zoom(2 ** (-pixels / pixelsToDouble), pixelOf(event));
  redraw();
}

map.addEventListener("wheel", zoomByWheel, { passive: false });
