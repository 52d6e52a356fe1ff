// Buttons, forms and fields.
import { el } from "../core/dom.js";
import { clearProblem, showProblem } from "./messages.js";

/** Runs an action once at a time, and shows its refusal. The control stays enabled, and so keeps the focus. */
async function act(control, action) {
  if (control.ariaBusy) return;
  clearProblem();
  control.ariaBusy = "true";
  try {
    await action();
  } catch (problem) {
    showProblem(problem);
  } finally {
    control.ariaBusy = null;
  }
}

/** `style` is primary, link or nothing. */
export function button(text, action, style = "") {
  const made = el(`button.${style}`, { type: "button", onclick: () => act(made, action) }, text);
  return made;
}

/** A form whose `action` gets the button that was pressed, once the browser has found its fields valid. */
export function form(selector, action, ...content) {
  const onsubmit = (event) => {
    event.preventDefault();
    act(event.submitter ?? event.target, () => action(event.submitter));
  };
  return el(selector, { onsubmit }, content);
}

export const field = (label, control, hint) => el("label.field", el("span", label, hint && el("small", hint)), control);

export function numberInput(value, attributes = {}) {
  return el("input", { type: "number", step: "any", min: 0, required: true, value, ...attributes });
}

export const textInput = (value, attributes = {}) =>
  el("input", { type: "text", maxlength: 200, value, ...attributes });

/** `choices` are pairs of a value and its text. */
export function select(choices, chosen, attributes = {}) {
  const option = ([value, text]) => el("option", { value, selected: value === chosen }, text);
  return el("select", attributes, choices.map(option));
}

export function checkbox(label, checked = false, value = "on") {
  return el("label.check", el("input", { type: "checkbox", checked, value }), label);
}

export const checkedValues = (parent) => [...parent.querySelectorAll("input:checked")].map((input) => input.value);

/** A button that drops down further buttons. */
export function menu(text, ...items) {
  const close = () => (made.open = false);
  const made = el(
    "details.menu",
    {
      onkeydown: (event) => event.key === "Escape" && close(),
      onfocusout: (event) => event.relatedTarget && !made.contains(event.relatedTarget) && close(),
    },
    el("summary.button", text),
    el("div", { onclick: close }, items),
  );
  return made;
}

/** Links of which one is the current view. `links` are triples of an address, its text and whether it is current. */
export function tabs(label, links) {
  const link = ([href, text, current]) => el("a", { href, "aria-current": current && "page" }, text);
  return el("nav.tabs", { "aria-label": label }, links.map(link));
}
