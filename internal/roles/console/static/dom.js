// Everything on the page is built here, from text nodes. No string is ever parsed as HTML.

export const byID = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter(Boolean));
  return element;
}

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const rendered = new WeakMap();

// render rebuilds a list only when its data has changed, and keeps the keyboard's place in it.
export function render(parent, data, build) {
  const signature = JSON.stringify(data);
  if (rendered.get(parent) === signature) return;
  rendered.set(parent, signature);
  const focused = parent.contains(document.activeElement) && document.activeElement.id;
  parent.replaceChildren(...[build(data)].flat(Infinity).filter(Boolean));
  if (focused) byID(focused)?.focus();
}

export const plural = (n, noun) => `${n} ${noun}${n === 1 ? "" : "s"}`;

export const cellName = (cgi) => `0x${cgi.cellIdentity.toString(16)}`;
