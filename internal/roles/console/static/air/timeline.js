// The timeline: what is new on N2 and on the air, and what the phones make of it.

import { call } from "../core/api.js";
import { actionButton, byID, html, input, onAction } from "../core/dom.js";
import { lab, onNewRun, stateFeed } from "../core/lab.js";
import { patch } from "../core/patch.js";
import { exactTime, plural } from "../core/words.js";
import { showMessage } from "./message.js";
import { airNote, save } from "./note.js";

const list = byID("timeline");

/** Paused lasts until the button ends it. The lines also keep still while a mouse is over them. */
let isPaused = false;
let isPointedAt = false;
/** The last number that the lines on the page take into account, and the filter that chose them. */
let shown = { end: 0, filter: "" };

const isHeld = () => isPaused || isPointedAt;

function filter() {
  const query = new URLSearchParams({ find: input("find").value });
  for (const box of byID("filter").querySelectorAll("input")) {
    if (box.type === "checkbox" && !box.checked) {
      query.append("hide", box.value);
    }
  }
  return query.toString();
}

function askAgain() {
  lab.wantedQuery = isHeld() ? `${filter()}&upTo=${shown.end}` : filter();
  showButton();
  stateFeed.refresh();
}

/** @param {Entry} entry */
function row({ number, time, source, topic, text, repeats }) {
  const cells = [
    html("time", {}, exactTime(time)),
    html("span", { class: "source" }, source),
    html("span", { class: "what", title: text }, text),
    repeats !== undefined && html("span", { class: "repeats" }, `×${repeats + 1}`),
  ];
  const line =
    topic === "phone" ? html("div", { tabindex: -1 }, cells) : actionButton("open", number, { tabindex: -1 }, cells);
  return html("li", { id: `line-${number}`, class: topic }, line);
}

function showLines() {
  const { timeline, timelineCount, timelineEnd } = lab.state;
  const entries = timeline ?? [];
  const older = timelineCount - entries.length;
  const none =
    timelineEnd > 0 ? "Nothing passes the filter." : "Nothing yet. It shows the gateway and the gNB of this server.";
  patch(
    list,
    entries.toReversed().map(row),
    entries.length === 0 && html("li", { class: "empty" }, none),
    older > 0 && html("li", { class: "empty" }, `${plural(older, "older line")}. Narrow the filter, or download them.`),
  );
  shown = { end: isHeld() ? shown.end : timelineEnd, filter: filter() };
}

function showButton() {
  const { timelineNewer } = lab.state;
  const news = isHeld() && timelineNewer > 0 ? ` (${timelineNewer} new)` : "";
  patch(byID("hold"), (isPaused ? "Resume" : "Pause") + news);
  byID("hold").classList.toggle("holding", isPaused);
}

stateFeed.watch(() => {
  const isAsWanted = stateFeed.isFresh && lab.stateQuery === lab.wantedQuery;
  if (isAsWanted && (!isHeld() || shown.filter !== filter())) {
    showLines();
  }
  showButton();
});

/** @param {boolean} paused */
function setPaused(paused) {
  if (paused !== isPaused) {
    isPaused = paused;
    askAgain();
  }
}

function resume() {
  list.scrollTo(0, 0);
  setPaused(false);
}

/** @param {PointerEvent} event */
function notePointer({ type, pointerType }) {
  isPointedAt = type === "pointerenter" && pointerType === "mouse";
  askAgain();
}

/** @param {KeyboardEvent} event */
function moveFocus(event) {
  const lines = [...list.querySelectorAll("li > *")];
  const at = lines.indexOf(document.activeElement ?? list);
  const next = lines[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: lines.length - 1 }[event.key] ?? -1];
  if (next instanceof HTMLElement) {
    event.preventDefault();
    setPaused(true);
    next.focus();
  }
}

byID("hold").addEventListener("click", () => (isPaused ? resume() : setPaused(true)));
byID("download").addEventListener("click", () =>
  save(`console/timeline.pcap?${filter()}&upTo=${shown.end}`, "nrcast-timeline.pcap"),
);
byID("filter").addEventListener("input", askAgain);
byID("filter").addEventListener("submit", (event) => event.preventDefault());
list.addEventListener("scroll", () => list.scrollTop > 0 && setPaused(true));
list.addEventListener("pointerenter", notePointer);
list.addEventListener("pointerleave", notePointer);
list.addEventListener("keydown", moveFocus);
onAction(list, "open", async (number) => {
  airNote.say();
  try {
    showMessage(await call("GET", `console/timeline/${number}`));
  } catch (error) {
    airNote.fail(error);
  }
});

// The numbers of another run have nothing to do with these.
onNewRun(() => {
  isPointedAt = false;
  isPaused = false;
  lab.wantedQuery = filter();
  list.scrollTo(0, 0);
});
lab.wantedQuery = filter();
