// What the page shows. Users' text only ever becomes a text node.
import { fileAddress } from "./api.js";
import { language, words } from "./words.js";

const MOST_FAULTS = 50;
const SMALLEST_GAP = 1e-5; // as in the report

export const $ = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function amount(value) {
  if (value == null) return "-";
  return value.toLocaleString("en", Math.abs(value) < 1000 ? { maximumSignificantDigits: 4 } : { maximumFractionDigits: 0 });
}

function gap(share) {
  const upward = { style: "percent", maximumSignificantDigits: 2, roundingMode: "ceil" };
  return share == null ? "-" : (share && Math.max(share, SMALLEST_GAP)).toLocaleString("en", upward);
}

export function message(tone, heading, faults = []) {
  const items = faults.slice(0, MOST_FAULTS).map((fault) => {
    const place = tone === "bad" && fault.pointer ? [" ", element("code", {}, fault.pointer)] : [];
    return element("li", {}, fault.message, ...place);
  });
  if (faults.length > MOST_FAULTS) items.push(element("li", {}, words("more", { count: faults.length - MOST_FAULTS })));
  return element("div", { className: `message ${tone}` }, element("b", {}, heading), element("ul", {}, ...items));
}

export function fill(id, ...children) {
  $(id).replaceChildren(...children);
  $(id).hidden = !children.length;
}

export function showProblem(id, problem) {
  fill(id, problem.faults?.length ? message("bad", words("refused"), problem.faults) : message("bad", problem.message));
  $(id).scrollIntoView({ block: "nearest" });
}

export function showInstance(file, stored) {
  const warnings = stored.warnings.length ? [message("doubt", words("warnings"), stored.warnings)] : [];
  fill("checked", message("good", `${file.name}: ${words("counts", stored.counts)}`), ...warnings);
}

// A solve that succeeded may only have reached its time limit, and a list of jobs has no results to tell by.
function state(job) {
  if (!job.finished_at) return [job.cancel_requested_at ? "stopping" : job.status, "busy"];
  if (job.status !== "succeeded") return [job.status, job.status === "failed" ? "bad" : "doubt"];
  const result = job.result;
  if (job.kind !== "solve" || !result) return ["done", ""];
  if (result.termination !== "optimal") return ["time_ran_out", "doubt"];
  if (result.validation?.materially_off) return ["cost_off", "doubt"];
  if (result.gap > 1e-4) return ["within_gap", "good"];
  if (result.model === "deterministic") return ["optimal_if_calm", ""];
  return [["sampled", "minimal"].includes(result.reduction.method) ? "optimal_on_scenarios" : "optimal", "good"];
}

function task(job) {
  if (job.kind !== "solve") return words(job.kind);
  const { model, theta, gamma } = job.options;
  return words(model) + (model !== "robust" ? "" : gamma == null ? ` θ ${theta}` : ` Γ ${gamma}`);
}

function drawBounds(trace) {
  const sides = ["upper_bound", "lower_bound"];
  const last = sides.map((side) => trace.at(-1)?.[side]).filter((bound) => bound != null);
  // The first bounds can be so loose that nothing else would show.
  const near = (bound) => bound != null && bound >= Math.min(...last) / 2 && bound <= Math.max(...last) * 1.5;
  const shown = sides.flatMap((side) => trace.map((point) => point[side])).filter(near);
  const [low, high] = [Math.min(...shown), Math.max(...shown)];
  const y = (bound) => (high > low ? Math.max(-500, Math.min(600, 120 - (110 * (bound - low)) / (high - low))) : 65);
  const x = (index) => 4 + (552 * index) / Math.max(trace.length - 1, 4);
  const [upper, lower] = sides.map((side) =>
    trace.flatMap((point, index) => (point[side] == null ? [] : [`${x(index)},${y(point[side])}`])),
  );
  // A repeated point shows as a dot while it is the only one.
  $("upper-line").setAttribute("points", [upper[0], ...upper].join(" "));
  $("lower-line").setAttribute("points", [lower[0], ...lower].join(" "));
  $("between").setAttribute("points", [...upper, ...lower.reverse()].join(" "));
}

