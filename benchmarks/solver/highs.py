"""The outside baseline: HiGHS, with its defaults, on the deterministic or stochastic model as one MILP."""

import math
import time
from collections.abc import Callable
from functools import partial

import highspy
import numpy as np

from benchmarks.solver.records import Measurement
from railbase.instance import Instance
from railbase.milp import Program
from railbase.network import Network, ScenarioSet
from railbase.options import SolveOptions


def solve(instance: Instance, options: SolveOptions, form: str) -> Measurement:
    """Solve one of the `FORMS`. Neither building the model nor running past the time limit is held against HiGHS."""
    network = Network.of(instance)
    _check_plain(instance, network)
    listed = options.model == "stochastic" and instance.scenarios
    program = FORMS[form](network, ScenarioSet.of(network, instance.scenarios) if listed else ScenarioSet.calm(network))
    matrix = program.matrix()
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", options.gap)
    highs.setOptionValue("time_limit", options.time_limit)
    highs.addCols(len(program.cost), program.cost, program.lower, program.upper, 0, [], [], [])
    highs.addRows(
        matrix.shape[0], program.row_lower, program.row_upper, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )
    integer = np.flatnonzero(program.integer)
    highs.changeColsIntegrality(len(integer), integer, np.ones(len(integer), dtype=np.uint8))
    started = time.perf_counter()
    highs.run()
    seconds, info, status = time.perf_counter() - started, highs.getInfo(), highs.getModelStatus()
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise ValueError(f"HiGHS ended as {highs.modelStatusToString(status)}.")
    return Measurement(
        seconds=min(seconds, options.time_limit),
        time_limit=options.time_limit,
        termination="optimal" if status == highspy.HighsModelStatus.kOptimal else "time_limit",
        objective=info.objective_function_value if math.isfinite(info.objective_function_value) else None,
        gap=info.mip_gap if math.isfinite(info.mip_gap) else None,
    )


def _check_plain(instance: Instance, network: Network) -> None:
    rules = network.standing.any() or any(base.earliest_stage or base.can_close for base in instance.bases)
    parts = instance.materials or instance.discount or network.sizes.levels > 1 or network.sizes.storage.any()
    if rules or parts or network.graph:
        raise ValueError("The HiGHS baseline knows only listed paths, without planning rules or the full model.")


def _extensive_form(network: Network, scenarios: ScenarioSet, *, linked: bool) -> Program:
    """`linked` adds the rows `flow <= demand * open`, which help on some instances and hurt on others."""
    program, sizes = Program(), network.sizes
    fixed = np.outer(network.duration, sizes.operating_cost[:, 1])
    fixed[-1] += sizes.build_cost[:, 1]
    is_open = program.variables(fixed.shape, cost=fixed, upper=1, integer=True)
    program.at_most(is_open[:-1], is_open[1:])

    scenario, path = np.nonzero(~scenarios.blocked(network))
    base, site = network.path_base[path], network.path_site[path]
    weight = np.outer(network.duration, scenarios.probability)
    flow = program.variables((network.stage_count, len(path)), cost=weight[:, scenario] * network.path_cost[path])
    shortage = program.variables((*weight.shape, len(network.site_ids)), cost=weight[:, :, None] * network.penalty)
    met = program.rows(shortage.shape, lower=network.demand[:, None])
    program.add(met[:, scenario, site], flow)
    program.add(met, shortage)
    capacity = program.rows((*weight.shape, len(network.base_ids)), upper=0)
    program.add(capacity[:, scenario, base], flow)
    total_demand = network.demand.sum(axis=1)[:, None, None]
    program.add(capacity, is_open[:, None], -np.minimum(sizes.capacity[:, 1], total_demand))
    if linked:
        links, link = np.unique(np.stack([scenario, base, site]), axis=1, return_inverse=True)
        only_if_open = program.rows((network.stage_count, links.shape[1]), upper=0)
        program.add(only_if_open[:, link], flow)
        program.add(only_if_open, is_open[:, links[1]], -network.demand[:, links[2]])
    return program


def _strong_form(network: Network, _scenarios: ScenarioSet) -> Program:
    """The warehouse location problem as the literature states it: one stage, no shortage, and `share <= open`."""
    program, (demand,), base, site = Program(), network.demand, network.path_base, network.path_site
    build_cost, capacity = network.sizes.build_cost[:, 1], network.sizes.capacity[:, 1]
    is_open = program.variables(len(build_cost), cost=build_cost, upper=1, integer=True)
    share = program.variables(len(site), cost=network.path_cost * demand[site], upper=1)
    program.add(program.rows(len(demand), lower=1, upper=1)[site], share)
    program.at_most(share, is_open[base])
    if np.isfinite(capacity).any():
        capacity, within = np.minimum(capacity, demand.sum()), program.rows(len(capacity), upper=0)
        program.add(within[base], share, demand[site])
        program.add(within, is_open, -capacity)
        program.add(program.rows(lower=demand.sum()), is_open, capacity)
    return program


FORMS: dict[str, Callable[[Network, ScenarioSet], Program]] = {
    "highs": partial(_extensive_form, linked=False),
    "highs_linked": partial(_extensive_form, linked=True),
    "highs_strong": _strong_form,
}
