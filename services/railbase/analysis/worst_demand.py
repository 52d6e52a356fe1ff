"""The demand within a budget that costs a given plan most."""

from dataclasses import dataclass

import numpy as np

from railbase.analysis.pricing import heed
from railbase.clock import Clock
from railbase.network import Flags, Floats, Ints
from railbase.planning.proof import Proof
from railbase.planning.worst_case import Demands
from railbase.supply.recourse import Recourse

_TOLERANCE = 1e-7
_MOST_BRANCHES = 2000


@dataclass(frozen=True, eq=False)
class WorstDemand:
    rise: Floats  # [stage, site], share of the deviation
    cost: float  # of the plan at that demand
    ceiling: float  # proven: no demand within the budget costs more


def worst_demand(recourse: Recourse, opening_stage: Ints, gamma: Floats, cells: float, clock: Clock) -> WorstDemand:
    """Search and prove stage by stage. `cells` bounds the work, as for `affordable_branches`."""
    network = recourse.network
    branches = max(1, affordable_branches(recourse, cells))
    proofs = [
        stage_proof(recourse, stage, is_open, gamma[stage], None, branches, clock)
        for stage, is_open in enumerate(network.is_open(opening_stage))
    ]
    fixed = network.fixed_cost(opening_stage)
    return WorstDemand(
        np.array([proof.rise for proof in proofs]),
        fixed + float(network.duration @ [proof.cost for proof in proofs]),
        fixed + float(network.duration @ [proof.ceiling for proof in proofs]),
    )


def stage_proof(
    recourse: Recourse, stage: int, is_open: Flags, gamma: float, rise: Floats | None, branches: int, clock: Clock
) -> Proof:
    """One stage's worst case, searched from `rise`, and after up to `branches` steps of proof."""
    network = recourse.network
    demands = Demands(network.demand[stage], network.deviation[stage], gamma)
    proof = Proof(recourse, is_open, demands, demands.dearest(network.penalty) if rise is None else rise, _TOLERANCE)
    if branches:
        proof.advance(branches, clock)
    heed(clock)
    return proof


def affordable_branches(recourse: Recourse, cells: float) -> int:
    """Branches per stage that make this much work, counted in branches times stages times scenarios times paths."""
    network = recourse.network
    # Below some thousands of cells, a branch's time is all overhead.
    branch_cells = max(20_000, len(recourse.probability) * len(network.path_ids))
    return min(_MOST_BRANCHES, int(cells / (network.stage_count * branch_cells)))
