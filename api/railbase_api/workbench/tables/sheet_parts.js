// What sheets are made of.
// A sheet's row is an entry's `id` with, where the entry takes several rows, a `part` such as a material.
// A column has either a `label` that names the row, or the `path` and the `type` of its cell.
// A sheet whose rows can change has `canAdd`, `add` and `remove`.
import { _ } from "../core/i18n.js";
import { number, optionalNumber } from "./cell_types.js";

export const column = (title, field, type = number) => ({ title, field, type, path: () => [field] });
export const optional = (title, field) => column(title, field, optionalNumber);
export const idColumn = { title: _("Id"), field: "id", label: ({ id }) => id, isId: true };

export const cellOf = (sheet, row, { path, type }) => ({ table: sheet.table, id: row.id, path: path(row.part), type });

/** One row for each entry of a table. */
export function fixedSheet(table, title, columns) {
  const rows = (draft) => draft.ids(table).map((id) => ({ id }));
  return { key: table, table, title, columns: [idColumn, ...columns.filter(Boolean)], rows };
}

/** The same, with rows that can be added and removed. `blank` is what a new one starts with. */
export function entrySheet(table, title, columns, blank = {}) {
  return {
    ...fixedSheet(table, title, columns),
    addPrompt: _("Id of a new row"),
    canAdd: (draft, id) => !draft.ids(table).includes(id),
    add: (draft, id) => draft.add(table, { ...blank, id }),
    remove: (draft, rows) => rows.forEach(({ id }) => draft.remove(table, id)),
  };
}
