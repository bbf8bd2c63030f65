// Says when a warning starts and ends, and how long it has taken to reach the phones.

import { lab } from "../core/lab.js";
import { capitalized, plural, when } from "../core/words.js";

/**
 * @param {Warning} warning
 * @param {Alert} alert
 */
export function lifeWords({ notStarted, effective, expires, recheckSeconds }, { state, ended }) {
  if (ended) {
    const hasRunOut = Date.parse(expires) <= Date.parse(ended);
    const end = hasRunOut ? `Expired at ${when(expires)}` : `${capitalized(state)} at ${when(ended)}`;
    return notStarted ? `${end}, and never started` : end;
  }
  const parts = [
    notStarted && effective && `Starts at ${when(effective)}`,
    `Expires ${when(expires)}`,
    recheckSeconds && `recheck every ${recheckSeconds} s`,
  ];
  return parts.filter(Boolean).join(" · ");
}

/**
 * It counts from when the CBC was given the warning or, if that was scheduled, from its start.
 * It is empty until a phone of this server has shown it.
 * @param {Warning} warning
 * @param {Alert} alert
 */
export function arrivalWords({ messageIdentifier, serialNumber, effective }, { received }) {
  const start = Math.max(Date.parse(received), Date.parse(effective ?? received));
  const arrival = lab.state.arrivals?.find(
    (other) => other.messageIdentifier === messageIdentifier && other.serialNumber === serialNumber,
  );
  // One from before the start is that of an older alert with the same serial number.
  if (!arrival || Date.parse(arrival.first) < start) {
    return "";
  }
  const seconds = [arrival.first, arrival.last].map((time) => (Date.parse(time) - start) / 1000);
  const isLong = seconds[1] >= 120;
  const figures = new Set(seconds.map((delay) => (isLong ? delay / 60 : delay).toFixed(1)));
  return `Reached ${plural(arrival.phones, "phone")} in ${[...figures].join(" to ")} ${isLong ? "min" : "s"}`;
}
