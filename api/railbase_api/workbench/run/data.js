// A run's data in tables. Edits make a revision, which is solved and compared with the run.
import { _ } from "../core/i18n.js";
import { askWhatIf } from "../planning/runs.js";

export async function dataTab(body, { job, instance }, request) {
  const { showEditor } = await import("../tables/editor.js"); // Tabulator is loaded only once a table is wanted
  const submit = (revision, label) => askWhatIf(job, { label, revision });
  showEditor(body, instance, { ...request, action: _("Solve with these changes"), submit });
}
