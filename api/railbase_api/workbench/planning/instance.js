// A stored instance, with its entries found by id and called by name.
import { get } from "../core/api.js";
import { amount, known } from "../core/format.js";

const KEPT = 4; // a road map's instance can take many megabytes
const recent = new Map();

/** A leg has no id of its own. */
export const idOf = ({ id, from, to }) => id ?? `${from} → ${to}`;

export class Instance {
  #byId = new Map();
  #loggedRisks;

  constructor({ id, name, warnings, summary, instance }) {
    Object.assign(this, { id, title: name, warnings, summary, document: instance, units: instance.units ?? {} });
    this.#loggedRisks = new Map(summary.history.map(({ road, probability }) => [road, probability]));
    for (const leg of this.all("legs")) leg.id = idOf(leg);
  }

  /** The entries of a table, such as "bases". */
  all(table) {
    return this.document[table] ?? [];
  }

  /** Whether a table has any entry, or any with this field. */
  has(table, field = "id") {
    return this.all(table).some((entry) => known(entry[field]));
  }

  find(table, id) {
    if (!this.#byId.has(table)) this.#byId.set(table, new Map(this.all(table).map((entry) => [entry.id, entry])));
    return this.#byId.get(table).get(id);
  }

  name(table, id) {
    return this.find(table, id)?.name || id;
  }

  /** Pairs of an id and its name, to choose from. */
  choices(table, entries = this.all(table)) {
    return entries.map(({ id }) => [id, this.name(table, id)]);
  }

  stageIndex(id) {
    return this.all("stages").findIndex((stage) => stage.id === id);
  }

  /** The share of the time for which the log of closures has a road closed. */
  loggedRisk(road) {
    return this.#loggedRisks.get(road) ?? 0;
  }

  money(value) {
    return withUnit(value, this.units.currency);
  }

  /** A "quantity", or an amount of "currency", per time unit. */
  rate(value, kind = "quantity") {
    const { [kind]: unit, time } = this.units;
    return withUnit(value, unit && time && `${unit}/${time}`);
  }
}

/** A unit that starts with a digit, such as "10k t", is kept apart from the figure. */
export function withUnit(value, unit) {
  if (!unit || !known(value)) return amount(value);
  return /^\d/.test(unit) ? `${amount(value)} × ${unit}` : `${amount(value)} ${unit}`;
}

/** A stored instance never changes, so the last few are kept. */
export async function loadInstance(id, signal) {
  if (!recent.has(id)) recent.set(id, new Instance(await get(`instances/${id}`, {}, signal)));
  if (recent.size > KEPT) recent.delete([...recent.keys()].find((old) => old !== id));
  return recent.get(id);
}
