// The state of the connection, the lab's clock, and the demo's scenes and speeds.

import { ConnectionError, call } from "./core/api.js";
import { actionButton, byID, onAction } from "./core/dom.js";
import { lab, stateFeed } from "./core/lab.js";
import { patch } from "./core/patch.js";
import { capitalized, timeOfDay } from "./core/words.js";

const speeds = [0, 1, 10, 60];

/** The run of the server that has been asked to make way for another scene. */
let leavingRun = "";

/**
 * @param {string} action
 * @param {string | number} value
 * @param {string} words
 * @param {boolean} isChosen
 */
const choice = (action, value, words, isChosen) =>
  actionButton(action, value, { "aria-pressed": String(isChosen) }, words);

function linkWords() {
  if (leavingRun === lab.state.run && leavingRun) {
    return "Changing scene";
  }
  if (!stateFeed.isFresh) {
    return stateFeed.error instanceof ConnectionError ? "No connection" : "Refused";
  }
  return lab.state.demo?.speed === 0 ? "Paused" : "Live";
}

function showHeader() {
  const { demo, time } = lab.state;
  patch(byID("link"), linkWords());
  byID("link").className = linkWords().toLowerCase().replace(" ", "-");
  document.body.classList.toggle("offline", !stateFeed.isFresh);
  patch(byID("clock"), time && timeOfDay(time));

  byID("scenes").hidden = !demo;
  byID("speeds").hidden = !demo;
  if (demo) {
    const sceneButtons = demo.scenes.map((scene) => choice("scene", scene, capitalized(scene), scene === demo.scene));
    const speedButtons = speeds.map((speed) =>
      choice("speed", speed, speed ? `${speed}×` : "Pause", speed === demo.speed),
    );
    patch(byID("scenes"), sceneButtons);
    patch(byID("speeds"), speedButtons);
  }
}

// Only a lost connection makes these fail, and the header says so.
onAction(byID("speeds"), "speed", async (speed) => {
  await call("PUT", "console/speed", { speed: Number(speed) }).catch(() => {});
  stateFeed.refresh();
});

onAction(byID("scenes"), "scene", async (scene) => {
  const longestChange = 10000;
  if (scene === lab.state.demo?.scene) {
    return;
  }
  leavingRun = lab.state.run;
  showHeader();
  setTimeout(() => {
    leavingRun = "";
  }, longestChange);
  await call("PUT", "console/scene", { scene }).catch(() => {});
});

stateFeed.watch(showHeader);
