// A planner's questions about roads. An instance tells of closures by failure probabilities, by conditions or by listed
// scenarios, so a what-if changes each of the three that it has.
import { percent, sum } from "../core/format.js";
import { _, ngettext } from "../core/i18n.js";
import { freshId, omit, tidy } from "./what_ifs.js";

const MONTHS = 12;

const ownRisk = (instance, road) => instance.find("roads", road).failure_probability ?? instance.loggedRisk(road);
const closes = (scenario, road) => scenario.closed_roads?.includes(road);

/** The share of the time for which a solve takes the road to be closed. */
export function riskOf(instance, road) {
  const [scenarios, conditions, own] = [instance.all("scenarios"), instance.all("conditions"), ownRisk(instance, road)];
  if (scenarios.length) return sum(scenarios.filter((one) => closes(one, road)).map((one) => one.probability));
  const within = (condition) => condition.roads?.[road] ?? Math.min(1, (condition.risk_factor ?? 1) * own);
  return conditions.length ? sum(conditions.map((condition) => condition.probability * within(condition))) : own;
}

function reopened(scenario, roads) {
  const closed = (scenario.closed_roads ?? []).filter((road) => !roads.includes(road));
  return { ...scenario, closed_roads: closed, durations: roads.reduce(omit, scenario.durations) };
}

/** The scenarios with the road also closed for `share` of the time, whatever else is closed. */
function alsoClosed(scenarios, road, share) {
  const taken = new Set(scenarios.map((scenario) => scenario.id));
  return scenarios.flatMap((scenario) => {
    if (closes(scenario, road)) return [scenario];
    const closed = { ...scenario, closed_roads: [...(scenario.closed_roads ?? []), road] };
    if (share === 1) return [closed];
    const id = freshId(`${scenario.id}.`, taken);
    taken.add(id);
    const weight = (part) => tidy(scenario.probability * part);
    return [{ ...scenario, probability: weight(1 - share) }, { ...closed, id, probability: weight(share) }];
  });
}

/** A run that assumes no closure would not notice the change, so its what-if plans for closures. */
function roadWhatIf({ job, instance }, label, changes, scenarios) {
  const isNew = (scenario) => !instance.find("scenarios", scenario.id);
  const listed = { scenarios: scenarios.filter((one) => !isNew(one)), add: { scenarios: scenarios.filter(isNew) } };
  const options = job.options.model === "deterministic" ? { model: "stochastic" } : {};
  return { label, options, revision: { ...changes, ...(scenarios.length && listed) } };
}

/** Each condition, with `change` applied to its own probabilities. */
function conditionChanges(instance, change) {
  const conditions = instance.all("conditions").map((one) => ({ id: one.id, roads: change(one.roads ?? {}, one) }));
  return conditions.length ? { conditions } : {};
}

/** `roads` is one road, or a stretch that is called after its first. */
export function makeSafe(run, roads) {
  const { instance } = run;
  const logged = instance.all("closures").filter(({ road }) => roads.includes(road)).map(({ road, start }) => ({
    road,
    start,
  }));
  const changes = {
    roads: roads.map((id) => ({ id, failure_probability: 0 })),
    ...conditionChanges(instance, (risks) => roads.reduce(omit, risks)),
    ...(logged.length && { remove: { closures: logged } }),
  };
  const scenarios = instance.all("scenarios").map((scenario) => reopened(scenario, roads));
  return roadWhatIf(run, _("{road} made safe", { road: instance.name("roads", roads[0]) }), changes, scenarios);
}

/** The road is closed for `share` of the time, in every condition. */
export function setRisk(run, road, share) {
  if (!share) return makeSafe(run, [road]);
  const { instance } = run;
  const changes = {
    roads: [{ id: road, failure_probability: share }],
    ...conditionChanges(instance, (risks) => ({ ...risks, [road]: share })),
  };
  const scenarios = alsoClosed(instance.all("scenarios").map((one) => reopened(one, [road])), road, share);
  const label = _("{road} closed {share} of the time", { road: instance.name("roads", road), share: percent(share) });
  return roadWhatIf(run, label, changes, scenarios);
}

/** The road is closed for some months of each year, and keeps its risk for the rest. */
export function closeForMonths(run, road, months) {
  const { instance } = run;
  const share = months / MONTHS;
  const raised = (risk) => tidy(share + (1 - share) * risk);
  const own = ownRisk(instance, road);
  const within = (risks, { risk_factor: factor = 1 }) => risks[road] ?? Math.min(1, factor * own);
  const changes = {
    roads: [{ id: road, failure_probability: raised(own) }],
    ...conditionChanges(instance, (risks, condition) => ({ ...risks, [road]: raised(within(risks, condition)) })),
  };
  const name = { road: instance.name("roads", road) };
  const label = ngettext("{road} closed {count} month a year", "{road} closed {count} months a year", months, name);
  return roadWhatIf(run, label, changes, alsoClosed(instance.all("scenarios"), road, share));
}

/** The road is closed throughout one of the instance's conditions, such as its wet season. */
export function closeInCondition(run, road, id) {
  const { instance } = run;
  const condition = instance.find("conditions", id);
  const label = _("{road} closed in {season}", {
    road: instance.name("roads", road),
    season: instance.name("conditions", id),
  });
  const scenarios = alsoClosed(instance.all("scenarios"), road, condition.probability);
  return roadWhatIf(run, label, { conditions: [{ id, roads: { ...condition.roads, [road]: 1 } }] }, scenarios);
}
