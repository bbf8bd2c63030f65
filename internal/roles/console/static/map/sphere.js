// Geometry on the earth, which is a sphere here as it is in package geo.

export const earthRadius = 6371008.8;
export const radians = Math.PI / 180;

/**
 * Returns the same longitude, from -180 up to 180.
 * @param {number} degrees
 */
export const wrap = (degrees) => degrees - 360 * Math.round(degrees / 360);

/** @param {number} degrees */
const haversine = (degrees) => Math.sin((degrees * radians) / 2) ** 2;

/**
 * @param {Point} a
 * @param {Point} b
 */
export function distance(a, b) {
  const narrowing = Math.cos(a.latitude * radians) * Math.cos(b.latitude * radians);
  const h = haversine(b.latitude - a.latitude) + narrowing * haversine(b.longitude - a.longitude);
  return 2 * earthRadius * Math.asin(Math.sqrt(Math.min(1, h)));
}

/**
 * @param {Point} from
 * @param {number} bearing In radians from north.
 * @param {number} metres
 * @returns {Point}
 */
function travel(from, bearing, metres) {
  const angle = metres / earthRadius;
  const start = from.latitude * radians;
  const sinEnd = Math.sin(start) * Math.cos(angle) + Math.cos(start) * Math.sin(angle) * Math.cos(bearing);
  const east = Math.atan2(
    Math.sin(bearing) * Math.sin(angle) * Math.cos(start),
    Math.cos(angle) - Math.sin(start) * sinEnd,
  );
  return { latitude: Math.asin(sinEnd) / radians, longitude: wrap(from.longitude + east / radians) };
}

/**
 * Returns the point that is a share of the way along the great circle from a to b.
 * @param {Point} a
 * @param {Point} b
 * @param {number} share
 */
export function between(a, b, share) {
  const start = a.latitude * radians;
  const end = b.latitude * radians;
  const east = (b.longitude - a.longitude) * radians;
  const north = Math.cos(start) * Math.sin(end) - Math.sin(start) * Math.cos(end) * Math.cos(east);
  return travel(a, Math.atan2(Math.sin(east) * Math.cos(end), north), share * distance(a, b));
}

/**
 * Returns points round a shape, close enough together to be joined by straight lines.
 * @param {Shape} shape
 * @returns {Point[]}
 */
export function outline({ circle, polygon = [] }) {
  const circlePoints = 72;
  const longestStep = 100000;
  if (circle) {
    const bearings = Array.from({ length: circlePoints }, (_, i) => (2 * Math.PI * i) / circlePoints);
    return bearings.map((bearing) => travel(circle.centre, bearing, circle.radiusMetres));
  }
  return polygon.flatMap((corner, i) => {
    const next = polygon[(i + 1) % polygon.length];
    const steps = Math.max(1, Math.ceil(distance(corner, next) / longestStep));
    return Array.from({ length: steps }, (_, step) => between(corner, next, step / steps));
  });
}
