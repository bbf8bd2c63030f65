// Numbers, times and identities in the forms of the command line.

import { lab } from "./lab.js";

/**
 * @param {number} count
 * @param {string} noun
 */
export const plural = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} text */
export function capitalized(text) {
  const startsWithName = /^[a-z]+[A-Z]/.test(text); // such as gNB
  return startsWithName ? text : text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {CGI} cgi */
export const cellName = (cgi) => `0x${cgi.cellIdentity.toString(16)}`;

/** @param {CGI} cgi */
export const cellKey = (cgi) => `${cgi.rat} ${cgi.plmn.mcc} ${cgi.plmn.mnc} ${cgi.cellIdentity}`;

/** @param {{messageIdentifier: number, serialNumber: number}} key */
export const keyWords = ({ messageIdentifier, serialNumber }) =>
  `Identifier ${messageIdentifier} · serial 0x${serialNumber.toString(16).padStart(4, "0")}`;

/** @param {string} tmgi With or without its network. */
export const serviceOf = (tmgi) => tmgi.slice(0, 6);

const seconds = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });
const dated = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeStyle: "short" });

/** @param {string} time */
export const timeOfDay = (time) => seconds.format(new Date(time));

/** @param {string} time */
export const exactTime = (time) => `${timeOfDay(time)}.${String(new Date(time).getMilliseconds()).padStart(3, "0")}`;

/**
 * Adds the date, unless that is today in the lab.
 * @param {string} time
 */
export function when(time) {
  const isToday = new Date(time).toDateString() === new Date(lab.state.time).toDateString();
  return isToday ? timeOfDay(time) : dated.format(new Date(time));
}

/** @param {Point} point */
const pointText = ({ latitude, longitude }) => `${latitude.toFixed(5)},${longitude.toFixed(5)}`;

/** @param {Shape} shape */
export function shapeText({ circle, polygon = [] }) {
  if (circle) {
    return `${pointText(circle.centre)},${Number((circle.radiusMetres / 1000).toFixed(3))}km`;
  }
  return polygon.map(pointText).join(" ");
}

/**
 * Says where a warning is sent.
 * @param {Warning} warning
 */
export function reachWords({ cells, trackingAreas }) {
  const maxListed = 4;
  const parts = [];
  if (cells) {
    parts.push(cells.length > maxListed ? plural(cells.length, "cell") : `cell ${cells.map(cellName).join(", ")}`);
  }
  if (trackingAreas) {
    const codes = trackingAreas.map(({ tac }) => tac);
    parts.push(codes.length > maxListed ? plural(codes.length, "tracking area") : `tracking area ${codes.join(", ")}`);
  }
  return parts.join(" and ") || "all cells";
}
