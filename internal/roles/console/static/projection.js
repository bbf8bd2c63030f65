// An equirectangular view, true to scale at its centre.

const earthRadius = 6371008.8;
const radians = Math.PI / 180;
export const metresPerDegree = earthRadius * radians;

const wrap = (degrees) => ((((degrees + 180) % 360) + 360) % 360) - 180;
const clamp = (value, least, most) => Math.min(most, Math.max(least, value));

export class View {
  centre = { latitude: 0, longitude: 0 };
  metresPerPixel = 20000;
  width = 1;
  height = 1;

  get pixelsPerDegree() {
    const y = metresPerDegree / this.metresPerPixel;
    return { x: y * Math.max(0.05, Math.cos(this.centre.latitude * radians)), y };
  }

  project({ latitude, longitude }) {
    const { x, y } = this.pixelsPerDegree;
    return [this.width / 2 + wrap(longitude - this.centre.longitude) * x, this.height / 2 - (latitude - this.centre.latitude) * y];
  }

  unproject([px, py]) {
    const { x, y } = this.pixelsPerDegree;
    return {
      latitude: clamp(this.centre.latitude - (py - this.height / 2) / y, -90, 90),
      longitude: wrap(this.centre.longitude + (px - this.width / 2) / x),
    };
  }

  pan(dx, dy) {
    this.centre = this.unproject([this.width / 2 + dx, this.height / 2 + dy]);
  }

  zoom(factor) {
    this.metresPerPixel = clamp(this.metresPerPixel / factor, 0.5, 40000);
  }

  fit(points) {
    if (!points.length) return;
    const span = (values) => values.reduce(([least, most], v) => [Math.min(least, v), Math.max(most, v)], [Infinity, -Infinity]);
    const [south, north] = span(points.map((p) => p.latitude));
    const [west, east] = span(points.map((p) => wrap(p.longitude - points[0].longitude)));
    this.centre = { latitude: (south + north) / 2, longitude: wrap(points[0].longitude + (west + east) / 2) };
    const { x, y } = this.pixelsPerDegree;
    const least = 2000 / this.metresPerPixel;
    this.zoom(0.84 * Math.min(this.width / Math.max(least, (east - west) * x), this.height / Math.max(least, (north - south) * y)));
  }
}

export function distance(a, b) {
  const haversine = (degrees) => Math.sin((degrees * radians) / 2) ** 2;
  const h = haversine(b.latitude - a.latitude) + Math.cos(a.latitude * radians) * Math.cos(b.latitude * radians) * haversine(b.longitude - a.longitude);
  return 2 * earthRadius * Math.asin(Math.sqrt(h));
}

// outline returns the corners of a polygon, or points round a circle.
export function outline({ circle, polygon }) {
  if (!circle) return polygon;
  const reach = circle.radiusMetres / earthRadius;
  const from = circle.centre.latitude * radians;
  return Array.from({ length: 96 }, (_, i) => {
    const bearing = (i / 96) * 2 * Math.PI;
    const to = Math.asin(Math.sin(from) * Math.cos(reach) + Math.cos(from) * Math.sin(reach) * Math.cos(bearing));
    const east = Math.atan2(Math.sin(bearing) * Math.sin(reach) * Math.cos(from), Math.cos(reach) - Math.sin(from) * Math.sin(to));
    return { latitude: to / radians, longitude: circle.centre.longitude + east / radians };
  });
}

// roundDown returns the largest of 1, 2, 5, 10, 20 and so on that is at most value.
export function roundDown(value) {
  const unit = 10 ** Math.floor(Math.log10(value));
  return unit * [5, 2, 1].find((step) => step * unit <= value * 1.000001);
}
