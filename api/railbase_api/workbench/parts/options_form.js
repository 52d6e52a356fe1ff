// What to plan for, in a planner's words. The solver's own settings are one click away.
import { el } from "../core/dom.js";
import { known } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { MODELS } from "../planning/runs.js";
import { tidy } from "../planning/what_ifs.js";
import { checkedValues, field, numberInput, select } from "./controls.js";

const DEFAULTS = { model: "robust", theta: 0.3, gap: 1e-4, algorithm: "ccg", solver: "scip" };
const MODEL_HINTS = {
  robust: _("Roads can close, and sites can need more than forecast (robust model)"),
  stochastic: _("Roads can close, and demand is as forecast (stochastic model)"),
  deterministic: _("Every road is open, and demand is as forecast (deterministic model)"),
};
const ALGORITHMS = [["ccg", "C&CG"], ["textbook_ccg", _("Textbook C&CG")], ["benders", "Benders"]];
const SOLVERS = [["scip", "SCIP"], ["cbc", "CBC"]];

/** A field for theta as a percentage. It is empty where the budget is given in another form. */
export function cautionField({ theta }) {
  const single = typeof theta === "number";
  const input = numberInput(single ? tidy(100 * theta) : null, { name: "theta", max: 100, required: single });
  const label = field(_("How many sites may run over at once"), input, _("In % of all sites (theta)"));
  return { label, theta: () => (input.value ? tidy(input.valueAsNumber / 100) : null) };
}

/** The fields, and a function that gives the solve options in them. */
export function optionsFields(given = DEFAULTS) {
  const choice = ([value, title]) =>
    el(
      "label.choice",
      el("input", { type: "radio", name: "model", value, checked: value === given.model }),
      el("span", el("b", title), el("small", MODEL_HINTS[value])),
    );
  const models = el("fieldset", el("legend", _("Plan for")), Object.entries(MODELS).map(choice));
  const model = () => checkedValues(models)[0];
  const caution = cautionField(given);
  const showCaution = () => (caution.label.control.disabled = model() !== "robust");
  models.addEventListener("change", showCaution);
  showCaution();

  const timeLimit = numberInput(given.time_limit, { name: "time_limit", min: 0.1, required: false, placeholder: 300 });
  const gap = numberInput(tidy(100 * given.gap), { max: 99 });
  const [algorithm, solver] = [select(ALGORITHMS, given.algorithm), select(SOLVERS, given.solver)];
  const fields = [
    models,
    caution.label,
    field(_("Time limit in seconds"), timeLimit, _("After it you get the best plan so far")),
    el(
      "details",
      el("summary", _("Solver settings")),
      field(_("Gap in %"), gap, _("A plan this close to the lower bound counts as optimal")),
      field(_("Algorithm"), algorithm),
      field(_("Solver"), solver),
    ),
  ];
  const options = () => ({
    model: model(),
    ...(model() === "robust" && known(caution.theta()) &&
      { theta: caution.theta(), ...(known(given.gamma) && { gamma: null }) }),
    ...(timeLimit.value && { time_limit: timeLimit.valueAsNumber }),
    gap: tidy(gap.valueAsNumber / 100),
    algorithm: algorithm.value,
    solver: solver.value,
  });
  return { fields, options };
}
