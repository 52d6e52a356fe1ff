"""The outside baseline: HiGHS, with its defaults, on the extensive form of the deterministic or stochastic model.

HiGHS and OR-Tools cannot share a process, so nothing here imports `railbase.planning`.
"""

import time
from typing import Any

import highspy
import numpy as np

from railbase.instance import Instance
from railbase.milp import Program
from railbase.network import Network
from railbase.network.scenario_set import ScenarioSet
from railbase.options import SolveOptions


def solve(instance: Instance, options: SolveOptions, *, linked: bool) -> dict[str, Any]:
    """`linked` adds the rows `flow <= demand * open`, which help on some instances and hurt on others."""
    started = time.perf_counter()
    program = _extensive_form(instance, options, linked)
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
    built = time.perf_counter()
    highs.run()
    seconds, info = time.perf_counter() - built, highs.getInfo()
    solved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return {
        "seconds": seconds,  # building the model is not held against it
        "termination": "optimal" if solved else "time_limit",
        "objective": info.objective_function_value,
        "gap": info.mip_gap if np.isfinite(info.mip_gap) else None,
        "timings": {"model_building": built - started},
    }


def _extensive_form(instance: Instance, options: SolveOptions, linked: bool) -> Program:
    network, program = Network.of(instance), Program()
    if network.standing.any() or any(base.earliest_stage for base in instance.bases):
        raise ValueError("the HiGHS baseline knows no planning rules")
    listed = options.model == "stochastic" and instance.scenarios
    scenarios = ScenarioSet.of(network, instance.scenarios) if listed else ScenarioSet.calm(network)
    fixed = np.outer(network.duration, network.operating_cost)
    fixed[-1] += network.build_cost
    is_open = program.variables(fixed.shape, cost=fixed, upper=1, integer=True)
    program.add(program.rows(is_open[1:].shape, lower=0), [is_open[1:], is_open[:-1]], [[[1]], [[-1]]])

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
    program.add(capacity, is_open[:, None], -np.minimum(network.capacity, total_demand))
    if linked:
        links, link = np.unique(np.stack([scenario, base, site]), axis=1, return_inverse=True)
        only_if_open = program.rows((network.stage_count, links.shape[1]), upper=0)
        program.add(only_if_open[:, link], flow)
        program.add(only_if_open, is_open[:, links[1]], -network.demand[:, links[2]])
    return program
