// Text from a spreadsheet, put into a sheet.
import { _, ngettext } from "../core/i18n.js";
import { cellOf } from "./sheet_parts.js";

/** The rows of tab-separated text. A spreadsheet quotes a cell that holds a tab, a line break or a quote. */
export function readClipboard(text) {
  const rows = [[]];
  const cells = /(?:"((?:[^"]|"")*)"|([^\t\n]*))(\t|\n|$)/g;
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").replace(/\n$/, "").matchAll(cells)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows;
}

export const clipboardText = (rows) =>
  rows.map((cells) => cells.map((cell) => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join("\t"))
    .join("\n");

const plain = (title) => title.trim().toLowerCase().replaceAll("_", " ");

/** The columns that a first line of titles names, in its order. Null if it is no such line. */
function columnsNamed(sheet, titles) {
  const named = (title) =>
    sheet.columns.find((column) => [column.title, column.field].some((name) => name && plain(name) === plain(title)));
  const columns = titles.map(named);
  return columns.filter(Boolean).length > titles.length / 2 ? columns : null;
}

/** Each line goes to the next row with its id, whatever the order. An id that the sheet lacks makes a new row. */
function rowsById(draft, sheet, lines, columns) {
  const [idAt, partAt] = [columns.findIndex((column) => column?.isId), columns.findIndex((column) => column?.isPart)];
  const unused = Map.groupBy(sheet.rows(draft), ({ id }) => id);
  return lines.map((line) => {
    const id = line[idAt]?.trim();
    if (id && !unused.has(id) && sheet.canAdd?.(draft, id)) {
      sheet.add(draft, id);
      unused.set(id, [sheet.rows(draft).findLast((row) => row.id === id)]);
    }
    const rows = unused.get(id) ?? [];
    const index = rows.findIndex((row) =>
      partAt < 0 || [row.part, columns[partAt].label(row)].includes(line[partAt]?.trim())
    );
    return index < 0 ? null : rows.splice(index, 1)[0];
  });
}

/**
 * Pastes lines of cells at the `selected` rows and columns. `rows` are those shown from the first selected one on.
 * One value fills the selection. Gives sentences about new rows, and about whatever found no place.
 */
export function paste(draft, sheet, given, { rows, selected }) {
  const single = given.length === 1 && given[0].length === 1;
  const titled = !single && columnsNamed(sheet, given[0]);
  const lines = single ? selected.rows.map(() => selected.columns.map(() => given[0][0])) : given.slice(titled ? 1 : 0);
  const columns = titled || sheet.columns.slice(sheet.columns.indexOf(selected.columns[0]));
  const before = sheet.rows(draft).length;
  const targets = !single && columns.some((column) => column?.isId) ? rowsById(draft, sheet, lines, columns) : rows;
  let lost = 0;
  lines.forEach((line, down) =>
    line.forEach((text, across) => {
      const [row, column] = [targets[down], columns[across]];
      if (row && column?.path) draft.write(cellOf(sheet, row, column), text);
      else if (text.trim() && !(row && (column?.isPart || column?.label(row) === text.trim()))) lost += 1;
    })
  );
  const added = sheet.rows(draft).length - before;
  const unknown = titled ? given[0].filter((title, index) => title.trim() && !titled[index]) : [];
  return [
    added > 0 &&
    ngettext(
      "{count} pasted id was new, and made a new row.",
      "{count} pasted ids were new, and made new rows.",
      added,
    ),
    lost > 0 &&
    ngettext(
      "{count} pasted value had no cell to go in, and was left out.",
      "{count} pasted values had no cell to go in, and were left out.",
      lost,
    ),
    ...unknown.map((title) => _("This table has no column {title}.", { title })),
  ].filter(Boolean);
}
