// Lets satellites, beams and ferries glide from where one poll had them to where the next has.

import { pollInterval } from "../core/feed.js";
import { lab, onNewRun, stateFeed } from "../core/lab.js";
import { between, distance } from "./sphere.js";

/** A beam that is steered to another place goes further than this, and jumps. */
const longestGlide = 600000;
const reducedMotion = matchMedia("(prefers-reduced-motion)");

/** @type {Map<string, {from: Point, to: Point}>} */
let glides = new Map();
let startedAt = 0;
let duration = pollInterval;
/** How far the fastest of them goes in this glide. */
let mostMetres = 0;

const progress = () => Math.min(1, (performance.now() - startedAt) / duration);

export const isGliding = () => mostMetres > 1 && progress() < 1;

/**
 * Returns the milliseconds to the next picture: until something has moved by half a pixel, and for at most 25 a second.
 * @param {number} metresPerPixel
 */
export const glideInterval = (metresPerPixel) => Math.max(40, (duration * metresPerPixel) / 2 / mostMetres);

/**
 * @param {string} key
 * @param {Point} polled
 */
export function glided(key, polled) {
  const glide = glides.get(key);
  if (!glide) {
    return polled;
  }
  return isGliding() ? between(glide.from, glide.to, progress()) : glide.to;
}

function polledPlaces() {
  /** @type {Map<string, Point>} */
  const places = new Map();
  for (const { name, beam } of lab.state.localCells ?? []) {
    if (beam) {
      places.set(`beam ${name}`, beam.centre);
    }
  }
  for (const { beam, position } of lab.state.satellites ?? []) {
    places.set(`satellite ${beam}`, position);
  }
  for (const phone of lab.state.phones?.filter(({ travels }) => travels) ?? []) {
    places.set(`phone ${phone.id}`, phone.position);
  }
  return places;
}

function startGlides() {
  const next = new Map();
  let furthest = 0;
  for (const [key, to] of polledPlaces()) {
    const from = glided(key, to);
    const metres = distance(from, to);
    const jumps = metres > longestGlide || reducedMotion.matches;
    next.set(key, { from: jumps ? to : from, to });
    furthest = Math.max(furthest, jumps ? 0 : metres);
  }

  // The next poll is taken to come as late as this one did.
  duration = Math.min(2 * pollInterval, Math.max(pollInterval, performance.now() - startedAt));
  startedAt = performance.now();
  glides = next;
  mostMetres = furthest;
}

onNewRun(() => glides.clear());
stateFeed.watch(startGlides);
