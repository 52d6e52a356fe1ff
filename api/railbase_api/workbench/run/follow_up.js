// A tab whose answer takes a job of its own. That job is found again by its parent, so a reload does not lose it.
import { go } from "../core/addresses.js";
import { get } from "../core/api.js";
import { fill } from "../core/dom.js";
import { form } from "../parts/controls.js";
import { noResult, watch } from "../parts/progress.js";

/** The newest job of a kind that was made from `job` and that `matches`, once it has ended. Null without a result. */
export async function followUpOf(body, job, { kind, matches, signal }) {
  const { items } = await get("jobs", { based_on: job.id, kind, limit: 1000 }, signal);
  const newest = items.find((one) => one.instance_id === job.instance_id && matches(one));
  fill(body);
  if (!newest) return null;
  const ended = await watch(body, await get(`jobs/${newest.id}`, {}, signal), signal);
  fill(body, !ended.result && noResult(ended));
  return ended.result ? ended : null;
}

/** The form that starts the job, and then shows the tab afresh. */
export function startForm(start, ...content) {
  const begin = async () => {
    await start();
    go(location.hash);
  };
  return form("form.finder", begin, content);
}
