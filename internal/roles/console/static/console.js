// Polls the server, and shows the lists.
import { call } from "./api.js";
import { byID, cellName, html, plural, render } from "./dom.js";
import { say } from "./form.js";
import { draw, fit, measure, scene, view } from "./map.js";
import { held } from "./tools.js";

const act = (method, path, body) => () => call(method, path, body).catch(say);

function chips(warning) {
  return Object.entries(warning.nodes).flatMap(([node, { state, cells = [], displacedCells = [], waitingCells = [] }]) => {
    const chipsOf = (state, cells) => {
      const chip = (text) => html("span", { class: `chip ${state === "on air" ? "on" : ""}`, title: node }, text);
      if (!cells.length || cells.length > 24) return [chip(`${node}: ${state}${cells.length ? `, ${plural(cells.length, "cell")}` : ""}`)];
      return cells.map((cell) => chip(`cell ${cellName(cell)} ${state}${cell.broadcasts ? ` after ${plural(cell.broadcasts, "broadcast")}` : ""}`));
    };
    const groups = [[state, cells], ["waiting for a beam", waitingCells], ["displaced", displacedCells]].filter(([, cells]) => cells.length);
    return groups.length ? groups.flatMap((group) => chipsOf(...group)) : chipsOf(state, cells);
  });
}

function widenings(warning) {
  return Object.entries(warning.nodes).filter(([, { widened }]) => widened)
    .map(([node, { widened }]) => html("p", { class: "problem" }, `It reaches further than asked through ${node}: ${widened}`));
}

const stands = (state) => state === "live" || state === "scheduled";

const startOf = ({ notStarted, effective }) =>
  (notStarted ? [html("p", { class: "small" }, `Starts at ${new Date(effective).toLocaleString("en-GB")}`)] : []);

function alertCard({ id, state, warnings, problems = [] }) {
  const cancel = html("button", { id: `cancel-${id}`, "aria-label": `Cancel alert ${id}`, onclick: act("DELETE", `api/v1/alerts/${id}`) }, "Cancel");
  return html("li", { class: `card alert ${state}` },
    html("div", { class: "head" }, html("b", {}, warnings[0].class), html("span", { class: "small" }, `#${id} ${state}`), stands(state) && cancel),
    warnings.map((warning) => [html("p", { class: "body" }, warning.text), stands(state) ? startOf(warning) : [], chips(warning), widenings(warning)]),
    problems.map((problem) => html("p", { class: "problem" }, problem)));
}

function phoneCard({ id, name, cell, shown, why, sessions }) {
  const change = (body) => act("PUT", `console/phones/${id}`, body);
  return html("li", { id: `phone-${id}`, class: `card phone ${shown?.length ? "ringing" : ""}` },
    html("div", { class: "head" }, html("b", {}, name), html("span", { class: "small" }, cell ? `cell ${cell}` : "no service"),
      html("button", { id: `remove-${id}`, class: "remove", "aria-label": `Remove ${name}`, onclick: change({ remove: true }) }, "×")),
    shown?.length
      ? [shown.map((alert) => html("div", { class: "screen" }, html("b", {}, alert.class), html("p", { class: "body" }, alert.text))),
        html("button", { id: `dismiss-${id}`, onclick: change({ dismiss: true }) }, "Dismiss")]
      : html("p", { class: "why" }, `Silent: ${why}`),
    sessions?.map((session) => html("p", {}, html("span", { class: "chip session" }, `receives MBS ${session}`))));
}

const clock = new Intl.DateTimeFormat("en-GB", { hour: "2-digit", minute: "2-digit", second: "2-digit", fractionalSecondDigits: 3 });

const timelineRow = ({ time, source, kind, text }) =>
  html("li", { class: kind === "phone" ? "from-phone" : kind },
    html("time", {}, clock.format(new Date(time))), html("span", {}, source), html("span", { class: "what" }, text));

const orElse = (items, build, nothing) => (items.length ? items.map(build) : html("li", { class: "empty" }, nothing));

function show(state, alerts) {
  const noAir = "This needs a gnb section beside the cbc.";
  const phones = (state.phones ?? []).map((phone) => ({ ...phone, position: held.get(phone.id) ?? phone.position }));
  const live = alerts.filter((alert) => alert.state === "live").flatMap((alert) => alert.warnings)
    .filter((warning) => !warning.notStarted).flatMap((warning) => warning.shapes ?? []);
  Object.assign(scene, { cells: state.cells ?? [], sessions: state.sessions ?? [], phones, live });
  draw();
  // The times of answers change with each refresh, and are not shown.
  const steady = JSON.parse(JSON.stringify(alerts, (key, value) => (key === "at" ? undefined : value)));
  render(byID("alerts"), steady, (list) => orElse(list, alertCard, "None yet."));
  render(byID("phones"), phones.map(({ position, ...rest }) => rest), (list) => orElse(list, phoneCard, state.hasAir ? "Add one, and drag it about." : noAir));
  render(byID("timeline"), state.timeline ?? [], (list) => orElse(list.toReversed(), timelineRow, state.hasAir ? "Nothing yet." : noAir));
  byID("add-phone").disabled = !state.hasAir;
  if (byID("type").length === 1) {
    byID("type").append(...state.types.map((type) => html("option", {}, type)));
    measure();
    fit();
  }
}

async function poll() {
  try {
    const [state, open, recent] = await Promise.all(["console/state", "api/v1/alerts?open=true&limit=200", "api/v1/alerts?limit=10"].map((path) => call("GET", path)));
    const alerts = [...new Map([...open, ...recent].map((alert) => [alert.id, alert])).values()];
    show(state, alerts.sort((a, b) => stands(b.state) - stands(a.state) || b.id - a.id));
    render(byID("link"), true, () => "Live");
    byID("link").classList.remove("down");
  } catch {
    render(byID("link"), false, () => "No connection");
    byID("link").classList.add("down");
  }
  setTimeout(poll, 500);
}

byID("add-phone").addEventListener("click", () => act("POST", "console/phones", { position: view.centre })());
poll();
