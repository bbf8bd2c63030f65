// What there is to draw, from the polls and from the user.

import { alertFeed, lab, liveWarnings, stateFeed } from "../core/lab.js";
import { cellKey, cellName, serviceOf } from "../core/words.js";
import { glided } from "./motion.js";

/** What the user is doing on the map. */
export const marks = {
  /** @type {Shape[]} The area of the form. */
  draft: [],
  /** @type {Shape | null} The shape that is being drawn. */
  sketch: null,
  /** The name of the cell in the inspector. */
  inspected: "",
  /** @type {Map<number, Point>} The phones whose new place the server is yet to confirm. */
  held: new Map(),
};

/**
 * @typedef {object} DrawnCell
 * @property {string} name
 * @property {"ground" | "mapped" | "beam"} kind
 * @property {Circle} circle
 * @property {boolean} hasWarning
 * @property {boolean} isLocal Whether this server runs it. Another radio or network may use the same name.
 */

/** @type {DrawnCell[]} */
let fixedCells = [];

/** Finds the cells that do not move. The CBC's reports tell of those that other servers run. */
function findFixedCells() {
  const { cells, mappedCells, localCells } = lab.state;
  const mapped = new Set(mappedCells?.map(cellKey));
  const statuses = liveWarnings().flatMap((warning) => Object.values(warning.nodes));
  const onAir = statuses.filter((status) => status.state === "on air").flatMap((status) => status.cells ?? []);
  const reported = new Set(alertFeed.isFresh ? onAir.map(cellKey) : []);
  const local = new Map(localCells?.map((cell) => [cellKey(cell.cgi), cell]));

  fixedCells = (cells ?? []).flatMap(({ cgi, coverage }) => {
    const name = cellName(cgi);
    const kind = mapped.has(cellKey(cgi)) ? "mapped" : "ground";
    const own = local.get(cellKey(cgi));
    const hasWarning = stateFeed.isFresh && (reported.has(cellKey(cgi)) || own?.hasWarning === true);
    return coverage ? [{ name, kind, circle: coverage, hasWarning, isLocal: own !== undefined }] : [];
  });
}

stateFeed.watch(findFixedCells);
alertFeed.watch(findFixedCells);

/** @returns {DrawnCell[]} */
export function drawnCells() {
  /** @type {DrawnCell[]} */
  const beams = (lab.state.localCells ?? []).flatMap(({ name, beam, hasWarning = false }) => {
    if (!beam) {
      return [];
    }
    const circle = { ...beam, centre: glided(`beam ${name}`, beam.centre) };
    return [{ name, kind: "beam", circle, hasWarning: hasWarning && stateFeed.isFresh, isLocal: true }];
  });
  return [...beams, ...fixedCells];
}

/** @returns {Satellite[]} */
export function drawnSatellites() {
  return (lab.state.satellites ?? []).map((satellite) => ({
    ...satellite,
    position: glided(`satellite ${satellite.beam}`, satellite.position),
  }));
}

/** @returns {Phone[]} */
export function drawnPhones() {
  return (lab.state.phones ?? []).map((phone) => {
    const position = marks.held.get(phone.id) ?? glided(`phone ${phone.id}`, phone.position);
    return { ...phone, position };
  });
}

/** Returns the intended areas of the sessions that the core lists, and of any others that are on the air. */
export function sessionAreas() {
  const listed = lab.sessionList.sessions;
  const onAir = (lab.state.sessions ?? []).map((area) => ({ service: serviceOf(area.session), shape: area }));
  return [
    ...listed.flatMap(({ service, shapes }) => shapes.map((shape) => ({ service, shape }))),
    ...onAir.filter((area) => !listed.some(({ service }) => service === area.service)),
  ];
}
