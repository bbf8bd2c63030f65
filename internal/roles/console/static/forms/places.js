// The fields that say where something is broadcast. The form of an alert has them, and so has that of a session.

import { elementOf, input } from "../core/dom.js";
import { isSelected, onTabChange } from "../core/tabs.js";
import { shapeText } from "../core/words.js";
import { redraw } from "../map/map.js";
import { marks } from "../map/scene.js";
import { Attachment } from "./attachment.js";

/** @typedef {{area: string, cells: string, tais: string, file?: {name: string, content: JSONValue}}} PlaceFields */

/** @type {PlaceFields} */
export const noFields = { area: "", cells: "", tais: "" };

class PlacesEditor {
  /** It is called after a change that is not typed. */
  onChange = () => {};
  /** @type {Shape[]} */
  draft = [];

  /** @param {string} prefix Of the ids of its fields. */
  constructor(prefix) {
    this.area = elementOf(`${prefix}area`, HTMLTextAreaElement);
    this.cells = input(`${prefix}cells`);
    this.tais = input(`${prefix}tais`);
    /** @type {Attachment<JSONValue>} */
    this.geoJSON = new Attachment(`${prefix}geojson-file`, input(`${prefix}file`), () => this.onChange());
  }

  /** @returns {Places} */
  get places() {
    const lines = wordsOf(this.area.value, /\n/);
    /** @param {string} line */
    const isCircle = (line) => /m$/i.test(line) || /^[^\s,]+,[^\s,]+,[^\s,]+$/.test(line); // or one that lacks its unit
    return {
      circles: lines.filter(isCircle),
      polygons: lines.filter((line) => !isCircle(line)),
      geojson: this.geoJSON.content,
      cells: wordsOf(this.cells.value, /[\s,;]+/),
      tais: wordsOf(this.tais.value, /[\s,;]+/),
    };
  }

  /**
   * Takes the shapes as the server has read them, for the map.
   * @param {Shape[]} shapes
   */
  setDraft(shapes) {
    this.draft = shapes;
    showDraft();
  }

  /** @param {Shape} shape */
  addShape(shape) {
    this.area.value = `${this.area.value.trim()}\n${shapeText(shape)}`.trim();
    this.setDraft([...this.draft, shape]);
    this.onChange();
  }

  clearShapes() {
    this.area.value = "";
    this.geoJSON.remove();
    this.setDraft([]);
    this.onChange();
  }

  /** @returns {PlaceFields} */
  get fields() {
    const { name, content } = this.geoJSON;
    const file = content === undefined ? undefined : { name, content };
    return { area: this.area.value, cells: this.cells.value, tais: this.tais.value, file };
  }

  /** @param {PlaceFields} fields */
  fill({ area, cells, tais, file }) {
    this.geoJSON.remove();
    if (file) {
      this.geoJSON.set(file.name, file.content);
    }
    this.area.value = area;
    this.cells.value = cells;
    this.tais.value = tais;
    this.setDraft([]);
    this.onChange();
  }
}

/**
 * @param {string} text
 * @param {RegExp} separator
 */
function wordsOf(text, separator) {
  const words = text.split(separator).map((word) => word.trim());
  return words.filter(Boolean);
}

export const alertPlaces = new PlacesEditor("");
export const sessionPlaces = new PlacesEditor("session-");

/** Returns the one that is in view, which the map's tools draw for. */
export const activeEditor = () => (isSelected("sessions-tab") ? sessionPlaces : alertPlaces);

function showDraft() {
  marks.draft = activeEditor().draft;
  redraw();
}

onTabChange(showDraft);
