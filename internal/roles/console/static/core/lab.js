// What the page knows of the lab, and the polls that keep it so.

import { call } from "./api.js";
import { Feed } from "./feed.js";

export const maxOpenAlerts = 200;
const recentAlerts = 10;

export const lab = {
  /** @type {State} Its run is empty until the first answer. */
  state: {
    run: "",
    time: "",
    typeMenu: [],
    example: {},
    cells: [],
    mappedCells: [],
    hasAir: false,
    localCells: [],
    satellites: [],
    sessions: [],
    sessionCells: {},
    phones: [],
    arrivals: [],
    timeline: [],
    timelineCount: 0,
    timelineNewer: 0,
    timelineEnd: 0,
  },
  /** The query that the next state is asked with, which chooses the lines of its timeline. */
  wantedQuery: "",
  /** The query that the present state was asked with. */
  stateQuery: "",
  /** @type {Alert[]} Those that are open and the latest others, the newest first. */
  alerts: [],
  /** @type {Alert[]} Those that were cancelled here, which stay listed however old they are. */
  cancelled: [],
  /** @type {SessionList} */
  sessionList: { sessions: [] },
};

/** @type {(() => void)[]} */
const newRunWatchers = [];

/** @param {() => void} watcher It is called with the first state, and after each restart of the server. */
export const onNewRun = (watcher) => newRunWatchers.push(watcher);

/** @type {(() => void)[]} */
const newCellsWatchers = [];

/** @param {() => void} watcher It is called as for a new run, and also when stand-ins come or go. */
export const onNewCells = (watcher) => newCellsWatchers.push(watcher);

/** @param {State} state */
const cellNames = (state) => (state.localCells ?? []).map((cell) => cell.name).join();

async function loadState() {
  const query = lab.wantedQuery;
  /** @type {State} */
  const state = await call("GET", `console/state?${query}`);
  return { state, query };
}

export const stateFeed = new Feed(loadState, ({ state, query }) => {
  const isNewRun = state.run !== lab.state.run;
  const hasNewCells = isNewRun || cellNames(state) !== cellNames(lab.state);
  lab.state = state;
  lab.stateQuery = query;
  for (const watcher of isNewRun ? newRunWatchers : []) {
    watcher();
  }
  for (const watcher of hasNewCells ? newCellsWatchers : []) {
    watcher();
  }
});

async function loadAlerts() {
  /** @type {Alert[][]} */
  const lists = await Promise.all([
    call("GET", `api/v1/alerts?limit=${recentAlerts}`),
    call("GET", `api/v1/alerts?open=true&limit=${maxOpenAlerts}`),
  ]);
  const byID = new Map([...lab.cancelled, ...lists.flat()].map((alert) => [alert.id, alert]));
  return [...byID.values()].sort((a, b) => b.id - a.id);
}

export const alertFeed = new Feed(loadAlerts, (alerts) => {
  lab.alerts = alerts;
});

/** @type {Feed<SessionList>} */
export const sessionFeed = new Feed(
  () => call("GET", "console/sessions"),
  (list) => {
    lab.sessionList = list;
  },
);

onNewRun(() => {
  lab.cancelled = [];
});

export function startPolling() {
  stateFeed.start();
  alertFeed.start();
  sessionFeed.start();
}

/** @param {Alert} alert */
export const isStanding = (alert) => alert.state === "live" || alert.state === "scheduled";

/**
 * Reports whether one of this server's cells has a warning.
 * @param {string} name
 */
export const hasWarningIn = (name) =>
  lab.state.localCells?.some((cell) => cell.hasWarning && cell.name === name) === true;

/** Returns the warnings that should be on the air, each with the id of its alert. */
export function liveWarnings() {
  const now = Date.parse(lab.state.time);
  const live = lab.alerts.filter((alert) => alert.state === "live");
  const warnings = live.flatMap(({ id, warnings }) => warnings.map((warning) => ({ ...warning, alertID: id })));
  return warnings.filter((warning) => !warning.notStarted && Date.parse(warning.expires) > now);
}
