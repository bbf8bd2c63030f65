// Reads land.bin, whose format is described in makeland/main.go.

/**
 * A ring or a border, in Web Mercator world units.
 * @typedef {object} Points
 * @property {Float64Array} xs
 * @property {Float64Array} ys
 * @property {Uint8Array} marks Each point's zoom, and its CUT flag.
 */

/** Marks a point that ends an edge which closes a ring but is no coast. */
export const CUT = 128;

const MAX_LATITUDE = 85.05;

/** How many points are read before the page gets a turn. */
const POINTS_PER_TASK = 100_000;

class Reader {
  /** @param {ArrayBuffer} buffer */
  constructor(buffer) {
    this.data = new DataView(buffer);
    this.offset = 0;
  }

  /** Reads a signed varint: seven bits to a byte, with the sign in the lowest bit of all. */
  varint() {
    let bits = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.data.getUint8(this.offset);
      this.offset += 1;
      bits |= (byte & 127) << shift;
      if (byte < 128) {
        return bits & 1 ? ~(bits >>> 1) : bits >>> 1;
      }
    }
  }

  float() {
    const value = this.data.getFloat64(this.offset, true);
    this.offset += 8;
    return value;
  }

  /** @param {number} count */
  bytes(count) {
    const bytes = new Uint8Array(this.data.buffer, this.offset, count);
    this.offset += count;
    return bytes;
  }

  /**
   * Reads the steps between grid positions, and gives where each position lies on the map.
   * @param {number} count
   * @param {(position: number) => number} project
   */
  async coordinates(count, project) {
    const coordinates = new Float64Array(count);
    let position = 0;
    for (let start = 0; start < count; start += POINTS_PER_TASK) {
      const end = Math.min(start + POINTS_PER_TASK, count);
      for (let i = start; i < end; i++) {
        position += this.varint();
        coordinates[i] = project(position);
      }
      await new Promise((resolve) => setTimeout(resolve));
    }
    return coordinates;
  }
}

/** @param {number} latitude In degrees. */
function mercatorY(latitude) {
  const clamped = Math.max(-MAX_LATITUDE, Math.min(latitude, MAX_LATITUDE));
  return -Math.log(Math.tan(Math.PI / 4 + (clamped * Math.PI) / 360)) / (2 * Math.PI);
}

/**
 * @param {ArrayBuffer} buffer The file, decompressed.
 * @returns {Promise<{rings: Points[], borders: Points[]}>}
 */
export async function decode(buffer) {
  const reader = new Reader(buffer);
  const columns = reader.varint();
  const south = reader.float();
  const rowHeight = reader.float();
  const ringCount = reader.varint();
  const borderCount = reader.varint();
  const lengths = Array.from({ length: ringCount + borderCount }, () => reader.varint());
  const count = lengths.reduce((sum, length) => sum + length, 0);
  const marks = reader.bytes(count);
  const xs = await reader.coordinates(count, (column) => column / columns - 0.5);
  const ys = await reader.coordinates(count, (row) => mercatorY(south + row * rowHeight));

  const shapes = [];
  let start = 0;
  for (const length of lengths) {
    const end = start + length;
    shapes.push({ xs: xs.subarray(start, end), ys: ys.subarray(start, end), marks: marks.subarray(start, end) });
    start = end;
  }
  return { rings: shapes.slice(0, ringCount), borders: shapes.slice(ringCount) };
}
