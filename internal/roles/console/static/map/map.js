// Decides when the map is drawn, and what it looks at.

import { byID } from "../core/dom.js";
import { alertFeed, lab, liveWarnings, onNewCells, onNewRun, sessionFeed, stateFeed } from "../core/lab.js";
import { patch } from "../core/patch.js";
import { reachWords } from "../core/words.js";
import { loadLand } from "../land/land.js";
import { lightTheme } from "./canvas.js";
import { drawGround } from "./ground.js";
import { showLabels } from "./labels.js";
import { showMarkers } from "./markers.js";
import { glideInterval, isGliding } from "./motion.js";
import { drawOverlay } from "./overlay.js";
import { drawnCells, drawnPhones, drawnSatellites, marks } from "./scene.js";
import { outline } from "./sphere.js";
import { view } from "./view.js";

/** @type {import("../land/land.js").Land | null} */
let land = null;
let drawnView = "";
let isDue = false;
let glideTimer = 0;
/** Whether the view is the one that fitLab chose, so that it follows a change of size. */
let fittedView = "";

/** Has the map drawn in the browser's next frame. */
export function redraw() {
  if (!isDue) {
    isDue = true;
    requestAnimationFrame(draw);
  }
}

function draw() {
  isDue = false;
  const signature = JSON.stringify([view, devicePixelRatio, lightTheme.matches, land !== null]);
  if (signature !== drawnView) {
    drawnView = signature;
    drawGround(land);
  }
  const cells = drawnCells();
  const phones = drawnPhones();
  const satellites = drawnSatellites();
  drawOverlay(cells, satellites, signature);
  showMarkers(phones);
  showLabels(cells, phones, satellites);

  clearTimeout(glideTimer);
  if (isGliding()) {
    glideTimer = setTimeout(redraw, glideInterval(view.metresPerPixel(view.unproject(view.middle).latitude)));
  }
}

/** Looks at the cells. Phones and areas count only if no cell has a position, as any of them may be far away. */
export function fitLab() {
  const cells = (lab.state.cells ?? []).flatMap(({ coverage }) => (coverage ? outline({ circle: coverage }) : []));
  const phones = (lab.state.phones ?? []).map((phone) => phone.position);
  const areas = [...marks.draft, ...liveWarnings().flatMap((warning) => warning.shapes ?? [])].flatMap(outline);
  view.fit([cells, phones, areas].find((points) => points.length > 0) ?? []);
  fittedView = JSON.stringify(view);
  redraw();
}

/** @param {Shape[]} shapes */
export function lookAt(shapes) {
  view.fit(shapes.flatMap(outline));
  view.zoom(0.7);
  byID("map").scrollIntoView({ block: "nearest" });
  redraw();
}

/**
 * Brings a point to the middle, unless it is well in view.
 * @param {Point} point
 */
export function reveal(point) {
  const margin = 24;
  const pixel = view.project(point);
  if (!view.shows(pixel, -margin)) {
    view.pan(pixel.x - view.middle.x, pixel.y - view.middle.y);
  }
  redraw();
}

function measure() {
  const wasFitted = fittedView === JSON.stringify(view);
  view.width = Math.max(1, byID("map").clientWidth);
  view.height = Math.max(1, byID("map").clientHeight);
  view.zoom(1);
  if (wasFitted) {
    fitLab();
  }
  redraw();
}

/** @param {Warning} warning */
const isSent = ({ nodes }) =>
  Object.values(nodes).some(({ state }) => state === "on air" || state.startsWith("accepted"));

/** An alert without shapes has only its cells to light up, and they may have no position. */
function showBanner() {
  const maxListed = 2;
  const unfenced = alertFeed.isFresh ? liveWarnings().filter((warning) => !warning.shapes && isSent(warning)) : [];
  const lines = [...new Set(unfenced.map((warning) => `Alert ${warning.alertID}: ${reachWords(warning)}`))];
  const more = lines.length > maxListed ? [`${lines.length - maxListed} more`] : [];
  patch(byID("banner"), [...lines.slice(0, maxListed), ...more].join(" · "));
}

measure();
new ResizeObserver(measure).observe(byID("map"));
lightTheme.addEventListener("change", redraw);
onNewRun(fitLab);
onNewRun(() => {
  byID("satellite-key").hidden = !lab.state.satellites;
});
onNewCells(measure);
alertFeed.watch(showBanner);
for (const feed of [stateFeed, alertFeed, sessionFeed]) {
  feed.watch(redraw);
}

/** The land is asked for until it comes, as the server may be between two scenes. */
async function fetchLand() {
  const retryInterval = 2000;
  try {
    land = await loadLand();
    redraw();
  } catch {
    setTimeout(fetchLand, retryInterval);
  }
}

fetchLand();
