// One sheet of a draft in a Tabulator table. Tabulator takes strings for markup, so it is only ever given elements.
import { document, matchMedia } from "../core/browser.js";
import { TabulatorFull } from "../libraries/js/tabulator_esm.min.js";
import { el } from "../core/dom.js";
import { _ } from "../core/i18n.js";
import { keyOf } from "./draft.js";
import { clipboardText, paste, readClipboard } from "./paste.js";
import { cellOf } from "./sheet_parts.js";

const CLEARING_KEYS = ["Delete", "Backspace"];
const touch = matchMedia("(pointer: coarse)").matches;

const [NARROWEST, NAME_WIDTH, WIDEST] = [96, 190, 320]; // pixels

/** Room for a title, in which a Chinese character is twice as wide as a letter. */
const widthFor = (title) => Math.min(WIDEST, Math.max(NARROWEST, 20 + 8 * title.replace(/[^ -~]/g, "  ").length));

const cellData = (texts) => Object.fromEntries(texts.map((text, index) => [`c${index}`, text]));

export class Grid {
  #draft;
  #sheet;
  #table;
  #rows = [];
  #filter = "";

  /** `changed` is called after each edit, with any sentences about a paste. */
  constructor(container, draft, sheet, changed, signal) {
    [this.#draft, this.#sheet] = [draft, sheet];
    this.#table = new TabulatorFull(container, {
      data: this.#data(),
      columns: sheet.columns.map((column, index) => this.#definition(column, index)),
      height: "100%",
      layout: "fitColumns",
      placeholder: _("No rows"),
      selectableRange: 1,
      selectableRangeAutoFocus: false, // or filtering would take the focus from the filter
      editTriggerEvent: touch ? "click" : "dblclick",
      keybindings: { navNext: false, navPrev: false }, // so that Tab leaves the table
    });
    this.built = new Promise((resolve) => this.#table.on("tableBuilt", resolve));
    this.#table.on("cellEdited", (shown) => {
      const cell = this.#cell(shown);
      if (cell) draft.write(cell, shown.getValue() ?? "");
      this.#decorate(shown);
      changed();
    });
    const whenFocused = (name, handle) =>
      document.addEventListener(name, (event) => {
        if (
          container.contains(document.activeElement) && !document.activeElement.matches("input") && this.#rows.length
        ) handle(event);
      }, { signal });
    whenFocused(
      "keydown",
      (event) => (CLEARING_KEYS.includes(event.key) ? changed(this.#put([[""]])) : this.#startTyping(event)),
    );
    whenFocused("copy", (event) => this.#copy(event));
    whenFocused("paste", (event) => changed(this.#paste(event)));
    signal.addEventListener("abort", () => this.built.then(() => this.#table.destroy()));
  }

  /** The sheet's rows and columns that are selected. */
  get selected() {
    const [range] = this.#rows.length ? this.#table.getRanges() : [];
    const rows = range?.getRows().map((row) => this.#rows[row.getIndex()]) ?? [];
    return { rows, columns: range?.getColumns().map((column) => this.#column(column)) ?? [] };
  }

  /** Shows the draft afresh: the rows that hold `filter`, if one is given. */
  async refresh(filter = this.#filter) {
    await this.built;
    this.#filter = filter;
    await this.#table.replaceData(this.#data());
  }

  async reveal({ id, part }, column) {
    await this.refresh("");
    const row = this.#table.getRow(this.#rows.findIndex((one) => one.id === id && one.part === part));
    await row.scrollTo("center", false);
    const cell = row.getCells()[this.#sheet.columns.indexOf(column)];
    this.#table.getRanges()[0].setBounds(cell, cell);
    cell.edit();
  }

  #texts(row) {
    return this.#sheet.columns.map((column) =>
      column.label?.(row) ?? this.#draft.text(cellOf(this.#sheet, row, column))
    );
  }

  #data() {
    const wanted = this.#filter.trim().toLowerCase();
    const shown = this.#sheet.rows(this.#draft).map((row) => ({ row, texts: this.#texts(row) }))
      .filter(({ texts }) => texts.some((text) => text.toLowerCase().includes(wanted)));
    this.#rows = shown.map(({ row }) => row);
    return shown.map(({ texts }, id) => ({ id, ...cellData(texts) }));
  }

  #column(shown) {
    return this.#sheet.columns[shown.getField().slice(1)];
  }

  #cell(shown) {
    const column = this.#column(shown);
    return column.path && cellOf(this.#sheet, this.#rows[shown.getRow().getIndex()], column);
  }

  #definition(column, index) {
    const align = column.type?.numeric ? "right" : "left";
    return {
      field: `c${index}`,
      title: "",
      titleFormatter: () => el("span", column.title),
      formatter: (shown) =>
        this.#decorate(shown) ?? el("span", column.label?.(this.#rows[shown.getRow().getIndex()]) ?? shown.getValue()),
      editor: "input",
      editable: Boolean(column.path),
      editorParams: { selectContents: true, elementAttributes: { "aria-label": column.title } },
      cssClass: column.path ? "editable" : "label",
      hozAlign: align,
      headerHozAlign: align,
      headerSort: false,
      minWidth: column.field === "name" ? NAME_WIDTH : widthFor(column.title),
      maxWidth: WIDEST,
    };
  }

  #decorate(shown) {
    const [cell, element] = [this.#cell(shown), shown.getElement()];
    queueMicrotask(() => (element.tabIndex = -1)); // once Tabulator has made each cell a stop for Tab
    if (!cell) return;
    const fault = this.#draft.faults.get(keyOf(cell));
    element.classList.toggle("edited", this.#draft.isEdited(cell));
    Object.assign(element, { title: fault?.message ?? "", ariaInvalid: fault ? "true" : null });
  }

  /** As in a spreadsheet, a character starts to replace the cell's text. */
  #startTyping({ key, ctrlKey, metaKey }) {
    if ((key.length > 1 && key !== "F2") || ctrlKey || metaKey) return;
    const [range] = this.#table.getRanges();
    range.getRows()[0].getCell(range.getColumns()[0]).edit();
  }

  #copy(event) {
    const { rows, columns } = this.selected;
    const texts = (row) => this.#texts(row).filter((_text, index) => columns.includes(this.#sheet.columns[index]));
    event.clipboardData.setData("text/plain", clipboardText(rows.map(texts)));
    event.preventDefault();
  }

  #paste(event) {
    event.preventDefault();
    return this.#put(readClipboard(event.clipboardData.getData("text/plain")));
  }

  /** Puts lines of text in at the selection, which stays where it is unless they add rows. */
  #put(lines) {
    const [{ selected }, count] = [this, this.#sheet.rows(this.#draft).length];
    const rows = this.#rows.slice(this.#rows.indexOf(selected.rows[0]));
    const remarks = paste(this.#draft, this.#sheet, lines, { rows, selected });
    if (this.#sheet.rows(this.#draft).length > count) this.refresh();
    else for (const row of this.#table.getRows()) this.#update(row);
    return remarks;
  }

  #update(row) {
    const data = cellData(this.#texts(this.#rows[row.getIndex()]));
    if (Object.entries(data).some(([field, text]) => row.getData()[field] !== text)) row.update(data);
  }
}
