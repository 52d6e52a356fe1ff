// Building elements. A string only ever becomes a text node, so users' text stays text.
import { document } from "./browser.js";

const shown = (children) => children.flat(Infinity).filter((child) => child || child === 0);

function build(made, classes, parts) {
  const attributes = parts[0]?.constructor === Object ? parts.shift() : {};
  made.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(made.style, value); // as an attribute, the content policy forbids it
    else if (value === true) made.setAttribute(name, "");
    else if (value !== false && value !== null && value !== undefined) made.setAttribute(name, value);
  }
  made.append(...shown(parts));
  return made;
}

/** As in `el("a.button", { href }, "Text")`. The attributes are optional; false, null and "" are no children. */
export function el(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElement(tag), classes, parts);
}

/** The same for an SVG element. */
export function svg(selector, ...parts) {
  const [tag, ...classes] = selector.split(".");
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), classes, parts);
}

/** Replaces an element's children. */
export function fill(parent, ...children) {
  parent.replaceChildren(...shown(children));
}
