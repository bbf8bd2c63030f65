// The note that the timeline and the inspector share.

import { download } from "../core/api.js";
import { Note } from "../core/note.js";

export const airNote = new Note("air-note");

/**
 * Saves a capture, or says why it cannot.
 * @param {string} path
 * @param {string} fileName
 */
export function save(path, fileName) {
  airNote.say();
  download(path, fileName).catch(airNote.fail);
}
