// An instance's tables, to edit. Nothing is overwritten: the edits are sent as a revision.
import { remember } from "../core/addresses.js";
import { Problem } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { list } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card } from "../parts/blocks.js";
import { button, form, textInput } from "../parts/controls.js";
import { note } from "../parts/messages.js";
import { Draft, keyOf } from "./draft.js";
import { cellsOf, placeFaults } from "./faults.js";
import { Grid } from "./grid.js";
import { cellOf } from "./sheet_parts.js";
import { sheetsOf } from "./sheets.js";

const MOST_FAULTS = 20;

// By instance: edits outlast a visit to another view, and the browser asks before they are lost.
const drafts = new Map();
window.addEventListener(
  "beforeunload",
  (event) => [...drafts.values()].some((draft) => !draft.isEmpty) && event.preventDefault(),
);

class Editor {
  #instance;
  #request;
  #sheets;
  #sheet;
  #grid;
  #leaving = new AbortController();
  #sheetButtons;
  #tools = el("div.toolbar");
  #frame = el("div.grid");
  #remarks = el("div", { role: "status", "data-part": "faults" });

  constructor(body, instance, request) {
    [this.#instance, this.#request, this.#sheets] = [instance, request, sheetsOf(instance)];
    if (!drafts.has(instance.id)) drafts.set(instance.id, new Draft(instance));
    this.#sheetButtons = this.#sheets.map((sheet) => [sheet, button(sheet.title, () => this.#show(sheet))]);
    const switcher = el(
      "div.switcher",
      { role: "group", "aria-label": _("Table") },
      this.#sheetButtons.map(([, one]) => one),
    );
    const label = textInput("", {
      name: "label",
      placeholder: _("Name of this run"),
      "aria-label": _("Name of this run"),
    });
    const submit = form(
      "form.toolbar",
      () => this.#submit(label.value.trim()),
      note(_("Type in a cell, or paste from a spreadsheet. Pasted with their ids, rows may come in any order.")),
      el(
        "div.actions",
        button(_("Undo all edits"), () => this.#discard()),
        !request.unnamed && label,
        el("button.primary", request.action),
      ),
    );
    fill(body, card(null, switcher, this.#tools, this.#frame, this.#remarks, submit));
    request.signal.addEventListener("abort", () => this.#leaving.abort());
    this.#show(this.#sheets.find(({ key }) => key === request.query.get("table")) ?? this.#sheets[0]);
  }

  get #draft() {
    return drafts.get(this.#instance.id);
  }

  #show(sheet) {
    this.#leaving.abort();
    [this.#sheet, this.#leaving] = [sheet, new AbortController()];
    for (const [one, control] of this.#sheetButtons) control.ariaPressed = one === sheet;
    remember(`${location.hash.split("?")[0]}?table=${sheet.key}`);
    fill(this.#frame, el("div"));
    this.#grid = new Grid(
      this.#frame.firstChild,
      this.#draft,
      sheet,
      (remarks) => this.#report(remarks),
      this.#leaving.signal,
    );
    const oninput = ({ target }) => this.#grid.refresh(target.value);
    const filter = el("input", {
      type: "search",
      placeholder: _("Filter the rows"),
      "aria-label": _("Filter the rows"),
      oninput,
    });
    fill(this.#tools, filter, sheet.add && this.#rowTools(sheet));
    this.#report();
  }

  #rowTools(sheet) {
    const id = textInput("", { required: true, placeholder: sheet.addPrompt, "aria-label": sheet.addPrompt });
    const add = async () => {
      const given = id.value.trim();
      if (!given || !sheet.canAdd(this.#draft, given)) {
        throw new Problem(0, _("No row can be added for {id}.", { id: given }));
      }
      sheet.add(this.#draft, given);
      id.value = "";
      this.#report();
      await this.#grid.reveal(
        sheet.rows(this.#draft).findLast((row) => row.id === given),
        sheet.columns.find((one) => one.path),
      );
    };
    const remove = async () => {
      sheet.remove(this.#draft, this.#grid.selected.rows);
      this.#report();
      await this.#grid.refresh();
    };
    return form("form.actions", add, id, el("button", _("Add a row")), button(_("Remove the selected rows"), remove));
  }

  /** Lists the faults, each with a way to its cell, and any `remarks` about a paste. */
  #report(remarks = []) {
    const faults = [...this.#draft.faults.values()];
    const item = ({ cell, message }) => {
      const { sheet, row, column } = cellsOf(this.#draft, this.#sheets, cell).find((one) =>
        keyOf(one.cell) === keyOf(cell)
      );
      const reveal = () => {
        if (sheet !== this.#sheet) this.#show(sheet);
        return this.#grid.reveal(row, column);
      };
      return el(
        "li",
        button(list([sheet.title, sheet.columns[0].label(row), column.title]), reveal, "link"),
        " – ",
        message,
      );
    };
    const more = faults.length > MOST_FAULTS &&
      el("li", _("And {count} more.", { count: faults.length - MOST_FAULTS }));
    fill(
      this.#remarks,
      remarks.map((remark) => el("div.message.doubt", remark)),
      faults.length > 0 &&
        el(
          "div.message.bad",
          el("b", _("Please mend this and try again")),
          el("ul", faults.slice(0, MOST_FAULTS).map(item), more),
        ),
    );
  }

  #discard() {
    drafts.set(this.#instance.id, new Draft(this.#instance));
    this.#show(this.#sheet);
  }

  async #submit(label) {
    const draft = this.#draft;
    draft.forgetFaults((fault) => !("text" in fault)); // the service will judge again
    if (draft.faults.size) throw new Problem(0, _("Some cells cannot be read. Mend those marked in red."));
    if (draft.isEmpty) throw new Problem(0, _("Nothing has been changed yet."));
    const revision = draft.revision();
    const edited = this.#sheets.filter((sheet) => isEdited(draft, sheet)).map((sheet) => sheet.title);
    try {
      await this.#request.submit(revision, label || _("Edited: {tables}", { tables: list(edited) }));
      drafts.delete(this.#instance.id);
    } catch (problem) {
      if (!problem.faults?.length) throw problem;
      const unplaced = placeFaults(draft, this.#sheets, revision, problem.faults);
      this.#report();
      await this.#grid.refresh();
      if (unplaced.length) throw new Problem(problem.status, problem.message, unplaced);
    }
  }
}

function isEdited(draft, sheet) {
  const [rows, columns] = [sheet.rows(draft), sheet.columns.filter((column) => column.path)];
  if (rows.length !== sheet.rows(new Draft(draft.instance)).length) return true;
  return rows.some((row) => columns.some((column) => draft.isEdited(cellOf(sheet, row, column))));
}

/** `request` has the view's `query` and `signal`, the `action` that its button names, and `submit(revision, label)`. */
export const showEditor = (body, instance, request) => request.signal.aborted || new Editor(body, instance, request);
