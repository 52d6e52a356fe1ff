// How a value stands in a cell, and how typed or pasted text is read. `read` gives `{ value }` or `{ fault }`.
import { known } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { tidy } from "../planning/what_ifs.js";

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/;
const GROUPED_BY_POINTS = /^[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+$/;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[,.]\d{3}$/;
const SHARES = { "%": 100, "‰": 1000 };
const [YES, NO] = [/^(yes|y|true|1|是|✓|✔|√)$/i, /^(no|n|false|0|否|✗|✘|×|)$/i];

const writesDecimalCommas = (1.5).toLocaleString(navigator.language).includes(",");

/** A number as spreadsheets show it: grouped, with a decimal point or comma, in full-width digits, or as a percentage. */
function readNumber(text) {
  const unreadable = { fault: _("{text} is not a number.", { text }) };
  if (/[²³¹⁰-⁹]/.test(text)) return unreadable; // a footnote mark, which would pass for a digit
  const [, figure, sign] = /^(.*?) ?([%‰]?)$/s.exec(text.normalize("NFKC").replace("−", "-"));
  const digits = figure.replace(/(?<=\d)[ '](?=\d{3}(\D|$))/g, "");
  if (AMBIGUOUS.test(digits) && writesDecimalCommas) {
    return { fault: _("{text} can be read in two ways. Leave out the mark, or add a 0 at the end.", { text }) };
  }
  let plain = digits.replace(",", ".");
  if (GROUPED.test(digits)) plain = digits.replaceAll(",", "");
  else if (GROUPED_BY_POINTS.test(digits)) plain = digits.replaceAll(".", "").replace(",", ".");
  if (!PLAIN.test(plain) || !Number.isFinite(Number(plain))) return unreadable;
  return { value: sign ? tidy(plain / SHARES[sign]) : Number(plain) };
}

const plainly = (value) => (known(value) ? String(value) : "");
const orBlank = (read) => (text) => (text ? read(text) : { value: null });
const parts = (text, separator) => text.split(separator).map((part) => part.trim()).filter(Boolean);

export const number = {
  numeric: true,
  show: plainly,
  read: (text) => (text ? readNumber(text) : { fault: _("A number is needed.") }),
};
export const optionalNumber = { ...number, read: orBlank(readNumber) };
export const text = { show: plainly, read: orBlank((value) => ({ value })) };
export const ids = {
  show: (value) => (value ?? []).join("; "),
  read: orBlank((given) => ({ value: parts(given, /[;；]/) })),
};

export const numbers = {
  numeric: true,
  show: (value) => [value ?? []].flat().join("; "),
  read: orBlank((given) => {
    const found = parts(given, /[;；]/).map(readNumber);
    return found.find((one) => one.fault) ??
      { value: found.length === 1 ? found[0].value : found.map((one) => one.value) };
  }),
};

export const flag = {
  show: (value) => (value ? _("yes") : _("no")),
  read: (given) => (YES.test(given) || NO.test(given) ? { value: YES.test(given) } : { fault: _("Write yes or no.") }),
};

/** An entry of another table, shown by its name and read by its id or its name. */
export function reference(instance, table) {
  const find = (given) => instance.find(table, given) ?? instance.all(table).find(({ name }) => name === given);
  const unique = (name) =>
    instance.all(table).filter((entry) => entry.name === name).length === 1 && !instance.find(table, name);
  const names = new Map(instance.all(table).map(({ id, name }) => [id, name && unique(name) ? name : id]));
  return {
    show: (id) => names.get(id) ?? plainly(id),
    read: orBlank((given) => ({ value: find(given)?.id ?? given })),
  };
}
