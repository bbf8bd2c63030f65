// What the two canvases of the map share.

import { view } from "./view.js";

const style = getComputedStyle(document.documentElement);

/** @param {string} name A custom property of theme.css, without its dashes. */
export const themed = (name) => style.getPropertyValue(`--${name}`).trim();

/** The system's choice of a theme, on which the colours depend. */
export const lightTheme = matchMedia("(prefers-color-scheme: light)");

/** Returns the size of the map's type in pixels, which is that of the class small. */
export const typeSize = () => Number.parseFloat(themed("small")) * Number.parseFloat(style.fontSize);

/**
 * Returns a canvas's context, empty and scaled to the view's pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function cleared(canvas) {
  const width = Math.round(view.width * devicePixelRatio);
  const height = Math.round(view.height * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) {
    canvas.width = width;
    canvas.height = height;
  }
  const context = canvas.getContext("2d");
  if (!context) {
    throw new Error("this browser cannot draw the map");
  }
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
