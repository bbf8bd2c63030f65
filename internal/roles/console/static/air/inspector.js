// The cell inspector: which cell it is on, and the poll for that.

import { call } from "../core/api.js";
import { byID, elementOf, html, onAction } from "../core/dom.js";
import { Feed } from "../core/feed.js";
import { lab, onNewCells } from "../core/lab.js";
import { errorLine } from "../core/note.js";
import { patch } from "../core/patch.js";
import { isSelected, onTabChange, selectTab } from "../core/tabs.js";
import { redraw } from "../map/map.js";
import { marks } from "../map/scene.js";
import { facts, mappingTable, scheduleTable } from "./cell-tables.js";
import { showMessage } from "./message.js";
import { save } from "./note.js";
import { stripKey } from "./strip.js";

const panel = byID("inspector-panel");
const chooser = elementOf("inspected", HTMLSelectElement);

/** @type {Inspection | null} */
let cell = null;

/** @type {Feed<Inspection | null>} */
const feed = new Feed(
  async () => (marks.inspected ? call("GET", `console/cells/${marks.inspected}`) : null),
  (inspection) => {
    cell = inspection;
  },
);

function showCell() {
  if (!feed.isFresh) {
    patch(panel, errorLine(feed.error));
  } else if (cell) {
    patch(panel, facts(cell), scheduleTable(cell), mappingTable(cell), html("p", { class: "small" }, stripKey(cell)));
  } else {
    patch(
      panel,
      !lab.state.hasAir && html("p", { class: "empty" }, "The inspector needs a gnb section or gateway.standIn."),
    );
  }
}

function onChoice() {
  const isOpen = isSelected("inspector-tab");
  byID("inspector-actions").hidden = !isOpen || !lab.state.hasAir;
  byID("timeline-actions").hidden = isOpen;
  marks.inspected = isOpen ? chooser.value : "";
  redraw();
  feed.refresh();
}

/** @param {string} name Of one of this server's cells. */
export function inspect(name) {
  chooser.value = name;
  selectTab("inspector-tab");
  byID("air").scrollIntoView({ block: "nearest" });
}

onNewCells(() => {
  const cells = lab.state.localCells ?? [];
  const chosen = chooser.value;
  chooser.replaceChildren(
    ...cells.map(({ name, isBeam }) => html("option", { value: name }, `${isBeam ? "Beam" : "Cell"} ${name}`)),
  );
  if (cells.some(({ name }) => name === chosen)) {
    chooser.value = chosen;
  }
  onChoice();
});

onAction(panel, "show", (index) => {
  const message = cell?.messages?.[Number(index)];
  if (message) {
    showMessage(message);
  }
});

byID("taller").addEventListener("click", () => {
  byID("taller").ariaPressed = String(document.body.classList.toggle("taller"));
});

byID("download-cell").addEventListener("click", () =>
  save(`console/cells/${chooser.value}/air.pcap`, `nrcast-cell-${chooser.value}.pcap`),
);
chooser.addEventListener("change", onChoice);
onTabChange(onChoice);
feed.watch(showCell);
feed.start();
