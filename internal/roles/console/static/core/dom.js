// Everything on the page is built here, from text nodes. No string is ever parsed as HTML.

/** @typedef {Record<string, string | number | boolean | undefined>} Attributes Those that are false or undefined are left out. */
/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Child | Child[] | (Child | Child[])[]} Children */

/**
 * Returns an element of index.html.
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 */
export function elementOf(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) {
    throw new Error(`the page has no ${kind.name} #${id}`);
  }
  return element;
}

/** @param {string} id */
export const byID = (id) => elementOf(id, HTMLElement);

/** @param {string} id */
export const input = (id) => elementOf(id, HTMLInputElement);

/** @param {Children[]} children */
export function nodesOf(children) {
  const present = children
    .flat(2)
    .filter((child) => child instanceof Node || (typeof child === "string" && child !== ""));
  return /** @type {(Node | string)[]} */ (present).map((child) => (child instanceof Node ? child : new Text(child)));
}

/**
 * @template {Element} T
 * @param {T} element
 * @param {Attributes} attributes
 * @param {Children[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== undefined) {
      element.setAttribute(name, String(value));
    }
  }
  element.append(...nodesOf(children));
  return element;
}

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Children[]} children
 */
export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {Children[]} children
 */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/**
 * Returns a button for onAction. Its id is the action and the value, as in cancel-1.
 * @param {string} action
 * @param {string | number} value
 * @param {Attributes} attributes
 * @param {Children[]} children
 */
export function actionButton(action, value, attributes, ...children) {
  const own = { type: "button", id: `${action}-${value}`, "data-action": action, "data-value": value };
  return html("button", { ...own, ...attributes }, ...children);
}

/**
 * By the second click of a double click, another card or an emptied form may be under the pointer.
 * @param {Event} event
 */
export const isSecondClick = (event) => event instanceof MouseEvent && event.detail > 1;

/**
 * Handles the clicks on each element in root that has this data-action, whenever it is added.
 * @param {Element} root
 * @param {string} action
 * @param {(value: string) => void} handle It is given the element's data-value.
 */
export function onAction(root, action, handle) {
  root.addEventListener("click", (event) => {
    const element = event.target instanceof Element && event.target.closest(`[data-action="${action}"]`);
    if (element && !isSecondClick(event)) {
      handle(element.getAttribute("data-value") ?? "");
    }
  });
}
