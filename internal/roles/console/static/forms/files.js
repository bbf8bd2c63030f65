// Takes CAP and GeoJSON files that are dropped on the page, or chosen in a form.

import { ConnectionError, call } from "../core/api.js";
import { input } from "../core/dom.js";
import { isSelected, selectTab } from "../core/tabs.js";
import { alertOutcome, capFile } from "./alert.js";
import { activeEditor } from "./places.js";
import { sessionOutcome } from "./session.js";

/** The server takes 8 MiB, and base64 makes a CAP document a third larger. */
const maxMiB = 5;

/**
 * @param {File} file
 * @returns {Promise<{cap?: string, geojson?: JSONValue}>}
 */
async function read(file) {
  try {
    if (file.size > maxMiB * 2 ** 20) {
      throw new Error(`it is larger than ${maxMiB} MiB`);
    }
    const content = new Blob([await file.arrayBuffer()]); // This fails for a folder.
    return await call("POST", "console/files", content);
  } catch (error) {
    const isNamed = error instanceof Error && !(error instanceof ConnectionError);
    throw isNamed ? new Error(`“${file.name}”: ${error.message}`) : error;
  }
}

/**
 * Takes all of the files, or none.
 * @param {File[]} files
 */
async function take(files) {
  const contents = await Promise.all(files.map(read));
  const capCount = contents.filter(({ cap }) => cap).length;
  if (capCount > 1 || contents.length - capCount > 1) {
    throw new Error("give at most one CAP file and one GeoJSON file at a time");
  }
  if (capCount > 0) {
    selectTab("alerts-tab");
  }
  for (const [i, { cap, geojson = null }] of contents.entries()) {
    if (cap) {
      capFile.set(files[i].name, cap);
    } else {
      activeEditor().geoJSON.set(files[i].name, geojson);
    }
  }
}

/** @param {FileList | null | undefined} files */
function takeOrExplain(files) {
  const outcome = isSelected("sessions-tab") ? sessionOutcome : alertOutcome;
  take([...(files ?? [])]).catch(outcome.fail);
}

for (const chooser of [input("file"), input("session-file")]) {
  chooser.addEventListener("change", () => {
    takeOrExplain(chooser.files);
    chooser.value = ""; // so that the same file can be chosen again
  });
}

/** @param {DragEvent} event */
const hasFiles = (event) => event.dataTransfer?.types.includes("Files") === true;

document.addEventListener("dragover", (event) => {
  if (hasFiles(event)) {
    event.preventDefault();
    document.body.classList.add("dropping");
  }
});
document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
document.addEventListener("drop", (event) => {
  document.body.classList.remove("dropping");
  if (hasFiles(event)) {
    event.preventDefault();
    takeOrExplain(event.dataTransfer?.files);
  }
});
