"""Checks a solve on reduced scenarios against the full distribution of failures."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import stdtrit

from railbase.analysis.draws import Draws, affordable_draws
from railbase.analysis.pricing import price
from railbase.analysis.sample import CONFIDENCE, ratio
from railbase.analysis.worst_demand import stage_proof
from railbase.clock import Clock
from railbase.errors import Cancelled, Fault
from railbase.network import Network
from railbase.options import SolveOptions
from railbase.planning import Outcome, Problem, optimise
from railbase.result import Checkpoint
from railbase.result.estimates import OptimalityBound, Validation
from railbase.scenarios.failures import Failures
from railbase.scenarios.sampled import latin_outcomes

MATERIAL = 0.01  # of the cost, beyond the interval
_VALIDATION_CELLS = 2.5e7
_REPLICATION_CELLS = 1e6
_SECONDS_PER_CELL = 5e-8  # only for setting time aside
_REPLICATION_STREAM = 2
_BRANCHES = 20


def validation_seconds(network: Network, options: SolveOptions) -> float:
    """Roughly how long `validate` takes, replications apart."""
    draws = options.validation.draws or _usual_draws(network)
    return _SECONDS_PER_CELL * draws * network.stage_count * len(network.path_ids)


def validate(problem: Problem, options: SolveOptions, outcome: Outcome, objective: float, clock: Clock) -> Validation:
    """The plan on fresh draws. When `clock` runs out it rests on those priced so far: one batch at least."""
    network, plan, seed = problem.network, outcome.opening_stage, options.scenarios.seed
    demands = [network.demand + outcome.rise * network.deviation]
    draws = Draws.for_plan(network, plan, options.validation.draws, _usual_draws(network), seed)
    (priced,) = price(draws, plan, demands, Clock(), lambda _: clock.expired)
    if draws.sampling.method == "exact" and clock.expired and len(priced.cost) < draws.sampling.draws:
        # The start of a list is no sample of it.
        draws = Draws.sampled(network, draws.sampling.draws, seed)
        (priced,) = price(draws, plan, demands, Clock(), lambda _: True)
    mean, (low, high) = priced.sample.mean(priced.cost), priced.sample.interval(priced.cost)
    return Validation(
        method=draws.sampling.method,
        draws=len(priced.cost),
        seed=seed,
        mean_cost=mean,
        confidence_interval=(low, high),
        error=ratio(objective - mean, mean),
        materially_off=not low - MATERIAL * mean <= objective <= high + MATERIAL * mean,
        optimality=_optimality(problem, options, outcome, mean, clock),
    )


def validation_warnings(validation: Validation, options: SolveOptions) -> Iterator[Fault]:
    if validation.materially_off:
        basis = (
            "all the ways its roads can fail" if validation.method == "exact" else f"{validation.draws:,} fresh draws"
        )
        remedy = "The `sampled` method" if options.scenarios.method == "minimal" else "A higher `count` of scenarios"
        message = (
            f"The stated cost is {abs(validation.error):.1%} {'above' if validation.error > 0 else 'below'} what this "
            f"plan costs over {basis}, so another plan may be better. {remedy} should come closer."
        )
        yield Fault(pointer="/scenarios", code="stated_cost_off", message=message)
    wanted, done = options.validation.replications, validation.optimality.replications if validation.optimality else 0
    if done < wanted:
        message = (
            f"The solve ended after {done} of the {wanted} replications. A longer `time_limit` leaves room for all."
        )
        yield Fault(pointer="/validation/replications", code="replications_cut_short", message=message)


def _usual_draws(network: Network) -> int:
    return affordable_draws(network, _VALIDATION_CELLS, 200, 10_000)


def _optimality(
    problem: Problem, options: SolveOptions, outcome: Outcome, cost: float, clock: Clock
) -> OptimalityBound | None:
    """On a fresh sample the best plan does better, on average, than the truly best plan really does. So this plan's
    excess over it overstates, on average, its true excess."""
    draws, wanted = affordable_draws(problem.network, _REPLICATION_CELLS, 50, 400), options.validation.replications
    failures, excesses = Failures.of(problem.network), []
    random = np.random.default_rng([options.scenarios.seed, _REPLICATION_STREAM])
    for left in range(wanted, 0, -1):
        if clock.expired:
            break
        resampled = replace(problem, scenarios=failures.scenarios(*latin_outcomes(failures, draws, random)))
        try:
            excesses.append(_excess(resampled, options, outcome, clock.within(clock.remaining / left)))
        except Cancelled:
            break
    if len(excesses) < 2:
        return None
    mean, error = np.mean(excesses), np.std(excesses, ddof=1) / np.sqrt(len(excesses))
    bound = float(mean + stdtrit(len(excesses) - 1, CONFIDENCE) * error)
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
    network, plan = problem.network, outcome.opening_stage
    ceilings = [
        stage_proof(
            problem.recourse, stage, is_open, problem.gamma[stage], outcome.rise[stage], _BRANCHES, clock
        ).ceiling
        for stage, is_open in enumerate(network.is_open(plan))
    ]
    fast = options.model_copy(update={"algorithm": "ccg"})
    floor = optimise(problem, fast, clock, start=Checkpoint(plan=network.plan(plan))).bounds.lower_bound
    return max(0.0, network.fixed_cost(plan) + float(network.duration @ ceilings) - (floor or 0.0))
