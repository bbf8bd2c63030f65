// The change of one location of an MBS session.

import { lab } from "../core/lab.js";
import { shapeText } from "../core/words.js";

/** @typedef {{session: Session, location: SessionLocation}} Change Both are as they were when it was begun. */

/** @returns {Change[]} One for each location of each session. */
export const possibleChanges = () =>
  lab.sessionList.sessions.flatMap((session) => session.locations.map((location) => ({ session, location })));

/**
 * Tells a location from all others.
 * @param {Change} change
 */
export const changeKey = ({ session, location }) =>
  location.areaSessionId === undefined ? session.context : `${session.context}-location-${location.areaSessionId}`;

/**
 * @param {Change} change
 * @returns {import("./places.js").PlaceFields}
 */
export const fieldsOf = ({ location: { shapes, cells, tais } }) => ({
  area: shapes.map(shapeText).join("\n"),
  cells: cells.join(" "),
  tais: tais.join(" "),
});

/**
 * Returns the body of the request. A shape that has not been edited goes back as it is encoded,
 * since its text is rounded, and would grow to fit the coding again.
 * @param {Change} change
 * @param {Places} places
 */
export function updateOf({ location }, { circles = [], polygons = [], ...others }) {
  const encoded = new Map(location.shapes.map((shape, i) => [shapeText(shape), location.intendedServiceAreas[i]]));
  return {
    ...others,
    circles: circles.filter((line) => !encoded.has(line)),
    polygons: polygons.filter((line) => !encoded.has(line)),
    intendedServiceAreas: [...circles, ...polygons].flatMap((line) => encoded.get(line) ?? []),
    areaSessionId: location.areaSessionId,
  };
}
