// The cards of the phones.

import { inspect } from "../air/inspector.js";
import { call } from "../core/api.js";
import { actionButton, byID, elementOf, html, onAction } from "../core/dom.js";
import { hasWarningIn, lab, stateFeed } from "../core/lab.js";
import { Note } from "../core/note.js";
import { patch } from "../core/patch.js";
import { openSheet } from "../core/sheet.js";
import { capitalized, keyWords, plural, when } from "../core/words.js";
import { freePlace } from "../map/free-place.js";
import { reveal } from "../map/map.js";
import { card, chip, emptyLine } from "./cards.js";

const list = byID("phones");
const note = new Note("phone-note");

/**
 * @param {string} method
 * @param {string} path
 * @param {object} body
 */
async function request(method, path, body) {
  note.say();
  await call(method, path, body).catch(note.fail);
  await stateFeed.refresh();
}

/**
 * @param {number | string} id
 * @param {{position?: Point, dismiss?: boolean, remove?: boolean}} change
 */
export const changePhone = (id, change) => request("PUT", `console/phones/${id}`, change);

/** @param {ShownAlert} alert */
const screen = (alert) =>
  html(
    "div",
    { class: "screen" },
    html("b", {}, capitalized(alert.class)),
    html("p", { class: "body" }, alert.text || "Alarm"),
  );

/**
 * A phone's last reason says nothing once the warning has gone.
 * @param {string} cell
 * @param {string} why
 */
function whySilent(cell, why) {
  if (cell && !hasWarningIn(cell)) {
    return "no warning in its cell";
  }
  return why === "duplicate" ? "already shown" : why;
}

const tagsHelp = "It reads a warning's SIB when it is paged, and skips a repeat whose value tag it knows.";

/**
 * @param {number} reads
 * @param {number} spared
 */
function readWords(reads, spared) {
  const parts = [reads > 0 && plural(reads, "read"), spared > 0 && `${plural(spared, "repeat")} skipped`];
  return parts.filter(Boolean).join(", ");
}

/** @param {Phone} phone */
function phoneCard({ id, name, model, cell, shown, alertCount, why, reads, spared, sessions }) {
  const newest = shown?.at(-1);
  const head = html(
    "div",
    { class: "head" },
    actionButton("locate", id, { class: "name", title: "Find it on the map" }, name),
    html("span", { class: "small model" }, model),
    cell
      ? actionButton("inspect", id, { class: "quiet", title: "Inspect this cell" }, cell)
      : html("span", { class: "small" }, "no service"),
    actionButton("remove", id, { class: "quiet", "aria-label": `Remove ${name}` }, "×"),
  );
  const foot = html(
    "div",
    { class: "line" },
    html("span", { class: "small tags", title: tagsHelp }, readWords(reads, spared)),
    alertCount > 0 &&
      actionButton("history", id, { class: "quiet", title: "Read them in full" }, plural(alertCount, "alert")),
  );
  return card(
    `phone-${id}`,
    newest ? "phone ringing" : "phone",
    head,
    newest ? screen(newest) : html("p", { class: "why" }, `Silent: ${whySilent(cell, why)}`),
    newest && actionButton("dismiss", id, { class: "dismiss", "aria-label": `Dismiss on ${name}` }, "Dismiss"),
    foot,
    sessions?.map((session) => chip("session", `receives MBS ${session}`)),
  );
}

function showPhones() {
  const { hasAir, run } = lab.state;
  const phones = lab.state.phones ?? [];
  const none = hasAir ? "Add one, and drag it about." : "Phones need a gnb section or gateway.standIn.";
  patch(list, phones.length > 0 ? phones.map(phoneCard) : run && emptyLine(none));

  const ringing = phones.filter((phone) => phone.shown).length;
  const tally = stateFeed.isFresh ? `${ringing} of ${phones.length} ringing` : "As last seen";
  patch(byID("ringing"), phones.length > 0 && tally);
  byID("dismiss-all").hidden = phones.length === 0;
  elementOf("add-phone", HTMLButtonElement).disabled = !hasAir;
}

/** @param {string} id */
const phoneOf = (id) => lab.state.phones?.find((phone) => phone.id === Number(id));

/** @param {string} id */
async function showHistory(id) {
  /** @type {ShownAlert[]} */
  const alerts = await call("GET", `console/phones/${id}/alerts`);
  const lines = alerts
    .toReversed()
    .map((alert) => [html("p", { class: "small" }, `${when(alert.time)} · ${keyWords(alert)}`), screen(alert)]);
  openSheet(`${phoneOf(id)?.name} has shown ${plural(alerts.length, "alert")}`, lines);
}

onAction(list, "dismiss", (id) => changePhone(id, { dismiss: true }));
onAction(list, "remove", (id) => changePhone(id, { remove: true }));
onAction(list, "history", (id) => showHistory(id).catch(note.fail));
onAction(list, "inspect", (id) => inspect(phoneOf(id)?.cell ?? ""));
onAction(list, "locate", (id) => {
  const phone = phoneOf(id);
  if (phone) {
    reveal(phone.position);
    byID("map").scrollIntoView({ block: "nearest" });
    document.getElementById(`marker-${id}`)?.focus({ preventScroll: true });
  }
});

byID("dismiss-all").addEventListener("click", () => request("PUT", "console/phones", { dismiss: true }));

/** @type {Set<Point>} The places of the phones that are asked for, and not yet listed. */
const promised = new Set();

byID("add-phone").addEventListener("click", async () => {
  const position = freePlace([...promised]);
  promised.add(position);
  await request("POST", "console/phones", { position, model: elementOf("model", HTMLSelectElement).value });
  promised.delete(position);
});

stateFeed.watch(showPhones);
