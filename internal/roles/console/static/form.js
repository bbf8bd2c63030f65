// The form for a new alert, and its preview.
import { call } from "./api.js";
import { byID, plural } from "./dom.js";
import { draw, scene } from "./map.js";

const value = (id) => byID(id).value;

export function say(message) {
  byID("preview").textContent = message instanceof Error ? message.message.replace("with --everywhere", "by ticking the box") : message;
  byID("preview").classList.toggle("fault", message instanceof Error);
}

function places() {
  const lines = value("area").split("\n").map((line) => line.trim()).filter(Boolean);
  const isCircle = (line) => /m$/i.test(line);
  return { circles: lines.filter(isCircle), polygons: lines.filter((line) => !isCircle(line)) };
}

const request = () => ({
  type: value("type"), text: value("text"), language: value("language"), everywhere: byID("everywhere").checked,
  periodSeconds: Number(value("period")), durationSeconds: 60 * Number(value("duration")), ...places(),
});

// draft reads the shapes only to draw them. The server says what is wrong with one.
function draft() {
  const numbers = (line) => line.split(/[\s,;]+/).map(parseFloat);
  const { circles, polygons } = places();
  return [
    ...circles.map((line) => {
      const [latitude, longitude, radius] = numbers(line);
      return { circle: { centre: { latitude, longitude }, radiusMetres: radius * (/km$/i.test(line) ? 1000 : 1) } };
    }),
    ...polygons.map((line) => ({ polygon: numbers(line).flatMap((latitude, i, all) => (i % 2 ? [] : { latitude, longitude: all[i + 1] })) })),
  ].filter((shape) => !JSON.stringify(shape).includes("null") && (shape.polygon ?? []).every((p) => p.longitude !== undefined));
}

function describe({ warnings: [w], notes = [] }) {
  const text = w.pages ? `${w.alphabet}, ${plural(w.pages, "page")}, ${plural(w.segments, "segment")}` : "An alarm without a text";
  const growth = w.shapes ? `, area +${(100 * (w.areaGrowth ?? 0)).toFixed(1)}%` : "";
  return [`${text}. Identifier ${w.messageIdentifier}, ${w.cells ? plural(w.cells.length, "cell") : "all cells"}${growth}.`, ...notes].join(" ");
}

let latest = 0, timer;

async function preview() {
  const mine = ++latest;
  const outcome = value("type")
    ? await call("POST", "api/v1/alerts?dryRun=true", request()).then(({ alert }) => describe(alert), (error) => error)
    : "Choose a type to see the pages and segments.";
  if (mine === latest) say(outcome);
}

function changed() {
  scene.draft = draft();
  draw();
  clearTimeout(timer);
  timer = setTimeout(preview, 150);
}

export function addShape(line) {
  byID("area").value = `${value("area").trim()}\n${line}`.trim();
  changed();
}

export function clearShapes() {
  byID("area").value = "";
  changed();
}

function sentMessage({ id, warnings, problems, notes }, duplicate) {
  if (problems) return new Error(`Alert ${id} is stored, but: ${problems.join("; ")}`);
  const accepted = "accepted, cells not reported";
  const isUnconfirmed = warnings.some(({ nodes }) => Object.values(nodes).some(({ state }) => state === accepted));
  if (isUnconfirmed) return `Alert ${id} is ${accepted}. ${notes.join(". ")}.`;
  return `Alert ${id} is ${duplicate ? "already " : ""}on the air.`;
}

byID("form").addEventListener("input", changed);
byID("form").addEventListener("submit", async (event) => {
  event.preventDefault();
  const button = byID("send");
  if (button.ariaDisabled === "true") return;
  button.ariaDisabled = "true";
  clearTimeout(timer);
  latest++;
  try {
    const { alert, duplicate } = await call("POST", "api/v1/alerts", request());
    say(sentMessage(alert, duplicate));
    scene.draft = [];
  } catch (error) {
    say(error);
  }
  button.ariaDisabled = "false";
});
changed();
