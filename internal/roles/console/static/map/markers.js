// The phones on the map. A marker is moved and never rebuilt, so that it keeps the focus and the pointer.

import { byID, html } from "../core/dom.js";
import { view } from "./view.js";

/** @type {Map<number, HTMLElement>} */
const markers = new Map();

/** @param {Phone} phone */
function addMarker({ id }) {
  // The tab key would take too long through 200 of them. A phone's card leads to its marker.
  const marker = html("div", { id: `marker-${id}`, class: "marker", "data-phone": id, tabindex: -1, role: "img" });
  markers.set(id, marker);
  return byID("markers").appendChild(marker);
}

/** @param {Phone[]} phones */
export function showMarkers(phones) {
  const ids = new Set(phones.map(({ id }) => id));
  for (const [id, marker] of markers) {
    if (!ids.has(id)) {
      marker.remove();
      markers.delete(id);
    }
  }

  for (const phone of phones) {
    const marker = markers.get(phone.id) ?? addMarker(phone);
    const { x, y } = view.project(phone.position);
    const label = phone.travels ? phone.name : `${phone.name}. The arrow keys move it.`;
    if (marker.ariaLabel !== label) {
      marker.ariaLabel = label;
    }
    marker.style.translate = `${x.toFixed(1)}px ${y.toFixed(1)}px`;
    marker.classList.toggle("ringing", phone.shown !== null);
    marker.classList.toggle("receiving", phone.sessions !== null);
    marker.classList.toggle("no-service", phone.cell === "");
    marker.classList.toggle("ferry", phone.travels === true);
  }

  const maxAnimated = 20;
  byID("markers").classList.toggle("crowded", phones.length > maxAnimated);
}

/**
 * Returns the phone whose marker an event is on.
 * @param {Event} event
 * @param {Phone[]} phones
 */
export function phoneOf({ target }, phones) {
  const id = target instanceof HTMLElement ? Number(target.dataset.phone) : Number.NaN;
  return phones.find((phone) => phone.id === id);
}
