// Changes the page in place, so that a poll takes away no focus, selection or click.

import { nodesOf } from "./dom.js";

/**
 * Makes an element's children like these. Children with an id are matched by it, and the others by their order.
 * @param {Element} parent
 * @param {import("./dom.js").Children[]} children
 */
export function patch(parent, ...children) {
  const heirs = heirsOfFocus(parent);
  patchChildren(parent, nodesOf(children));

  const heir = heirs.find((element) => element.isConnected);
  if (heir && heir !== document.activeElement) {
    heir.focus({ preventScroll: true });
  }
}

/**
 * Lists who is to have the focus if it is in parent: its holder, or else the card that it was in,
 * a neighbour of that, or the list.
 * @param {Element} parent
 */
function heirsOfFocus(parent) {
  const holder = document.activeElement;
  if (!holder || !parent.contains(holder)) {
    return [];
  }
  const card = holder.closest("li[tabindex]");
  const heirs = [holder, card, card?.nextElementSibling, card?.previousElementSibling, parent];
  return heirs
    .filter((element) => element instanceof HTMLElement)
    .filter((element) => element.matches("button, [tabindex]"));
}

/** @param {Node} node */
const keyOf = (node) => (node instanceof Element && node.id ? `#${node.id}` : node.nodeName);

/**
 * @param {Element} parent
 * @param {Node[]} wanted
 */
function patchChildren(parent, wanted) {
  const spare = Map.groupBy(parent.childNodes, keyOf);
  const children = wanted.map((node) => {
    const old = spare.get(keyOf(node))?.shift();
    return old ? patchNode(old, node) : node;
  });
  for (const unwanted of [...spare.values()].flat()) {
    unwanted.remove();
  }

  let next = parent.firstChild;
  for (const child of children) {
    if (child === next) {
      next = next.nextSibling;
    } else {
      parent.insertBefore(child, next);
    }
  }
}

/**
 * @param {Node} old
 * @param {Node} wanted
 */
function patchNode(old, wanted) {
  if (old.isEqualNode(wanted)) {
    return old;
  }
  if (!(old instanceof Element && wanted instanceof Element)) {
    old.nodeValue = wanted.nodeValue;
    return old;
  }

  for (const name of old.getAttributeNames().filter((name) => !wanted.hasAttribute(name))) {
    old.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (old.getAttribute(name) !== value) {
      old.setAttribute(name, value);
    }
  }
  patchChildren(old, [...wanted.childNodes]);
  return old;
}
