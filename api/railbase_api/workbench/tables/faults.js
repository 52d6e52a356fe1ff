// Finding the cells that the faults of a refused revision point at.
import { idOf } from "../planning/instance.js";
import { keyOf, SETTINGS } from "./draft.js";
import { cellOf } from "./sheet_parts.js";

/** The entry, and the path within it, at a JSON pointer into the revision. */
function placeOf(revision, pointer) {
  const steps = pointer.split("/").slice(1).map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  const [part, [table, index, ...path]] = steps[0] === "add" ? [revision.add, steps.slice(1)] : [revision, steps];
  return Array.isArray(part?.[table])
    ? { table, id: idOf(part[table][index] ?? {}), path }
    : { table: SETTINGS, id: "", path: steps };
}

/** Each cell of an entry, with its sheet, row and column. */
export function cellsOf(draft, sheets, { table, id }) {
  return sheets.filter((sheet) => sheet.table === table).flatMap((sheet) => {
    const columns = sheet.columns.filter((column) => column.path);
    const rows = sheet.rows(draft).filter((row) => row.id === id);
    return rows.flatMap((row) => columns.map((column) => ({ sheet, row, column, cell: cellOf(sheet, row, column) })));
  });
}

/** Notes each fault at its cell, and gives those that have none. A fault of a whole list goes to its edited cell. */
export function placeFaults(draft, sheets, revision, faults) {
  return faults.filter(({ pointer, message }) => {
    const place = placeOf(revision, pointer);
    const related = ({ path }) =>
      path.every((step, index) => index >= place.path.length || String(step) === place.path[index]);
    const cells = cellsOf(draft, sheets, place).map(({ cell }) => cell).filter(related);
    const cell = cells.find((one) => draft.isEdited(one)) ?? (place.path.length ? cells[0] : null);
    if (!cell) return true;
    const earlier = draft.faults.get(keyOf(cell))?.message;
    draft.faults.set(keyOf(cell), { cell, message: earlier ? `${earlier} ${message}` : message });
    return false;
  });
}
