// Starting runs, waiting for them, and saying what they are and how they ended.
import { comparisonAddress, go, runAddress } from "../core/addresses.js";
import { get, poll, post } from "../core/api.js";
import { known, list, percent } from "../core/format.js";
import { _ } from "../core/i18n.js";

const LONGEST_LABEL = 200;
const DEFAULT_GAP = 1e-4;
const POLL_SECONDS = 0.5;
const SHARED_OPTIONS = [
  "algorithm",
  "solver",
  "gap",
  "time_limit",
  "scenarios",
  "open",
  "exclude",
  "from_stage",
  "built",
  "built_sizes",
  "closed",
];

export const MODELS = {
  robust: _("Road closures and higher demand"),
  stochastic: _("Road closures"),
  deterministic: _("Nothing going wrong"),
};

export const runTitle = (job) => job.label || job.instance_name || _("Untitled run");

/** Starts a job that is made from the run `parent`. */
export function startFrom(parent, route, label, request) {
  const shortened = [...label].slice(0, LONGEST_LABEL).join("");
  return post(route, { instance_id: parent.instance_id, ...request, based_on: parent.id, label: shortened });
}

/** The options that a solve and a study both have. */
export const sharedOptions = (job) => Object.fromEntries(SHARED_OPTIONS.map((name) => [name, job.options[name]]));

/** Solves for one of a study's plans, as a run of its own, and goes to it. */
export async function openPlanOf(study, label, options) {
  go(runAddress((await startFrom(study, "solve", label, { ...sharedOptions(study), ...options })).id));
}

/** Solves `parent` again with a what-if's `options` and `revision`, and goes to the comparison of the two. */
export async function askWhatIf(parent, { label, options, revision }) {
  const revised = revision && (await post(`instances/${parent.instance_id}/revisions`, revision));
  const request = { ...parent.options, runners_up: 0, ...options, instance_id: revised?.id ?? parent.instance_id };
  const job = await startFrom(parent, "solve", label, request);
  go(comparisonAddress(job.id, parent.id));
}

/** The job once it has ended. Until then `show` gets it as it is, or the problem that hides it. */
export function endOf(job, show, signal) {
  if (job.finished_at) return job;
  show(job);
  return poll(() => get(`jobs/${job.id}`, { wait: POLL_SECONDS }, signal), (now) => now.finished_at, show, signal);
}

/** What a run planned for, in a few words. */
export function runKind({ kind, options }) {
  if (kind === "evaluate") return _("Evaluation of a plan");
  if (kind === "study") return options.penalty_factors?.length ? _("Cost against supply") : _("Study of caution");
  if (options.model === "stochastic") return _("Planned for road closures");
  if (options.model === "deterministic") return _("Planned for nothing going wrong");
  const sites = known(options.gamma) ? [options.gamma].flat() : [options.theta].flat().map(percent);
  return _("Planned for road closures, with {sites} of the sites running over", { sites: list(sites) });
}

/** How a solve, or one plan of it, ended. */
export function proofOf({ termination, gap }) {
  if (termination === "time_limit") return { text: _("Not proven: time ran out"), tone: "doubt" };
  if (termination === "cancelled") return { text: _("Not proven: cancelled"), tone: "doubt" };
  return { text: gap > DEFAULT_GAP ? _("Within the gap asked for") : _("Proven optimal"), tone: "good" };
}

/** How a job stands. Only the whole job, and not a row of a list, can say which doubts remain about its proof. */
export function verdictOf(job) {
  if (job.status === "failed") return { text: _("Failed"), tone: "bad" };
  if (job.status === "cancelled") return { text: _("Cancelled"), tone: "doubt" };
  if (job.cancel_requested_at && !job.finished_at) return { text: _("Stopping"), tone: "busy" };
  if (!job.finished_at) return { text: job.status === "queued" ? _("Queued") : _("Running"), tone: "busy" };
  const proof = proofOf({ termination: job.termination, gap: job.progress.gap });
  if (proof.tone !== "good") return proof;
  if (job.kind !== "solve") return { text: _("Finished"), tone: "good" };
  if (job.result?.validation?.materially_off) return { text: _("The stated cost is not reliable"), tone: "doubt" };
  if (job.progress.gap > DEFAULT_GAP) return proof;
  if (job.options.model === "deterministic") return { text: _("Optimal if nothing goes wrong"), tone: "" };
  const reduced = ["sampled", "minimal"].includes(job.result?.reduction.method);
  return reduced ? { text: _("Proven optimal on its scenarios"), tone: "good" } : proof;
}
