"""Checks a solve on reduced scenarios against the full distribution of failures."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from railbase.analysis.draws import Draws
from railbase.analysis.pricing import Workload, price
from railbase.analysis.sample import CONFIDENCE, ratio, student_quantile
from railbase.analysis.worst_demand import stage_proof
from railbase.clock import Clock
from railbase.errors import Cancelled, Fault
from railbase.i18n import _
from railbase.network import Network
from railbase.options import SolveOptions
from railbase.planning import Outcome, Problem, optimise
from railbase.result import Checkpoint
from railbase.result.estimates import OptimalityBound, Validation
from railbase.scenarios.failures import Failures
from railbase.scenarios.importance import latin_outcomes
from railbase.scenarios.work import affordable_draws, draw_cells

MATERIAL = 0.01  # of the cost, beyond the interval
_VALIDATION_CELLS = 2.5e7
_REPLICATION_CELLS = 1e6
_SECONDS_PER_CELL = 5e-8  # only for setting time aside
_REPLICATION_STREAM = 2
_BRANCHES = 20


def validation_seconds(network: Network, options: SolveOptions) -> float:
    """Roughly how long `validate` takes, replications apart."""
    draws = options.validation.draws or _usual_draws(network)
    return _SECONDS_PER_CELL * draws * draw_cells(network)


def validate(problem: Problem, options: SolveOptions, outcome: Outcome, objective: float, clock: Clock) -> Validation:
    """The plan on fresh draws. When `clock` runs out it rests on those priced so far: one batch at least."""
    network, plan, seed = problem.network, outcome.plan, options.scenarios.seed
    works = [Workload(network.demand_at(outcome.rise))]
    draws = Draws.for_plan(plan, options.validation.draws, _usual_draws(network), seed)
    (priced,) = price(draws, plan, works, Clock(), lambda done: clock.expired)
    if draws.basis.method == "exact" and clock.expired and len(priced.cost) < draws.basis.draws:
        # The start of a list is no sample of it.
        draws = Draws.sampled(Failures.of(network), draws.basis.draws, seed)
        (priced,) = price(draws, plan, works, Clock(), lambda done: True)
    mean, (low, high) = priced.mean_cost, priced.sample.interval(priced.cost)
    return Validation(
        method=draws.basis.method,
        draws=len(priced.cost),
        seed=seed,
        mean_cost=mean,
        confidence_interval=(low, high),
        error=ratio(objective - mean, mean),
        materially_off=not low - MATERIAL * mean <= objective <= high + MATERIAL * mean,
        optimality=_optimality(problem, options, outcome, mean, clock),
    )


def validation_warnings(validation: Validation, options: SolveOptions) -> Iterator[Fault]:
    """What a planner should be told of the validation."""
    if validation.materially_off:
        yield Fault(pointer="/scenarios", code="stated_cost_off", message=_stated_cost_off(validation, options))
    wanted, done = options.validation.replications, validation.optimality.replications if validation.optimality else 0
    if done < wanted:
        message = _(
            "The solve ended after {done} of the {wanted} replications. A longer `time_limit` leaves room for all."
        ).format(done=done, wanted=wanted)
        yield Fault(pointer="/validation/replications", code="replications_cut_short", message=message)


def _stated_cost_off(validation: Validation, options: SolveOptions) -> str:
    if validation.method == "exact":
        basis = _("all the ways its roads can fail")
    else:
        basis = _("{draws} fresh draws").format(draws=f"{validation.draws:,}")
    if validation.error > 0:
        finding = _(
            "The stated cost is {error} above what this plan costs over {basis}, so another plan may be better."
        )
    else:
        finding = _(
            "The stated cost is {error} below what this plan costs over {basis}, so another plan may be better."
        )
    if options.scenarios.method == "minimal":
        remedy = _("The `sampled` method should come closer.")
    else:
        remedy = _("A higher `count` of scenarios should come closer.")
    return f"{finding.format(error=f'{abs(validation.error):.1%}', basis=basis)} {remedy}"


def _usual_draws(network: Network) -> int:
    return affordable_draws(network, _VALIDATION_CELLS, 200, 10_000)


def _optimality(
    problem: Problem, options: SolveOptions, outcome: Outcome, cost: float, clock: Clock
) -> OptimalityBound | None:
    """On a fresh sample the best plan does better, on average, than the truly best plan really does. So this plan's
    excess over it overstates, on average, its true excess (Mak, Morton and Wood, Operations Research Letters 24, 1999).
    """
    draws, wanted = affordable_draws(problem.network, _REPLICATION_CELLS, 50, 400), options.validation.replications
    if not wanted:
        return None
    failures, excesses = Failures.of(problem.network), []
    random = np.random.default_rng([options.scenarios.seed, _REPLICATION_STREAM])
    for left in range(wanted, 0, -1):
        if clock.expired:
            break
        outcomes = latin_outcomes(failures.distribution, failures.exposed, draws, random)
        resampled = replace(problem, scenarios=failures.scenarios(*outcomes))
        try:
            excesses.append(_excess(resampled, options, outcome, clock.within(clock.remaining / left)))
        except Cancelled:
            break
    if len(excesses) < 2:
        return None
    mean, error = np.mean(excesses), np.std(excesses, ddof=1) / np.sqrt(len(excesses))
    bound = float(mean + student_quantile(len(excesses) - 1, CONFIDENCE) * error)
    return OptimalityBound(
        method="Multiple replications procedure (Mak, Morton and Wood) on Latin hypercube samples",
        replications=len(excesses),
        draws=draws,
        mean_excess=mean,
        excess_bound=bound,
        relative_bound=ratio(bound, cost),
    )


def _excess(problem: Problem, options: SolveOptions, outcome: Outcome, clock: Clock) -> float:
    """The plan's proven ceiling less the proven floor of all plans, so a solve that stops early only widens it."""
    network, plan = problem.network, outcome.plan
    recourse = problem.recourse_within(Clock(stop=clock.stop))
    ceilings = [
        stage_proof(recourse, plan.setup(stage), problem.demands(stage), rise, _BRANCHES, clock).ceiling
        for stage, rise in enumerate(outcome.rise)
    ]
    fast = options.model_copy(update={"algorithm": "ccg", "runners_up": 0})
    floor = optimise(problem, fast, clock, start=Checkpoint(decisions=plan.decisions())).bounds.lower_bound
    return max(0.0, plan.fixed_cost + float(network.weight @ ceilings) - (floor or 0.0))
