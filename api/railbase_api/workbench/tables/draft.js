// The edits to an instance that are not yet stored, and the revision that they make.
// A cell is `{ table, id, path, type }`: the steps of `path` lead from an entry to one of its values.
import { known } from "../core/format.js";

/** The instance's own settings count as the one entry of this table. */
export const SETTINGS = "settings";

const same = (one, other) => JSON.stringify(one ?? null) === JSON.stringify(other ?? null);
const valueAt = (entry, path) => path.reduce((value, step) => value?.[step], entry);

export const keyOf = ({ table, id, path = [] }) => JSON.stringify([table, id, ...path.map(String)]);

/** The entry with a value of its own for each stage and material, where the document may have one for all. */
function spelledOut(instance, table, entry) {
  const materials = instance.all("materials");
  const isMapping = (value) => value?.constructor === Object;
  const byMaterial = (value) => Object.fromEntries(materials.map(({ id }) => [id, value(id)]));
  const byStage = (value = 0) => (Array.isArray(value) ? value : instance.all("stages").map(() => value));
  const rates = (
    value,
  ) => (materials.length ? byMaterial((id) => byStage(isMapping(value) ? value[id] : value)) : byStage(value));
  if (table === "hubs" && materials.length) return { ...entry, supplies: entry.supplies ?? byMaterial(() => 0) };
  if (table !== "sites") return entry;
  const penalty = entry.shortage_penalty;
  const penalties = materials.length && typeof penalty === "number" ? byMaterial(() => penalty) : penalty;
  return { ...entry, demand: rates(entry.demand), deviation: rates(entry.deviation), shortage_penalty: penalties };
}

export class Draft {
  #entries = new Map(); // the edited and added ones by key, as { table, id, entry, added }
  #removed = new Map();

  /** By a cell's key: what is wrong there, as `{ cell, message }`, with the `text` if that could not be read. */
  faults = new Map();

  constructor(instance) {
    this.instance = instance;
  }

  get isEmpty() {
    return !Object.keys(this.revision()).length && !this.faults.size;
  }

  ids(table) {
    const added = [...this.#entries.values()].filter((one) => one.added && one.table === table);
    return [...this.instance.all(table), ...added].map(({ id }) => id).filter((id) =>
      !this.#removed.has(keyOf({ table, id }))
    );
  }

  entry(table, id) {
    return this.#entries.get(keyOf({ table, id }))?.entry ?? this.#original(table, id);
  }

  text(cell) {
    return this.faults.get(keyOf(cell))?.text ?? cell.type.show(valueAt(this.entry(cell.table, cell.id), cell.path));
  }

  isEdited(cell) {
    const [now, before] = [this.entry(cell.table, cell.id), this.#original(cell.table, cell.id)];
    return cell.type.show(valueAt(now, cell.path)) !== cell.type.show(valueAt(before, cell.path));
  }

  /** Puts typed or pasted text into a cell. */
  write(cell, given) {
    const text = given.trim();
    this.faults.delete(keyOf(cell));
    if (text === this.text(cell)) return;
    const { value, fault } = cell.type.read(text);
    if (fault) this.faults.set(keyOf(cell), { cell, message: fault, text });
    else this.change(cell.table, cell.id, (entry) => put(entry, cell.path, value));
  }

  /** Lets `edit` change the draft's own copy of an entry. */
  change(table, id, edit) {
    const key = keyOf({ table, id });
    if (!this.#entries.has(key)) {
      this.#entries.set(key, { table, id, entry: structuredClone(this.#original(table, id)) });
    }
    edit(this.#entries.get(key).entry);
  }

  add(table, entry) {
    const key = keyOf({ table, id: entry.id });
    if (this.#removed.delete(key)) return;
    this.#entries.set(key, { table, id: entry.id, entry: spelledOut(this.instance, table, entry), added: true });
  }

  remove(table, id) {
    this.#entries.delete(keyOf({ table, id }));
    this.forgetFaults(({ cell }) => cell.table === table && cell.id === id);
    if (this.instance.find(table, id)) this.#removed.set(keyOf({ table, id }), { table, id });
  }

  forgetFaults(matches) {
    for (const [key, fault] of this.faults) if (matches(fault)) this.faults.delete(key);
  }

  revision() {
    const revision = {};
    for (const { table, id, entry, added } of this.#entries.values()) {
      const original = this.#original(table, id);
      const changed = Object.fromEntries(
        Object.entries(entry).filter(([field, value]) => !same(value, original[field])),
      );
      if (added) ((revision.add ??= {})[table] ??= []).push(entry);
      else if (table === SETTINGS) Object.assign(revision, changed);
      else if (Object.keys(changed).length) (revision[table] ??= []).push({ ...changed, ...this.#identity(table, id) });
    }
    for (const { table, id } of this.#removed.values()) ((revision.remove ??= {})[table] ??= []).push(id);
    return revision;
  }

  /** The fields by which a revision finds an entry. */
  #identity(table, id) {
    const { from, to } = this.#original(table, id);
    return table === "legs" ? { from, to } : { id };
  }

  #original(table, id) {
    if (table !== SETTINGS) return spelledOut(this.instance, table, this.instance.find(table, id) ?? {});
    return Object.fromEntries(Object.entries(this.instance.document).filter(([, value]) => !Array.isArray(value)));
  }
}

/** A blank leaves a mapping, as a material that a hub no longer sells does. A mapping left empty is blank itself. */
function put(entry, path, value) {
  const [field, last] = [path[0], path.at(-1)];
  const holder = path.slice(0, -1).reduce((part, step) => (part[step] ??= {}), entry);
  holder[last] = value;
  if (known(value) || path.length !== 2 || Array.isArray(holder)) return;
  delete holder[last];
  if (!Object.keys(holder).length && field !== "supplies") entry[field] = null;
}