function planTable(job) {
  const advised = job.result?.recommendation;
  const plan = advised ? job.result.plans.find((one) => one.key === advised.key).plan : (job.result ?? job.progress).plan;
  if (!plan) return [];
  const stages = new Map();
  for (const [base, stage] of Object.entries(plan)) stages.set(stage, [...(stages.get(stage) ?? []), base]);
  const order = job.result?.stages?.map((stage) => stage.id);
  const rows = (order?.filter((stage) => stages.has(stage)) ?? [...stages.keys()]).map((stage) => {
    const bases = stages.get(stage).map((base) => element("span", { className: "chip" }, base));
    return element("tr", {}, element("th", {}, stage), element("td", {}, ...bases));
  });
  const cost = job.result?.objective ?? job.result?.mean_cost;
  const title = advised ? words("advised", advised) : cost == null ? words("best_so_far") : words("plan", { cost: amount(cost) });
  return [element("h3", {}, title), rows.length ? element("table", {}, ...rows) : element("p", {}, words("no_bases"))];
}

export function showJob(job, instanceName) {
  $("idle").hidden = !!job;
  $("watched").hidden = $("status").hidden = !job;
  if (!job) return;
  const [status, tone] = state(job);
  Object.assign($("status"), { textContent: words(status), className: `badge ${tone}` });
  const seconds = job.started_at && job.finished_at && (new Date(job.finished_at) - new Date(job.started_at)) / 1000;
  const iteration = job.progress.iteration && words("iteration", job.progress);
  const facts = [instanceName, task(job), iteration, seconds && words("seconds", { seconds: seconds.toFixed(1) })];
  $("about").textContent = facts.filter(Boolean).join(" · ");

  $("bounds").hidden = job.kind !== "solve";
  const bounds = job.result ?? job.progress;
  $("lower").textContent = amount(bounds.lower_bound);
  $("upper").textContent = amount(bounds.upper_bound);
  $("gap").textContent = gap(bounds.gap);
  drawBounds(job.trace);
  Object.assign($("steps"), { hidden: !job.progress.total || !!job.finished_at, max: job.progress.total || 1, value: job.progress.done ?? 0 });

  fill("plan", ...planTable(job));
  const notices = job.error ? [message("bad", job.error.message, job.error.errors)] : [];
  if (job.result?.warnings.length) notices.push(message("doubt", words("warnings"), job.result.warnings));
  fill("notices", ...notices);
  $("cancel").hidden = !!job.finished_at;
  $("cancel").disabled = !!job.cancel_requested_at;
  $("report").href = fileAddress(`jobs/${job.id}/report`);
  for (const id of ["report", "save-report", "workbook"]) $(id).hidden = !job.result;
}

export function showJobs(jobs, names, watchedId) {
  const rows = jobs.map((job) => {
    const [status, tone] = state(job);
    const when = new Date(job.created_at).toLocaleString(language(), { dateStyle: "medium", timeStyle: "short" });
    const reached = job.progress.gap != null && `${words("gap")} ${gap(job.progress.gap)}`;
    const facts = element("small", {}, [task(job), reached, when].filter(Boolean).join(" · "));
    const name = element("span", {}, names.get(job.instance_id) ?? job.instance_id, facts);
    const badge = element("span", { className: `badge ${tone}` }, words(status));
    return element("li", {}, element("a", { href: `#${job.id}`, className: job.id === watchedId ? "current" : "" }, name, badge));
  });
  // Left alone while nothing has changed, so that a refresh takes neither the focus nor a click.
  const list = element("ul", { id: "jobs" }, ...rows);
  if (!list.isEqualNode($("jobs"))) $("jobs").replaceWith(list);
  $("no-jobs").hidden = rows.length > 0;
}
