// What the pointer and the keyboard do on the map.
import { call } from "./api.js";
import { byID } from "./dom.js";
import { addShape, clearShapes, say } from "./form.js";
import { draw, fit, scene, view } from "./map.js";
import { distance } from "./projection.js";

const map = byID("map");
const help = {
  move: "Drag the map or a phone. Keys: arrows, + and −.",
  circle: "Drag from the centre. Keys: Enter at the centre, then at the edge.",
  polygon: "Click each corner, and the last one twice. Keys: Enter for each.",
};

let tool, corners, drag;

// held has the phones whose place the server is yet to confirm.
export const held = new Map();

function choose(next) {
  [tool, corners, scene.sketch] = [next, [], null];
  for (const button of document.querySelectorAll("[data-tool]")) button.setAttribute("aria-pressed", button.dataset.tool === tool);
  map.classList.toggle("drawing", tool !== "move");
  byID("map-help").textContent = help[tool];
  draw();
}

const degrees = ({ latitude, longitude }) => `${latitude.toFixed(4)},${longitude.toFixed(4)}`;
const isNear = (a, b) => distance(a, b) < 8 * view.metresPerPixel;

function sketchTo(point) {
  if (!corners.length) return;
  scene.sketch = tool === "circle" ? { circle: { centre: corners[0], radiusMetres: distance(corners[0], point) } } : { polygon: [...corners, point] };
  draw();
}

function place(point) {
  if (tool === "circle" && corners.length) {
    if (isNear(corners[0], point)) return;
    addShape(`${degrees(corners[0])},${(distance(corners[0], point) / 1000).toFixed(2)}km`);
    choose("move");
  } else if (corners.length >= 3 && (isNear(corners[0], point) || isNear(corners.at(-1), point))) {
    addShape(corners.map(degrees).join(" "));
    choose("move");
  } else {
    corners.push(point);
    sketchTo(point);
  }
}

function hold(id, position) {
  held.set(id, position);
  for (const phone of scene.phones) if (phone.id === id) phone.position = position;
  draw();
}

async function release(id) {
  const position = held.get(id);
  if (!position) return;
  await call("PUT", `console/phones/${id}`, { position }).catch(say);
  setTimeout(() => held.get(id) === position && held.delete(id), 700); // past a poll that set out before
}

function pixelOf(event) {
  const { left, top } = map.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

const phoneOf = (event) => Number(event.target.closest("[data-phone]")?.dataset.phone);

map.addEventListener("pointerdown", (event) => {
  map.setPointerCapture(event.pointerId);
  if (tool === "move") drag = { phone: phoneOf(event), at: pixelOf(event) };
  else place(view.unproject(pixelOf(event)));
});

map.addEventListener("pointermove", (event) => {
  const at = pixelOf(event);
  if (!drag) return sketchTo(view.unproject(at));
  if (drag.phone) return hold(drag.phone, view.unproject(at));
  view.pan(drag.at[0] - at[0], drag.at[1] - at[1]);
  drag.at = at;
  draw();
});

for (const type of ["pointerup", "pointercancel"]) {
  map.addEventListener(type, (event) => {
    if (drag?.phone) release(drag.phone);
    if (tool === "circle" && corners.length && type === "pointerup") place(view.unproject(pixelOf(event)));
    drag = null;
  });
}

function zoom(factor) {
  view.zoom(factor);
  draw();
}

map.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(2 ** (-Math.sign(event.deltaY) / 3));
}, { passive: false });

const arrows = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] };
const keys = { "+": () => zoom(1.5), "=": () => zoom(1.5), "-": () => zoom(1 / 1.5), Escape: () => choose("move"), Enter: () => tool !== "move" && place(view.centre) };

map.addEventListener("keydown", (event) => {
  const step = arrows[event.key];
  const phone = scene.phones.find(({ id }) => id === phoneOf(event));
  if (event.ctrlKey || event.metaKey || event.altKey || !(step || keys[event.key])) return;
  event.preventDefault();
  if (!step) return keys[event.key]();
  if (phone) {
    hold(phone.id, view.unproject(view.project(phone.position).map((n, i) => n + step[i])));
    return release(phone.id);
  }
  view.pan(...step);
  sketchTo(view.centre);
  draw();
});

for (const button of document.querySelectorAll("[data-tool]")) {
  button.addEventListener("click", (event) => {
    choose(button.dataset.tool);
    if (event.detail === 0) map.focus(); // it was a key
  });
}
byID("clear").addEventListener("click", () => (clearShapes(), choose("move")));
byID("zoom-in").addEventListener("click", () => zoom(1.5));
byID("zoom-out").addEventListener("click", () => zoom(1 / 1.5));
byID("fit").addEventListener("click", fit);
choose("move");
