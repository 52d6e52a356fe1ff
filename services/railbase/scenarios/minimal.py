"""The paper's reduction: the fewest scenarios in which every link is closed with exactly its own probability.

It is that of Novak and Kravanja, as used by Zhang and others, China Safety Science Journal 34(6), 2024.

Links of equal probability can share a column of the closure table, and p is matched by opening where 1 - p closes. So
the work is done on targets: the distinct probabilities, folded to at most one half.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from railbase import milp
from railbase.clock import Clock
from railbase.network import Flags, Floats, Ints
from railbase.scenarios.distribution import Distribution, Outcomes, merged

# Work is bounded by counts and always done by SCIP, since CBC takes no node limit. Every run and both solvers thus
# plan on the same scenarios.
_NODES = 4000
_MOST_BINARIES = 200
_SMALLEST_TARGET = 1e-5  # nearer SCIP's tolerances, its word that nothing matches is no proof
_SCIP = """
presolving/maxrestarts = 0
separating/maxrounds = 0
separating/maxroundsroot = 0
"""


@dataclass(frozen=True, eq=False)
class Matching:
    closed: Flags  # [scenario, link]
    weight: Floats  # [scenario]
    proven_least: bool


def matched_outcomes(distribution: Distribution, clock: Clock) -> tuple[Outcomes, Floats, bool]:
    """A minimal matching within each condition, its weights, and whether no fewer outcomes can match."""
    tables, weights, proven = [], [], True
    for condition, probability in enumerate(distribution.conditional):
        uncertain = (probability > 0) & (probability < 1)
        matching = minimal_outcomes(probability[uncertain], clock)
        closed = np.tile(probability == 1, (len(matching.weight), 1))
        closed[:, uncertain] = matching.closed
        outcomes, weight = _split_by_length(distribution, condition, closed, matching.weight)
        tables.append(outcomes)
        weights.append(distribution.condition_weight[condition] * weight)
        proven &= matching.proven_least and len(weight) == len(matching.weight)
    if len(tables) == 1:
        return tables[0], weights[0], proven
    return *merged(np.vstack(tables), np.concatenate(weights))[:2], False


def _split_by_length(
    distribution: Distribution, condition: int, closed: Flags, weight: Floats
) -> tuple[Outcomes, Floats]:
    """Lay the scenarios end to end, and cut them wherever a link has had its share of one length of closure."""
    ends, cuts = np.cumsum(weight), {}
    for link in distribution.varied[closed[:, distribution.varied].any(axis=0)]:
        closing = np.flatnonzero(closed[:, link])
        so_far, wanted = np.cumsum(weight[closing]), np.cumsum(distribution.chances_of(link)[condition])[:-1]
        within = np.searchsorted(so_far[:-1], wanted)
        cuts[link] = ends[closing[within]] - (so_far[within] - wanted)
    if not cuts:
        return distribution.as_outcomes(closed), weight
    edges = np.unique(np.concatenate([[0.0], ends, *cuts.values()]).round(14))
    middle = (edges[:-1] + edges[1:]) / 2
    outcomes = distribution.as_outcomes(closed[np.searchsorted(ends[:-1], middle)])
    for link, points in cuts.items():
        outcomes[:, link] = outcomes[:, link] * (1 + np.searchsorted(points, middle))
    return outcomes, np.diff(edges)


def minimal_outcomes(probability: Floats, clock: Clock) -> Matching:
    """Build a short matching, then ask a MILP for one scenario fewer until it proves that there is none."""
    exact = [Fraction(f"{value:.12g}") for value in probability]  # 0.1 + 0.2 is 0.3
    folded = [min(value, 1 - value) for value in exact]
    targets = sorted(set(folded))
    table, weight = _halving(targets)

    # Each target takes a set of scenarios of its own, and its complement is no other target's.
    fewest = sum(target > 0 for target in targets).bit_length() + 1
    while (
        len(weight) > fewest and (len(weight) - 1) * len(targets) <= _MOST_BINARIES and targets[0] >= _SMALLEST_TARGET
    ):
        values = np.array(targets, dtype=float)
        program, closes = _program(values, len(weight) - 1)
        solution = milp.solve(program, milp.SolverSettings(node_limit=_NODES, scip_parameters=_SCIP), clock)
        if solution.status == "infeasible":
            fewest = len(weight)
        elif solution.values is not None and (shorter := _weighted(solution.values[closes] > 0.5, values)):
            table, weight = shorter
        else:
            break
    column = {target: index for index, target in enumerate(targets)}
    closed = table[:, [column[value] for value in folded]] ^ np.array([2 * value > 1 for value in exact], dtype=bool)
    return Matching(closed, weight, proven_least=len(weight) <= fewest)


def _halving(targets: list[Fraction]) -> tuple[Flags, Floats]:
    """A table [scenario, target] and its weights.

    Each scenario settles a target and at least halves the largest remainder, so the weights add up to less than 1.
    """
    unit = math.lcm(*(target.denominator for target in targets))
    left, rows, weights = [int(target * unit) for target in targets], [], []
    while any(left):
        largest = max(left)
        weight = min(value for value in left if 2 * value >= largest)
        rows.append([value >= weight for value in left])
        weights.append(weight)
        left = [value - weight if value >= weight else value for value in left]
    shares = [weight / unit for weight in (unit - sum(weights), *weights)]
    return np.array([[False] * len(targets), *rows], dtype=bool), np.array(shares)


def _program(targets: Floats, count: int) -> tuple[milp.Program, Ints]:
    """Weights, heaviest first, and a closure table whose product `share` adds up to each target."""
    shape = (count, len(targets))
    # A scenario heavier than every target closes nothing, and one such is enough.
    heaviest = np.minimum(1 / np.arange(1, count + 1), np.append(1.0, np.full(count - 1, targets.max())))[:, None]
    program = milp.Program()
    weight = program.variables((count, 1), upper=heaviest)
    closes = program.variables(shape, upper=1, integer=True)
    share = program.variables(shape)
    program.add(program.rows(lower=1, upper=1), weight)
    program.add(program.rows(len(targets), lower=targets, upper=targets), share)

    in_order = program.rows((count - 1, 1), lower=0)
    program.add(in_order, weight[:-1])
    program.add(in_order, weight[1:], -1)

    none_if_open = program.rows(shape, upper=0)
    program.add(none_if_open, share)
    program.add(none_if_open, closes, -np.minimum(targets, heaviest))
    at_most_all = program.rows(shape, upper=0)
    all_if_closed = program.rows(shape, lower=-heaviest)
    for rows in (at_most_all, all_if_closed):
        program.add(rows, share)
        program.add(rows, weight, -1)
    program.add(all_if_closed, closes, -heaviest)
    return program, closes


def _weighted(table: Flags, targets: Floats) -> tuple[Flags, Floats] | None:
    """The table with weights worked out again in full precision, unless it matched only within SCIP's tolerance."""
    from scipy.optimize import nnls  # 15 MB that most solves never need

    equations = np.vstack([table.T / targets[:, None], np.ones(len(table))])
    weight, residual = nnls(equations, np.ones(len(equations)))
    return (table[weight > 0], weight[weight > 0]) if residual < 1e-11 else None
