// Draws the map.
import { byID, cellName, render, svg } from "./dom.js";
import { View, outline, roundDown } from "./projection.js";

export const view = new View();

// scene is what there is to draw. sketch is the shape under the pointer.
export const scene = { cells: [], sessions: [], live: [], draft: [], sketch: null, phones: [] };

const placed = () => scene.cells.filter((cell) => cell.coverage);

export function fit() {
  const shapes = [...placed().map((cell) => ({ circle: cell.coverage })), ...scene.live, ...scene.sessions, ...scene.draft];
  view.fit([...shapes.flatMap(outline), ...scene.phones.map((phone) => phone.position)]);
  draw();
}

const path = (shape, kind) =>
  svg("polygon", { class: `shape ${kind}`, points: outline(shape).map((p) => view.project(p).map((n) => n.toFixed(1))).join(" ") });

function label(position, kind, text, dy) {
  const [x, y] = view.project(position);
  return svg("text", { class: `label ${kind}`, x, y: y + dy }, text);
}

function graticule() {
  const { x: perX, y: perY } = view.pixelsPerDegree;
  const step = Math.min(30, roundDown(190 / perY));
  const digits = Math.max(0, -Math.floor(Math.log10(step)));
  const name = (degrees, [plus, minus]) => `${Math.abs(degrees).toFixed(digits)}°${degrees < 0 ? minus : plus}`;
  const multiples = (middle, reach) =>
    Array.from({ length: Math.ceil((2 * reach) / step) + 2 }, (_, i) => (Math.floor((middle - reach) / step) + i) * step);
  const parallels = multiples(view.centre.latitude, view.height / 2 / perY).filter((latitude) => Math.abs(latitude) <= 90).map((latitude) => {
    const [, y] = view.project({ latitude, longitude: 0 });
    return [svg("line", { x1: 0, x2: view.width, y1: y, y2: y }), y > 34 && y < view.height - 44 && svg("text", { x: 8, y: y - 4 }, name(latitude, "NS"))];
  });
  const meridians = multiples(view.centre.longitude, Math.min(180, view.width / 2 / perX)).map((longitude) => {
    const [x] = view.project({ latitude: 0, longitude });
    const text = name(((longitude + 540) % 360) - 180, "EW");
    return [svg("line", { x1: x, x2: x, y1: 0, y2: view.height }), step * perX > 55 && x > 0 && x < view.width - 60 && svg("text", { x: x + 4, y: 15 }, text)];
  });
  return [parallels, meridians];
}

function furniture() {
  const metres = roundDown(130 * view.metresPerPixel);
  const y = view.height - 14;
  return [
    svg("path", { class: "rule", d: `M14 ${y - 5}v5h${metres / view.metresPerPixel}v-5` }),
    svg("text", { x: 19, y: y - 6 }, metres < 1000 ? `${metres} m` : `${metres / 1000} km`),
    svg("path", { class: "rule crosshair", d: `M${view.width / 2 - 9} ${view.height / 2}h18m-9 -9v18` }),
  ];
}

function shapes() {
  const cells = placed().map(({ cgi, coverage }) => {
    const [x, y] = view.project(coverage.centre);
    const mast = svg("path", { class: "mast", d: `M${x} ${y - 7}l5 12h-10z` });
    return [path({ circle: coverage }, "cell"), mast, label(coverage.centre, "cell", cellName(cgi), 19)];
  });
  const sessions = scene.sessions.map((area) => {
    const south = outline(area).reduce((a, b) => (b.latitude < a.latitude ? b : a));
    return [path(area, "session"), label(south, "session", `MBS ${area.session}`, 15)];
  });
  return [cells, sessions, scene.live.map((shape) => path(shape, "live")), scene.draft.map((shape) => path(shape, "draft"))];
}

// Markers are moved and not rebuilt, so that one keeps the focus and the pointer.
function markers() {
  render(byID("markers"), scene.phones.map(({ id, name }) => ({ id, name })), (phones) =>
    phones.map(({ id, name }) =>
      svg("g", { id: `marker-${id}`, class: "marker", "data-phone": id, tabindex: 0, role: "img", "aria-label": `${name}. The arrow keys move it.` },
        svg("circle", { r: 20 }), svg("rect", { x: -7, y: -12, width: 14, height: 24, rx: 3.5 }), svg("text", { y: 30 }, name))));
  for (const phone of scene.phones) {
    const marker = byID(`marker-${phone.id}`);
    marker.setAttribute("transform", `translate(${view.project(phone.position)})`);
    marker.classList.toggle("ringing", Boolean(phone.shown?.length));
  }
}

export function draw() {
  render(byID("graticule"), view, graticule);
  render(byID("furniture"), view, furniture);
  render(byID("shapes"), [view, scene.cells, scene.sessions, scene.live, scene.draft], shapes);
  render(byID("sketch"), [view, scene.sketch], () => scene.sketch && path(scene.sketch, "draft"));
  markers();
}

export function measure() {
  ({ width: view.width, height: view.height } = byID("map").getBoundingClientRect());
  draw();
}

new ResizeObserver(measure).observe(byID("map"));
