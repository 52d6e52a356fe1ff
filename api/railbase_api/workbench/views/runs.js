// Finding runs, and choosing two to compare. The search and the page stand in the address.
import { comparisonAddress, go, remember, runsAddress } from "../core/addresses.js";
import { get, Problem } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { list } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, pageHeading } from "../parts/blocks.js";
import { button, field, form } from "../parts/controls.js";
import { note, showProblem } from "../parts/messages.js";
import { comparable, runTable } from "../parts/run_list.js";
import { runTitle } from "../planning/runs.js";

const PAGE_SIZE = 20;
const TYPING_MS = 200;
const REFRESH_MS = 3000;

const ticked = new Map(); // by id, across searches and pages

/** The start of a day in the user's time zone, `days` after the date given. */
function dayStart(date, days = 0) {
  const time = new Date(`${date}T00:00`);
  time.setDate(time.getDate() + days);
  return time.toJSON();
}

function comparer() {
  const chosen = el("small", { role: "status" });
  const show = () => fill(chosen, list([...ticked.values()].map(runTitle)) || _("Tick two runs to compare them."));
  const compare = () => {
    if (ticked.size !== 2) throw new Problem(0, _("Tick two runs to compare them."));
    const [older, newer] = [...ticked.values()].sort((one, other) =>
      new Date(one.created_at) - new Date(other.created_at)
    );
    ticked.clear();
    go(comparisonAddress(newer.id, older.id));
  };
  const tick = (job) => {
    const onchange = ({ target }) => {
      if (target.checked) ticked.set(job.id, job);
      else ticked.delete(job.id);
      show();
    };
    const state = { checked: ticked.has(job.id), disabled: !comparable(job) };
    return el("input", {
      type: "checkbox",
      "aria-label": _("Compare {run}", { run: runTitle(job) }),
      ...state,
      onchange,
    });
  };
  show();
  return { control: el("div.actions", chosen, button(_("Compare"), compare, "primary")), tick };
}

export async function runsView(page, { query, signal }) {
  const input = (name, type) => el("input", { name, type, value: query.get(name) });
  const [search, from, to] = [input("search", "search"), input("from", "date"), input("to", "date")];
  const filters = () => ({ search: search.value.trim() || null, from: from.value || null, to: to.value || null });
  const { control, tick } = comparer();
  const found = el("div");
  let [cursor, timer, latest, shown] = [query.get("cursor"), null, null, null];

  function showPage({ items, next_cursor: next }) {
    const link = (text, at) => el("a.button", { href: runsAddress({ ...filters(), cursor: at }) }, text);
    const paging = el("div.actions", cursor && link(_("Newest runs"), null), next && link(_("Older runs"), next));
    fill(found, items.length ? runTable(items, tick) : note(_("No run was found.")), paging);
  }

  async function load() {
    const attempt = (latest = Symbol());
    const dates = { since: from.value ? dayStart(from.value) : null, until: to.value ? dayStart(to.value, 1) : null };
    const runs = await get("jobs", { search: filters().search, ...dates, cursor, limit: PAGE_SIZE }, signal);
    if (attempt !== latest) return;
    if (runs.items.some((job) => !job.finished_at)) loadIn(REFRESH_MS);
    // Left alone while nothing has changed, so that a refresh takes neither the focus nor a click.
    const state = JSON.stringify([filters(), cursor, runs.items.map((job) => [job.id, job.status])]);
    if (state !== shown) showPage(runs);
    shown = state;
  }

  function loadIn(milliseconds) {
    clearTimeout(timer);
    timer = setTimeout(() => load().catch(showProblem), milliseconds);
  }

  const finder = form(
    "form.finder",
    load,
    field(_("Name of the run or the instance"), search),
    field(_("From day"), from),
    field(_("To day"), to),
  );
  finder.addEventListener("input", () => {
    [cursor, latest] = [null, null];
    remember(runsAddress(filters()));
    loadIn(TYPING_MS);
  });
  fill(page, pageHeading(_("Runs")), card(null, el("div.toolbar", finder, control), found));
  await load();
}
