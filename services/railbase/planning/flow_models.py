"""The paper's formulations with a variable per path: a copy of the flows, and its dual with big-M rises."""

from dataclasses import dataclass

import numpy as np

from railbase.milp import Program
from railbase.network import Floats, Ints, Plan
from railbase.planning.problem import Problem

_LARGEST_DEMAND = 100.0
_TYPICAL_COST = 1e6
_HIGHEST_COST = 1e3 * _TYPICAL_COST


class FlowModels:
    """Quantities and money are rescaled by powers of ten, to suit the solvers' absolute tolerances.

    A cost that dwarfs a whole plan's, such as a penalty of 1e9, makes the solvers return false bounds. It is lowered
    until they can carry it, and `tempered` is set: the master is still a floor, but the subproblem no longer a ceiling.
    """

    def __init__(self, problem: Problem, typical_cost: float) -> None:
        network = self._network = problem.network
        self._problem = problem
        self._quantity = _power_of_ten((network.demand + network.deviation).max()) / _LARGEST_DEMAND
        self.money = _power_of_ten(typical_cost) / _TYPICAL_COST

        # [stage, scenario, 1]: turns a unit cost into the objective's coefficient
        weight = np.outer(network.weight, problem.scenarios.probability)[:, :, None] * self._quantity / self.money
        self._scenario, self._base, self._site, route_cost = _routes(problem)
        highest = _HIGHEST_COST / _LARGEST_DEMAND
        self.tempered = bool((weight * network.penalty > highest).any())
        self._penalty = np.minimum(weight * network.penalty, highest)  # [stage, scenario, site]
        self._route_cost = np.minimum(weight[:, self._scenario, 0] * route_cost, highest)  # [stage, route]
        self._capacity = problem.recourse.capacity[:, 0] / self._quantity

    def master(self) -> tuple[Program, Ints, Ints]:
        """Equation 23, with its variables `is_open[stage, base, 1]` and `eta`."""
        program = Program()
        is_open = self._problem.rules.add_plan(program, self.money)
        program.cost = np.minimum(program.cost, _HIGHEST_COST)
        return program, is_open, program.variables((), cost=1)

    def add_flows(self, master: Program, is_open: Ints, eta: Ints, demand: Floats) -> None:
        """Equations 24 to 30: `eta` covers the cost of supplying `demand[stage, site]`."""
        flow, shortage = master.variables(self._route_cost.shape), master.variables(self._penalty.shape)
        covers = master.rows(lower=0)
        master.add(covers, eta)
        master.add(covers, flow, -self._route_cost)
        master.add(covers, shortage, -self._penalty)
        capacity = master.rows((*shortage.shape[:2], len(self._capacity)), upper=0)
        master.add(capacity[:, self._scenario, self._base], flow)
        master.add(capacity, is_open[:, None, :, 0], -self._capacity)
        met = master.rows(shortage.shape, lower=demand[:, None] / self._quantity)
        master.add(met[:, self._scenario, self._site], flow)
        master.add(met, shortage)

    def subproblem(self, plan: Plan) -> "Subproblem":
        """Equations 31 to 36, negated to a minimisation. A fractional budget gets a second set of binaries."""
        network, penalty, program = self._network, self._penalty, Program()
        nominal, deviation = (values[:, None] / self._quantity for values in (network.demand, network.deviation))
        site_price = program.variables(penalty.shape, cost=-nominal, upper=penalty)
        base_price = program.variables(
            (*penalty.shape[:2], len(self._capacity)), cost=self._capacity * plan.is_open[:, None]
        )
        route = program.rows(self._route_cost.shape, upper=self._route_cost)
        program.add(route, site_price[:, self._scenario, self._site])
        program.add(route, base_price[:, self._scenario, self._base], -1)

        whole = np.floor(self._problem.gamma)
        levels = [(np.ones(len(whole)), whole)]
        if (fraction := self._problem.gamma - whole).any():
            levels.append((fraction, np.ceil(fraction)))
        once = program.rows(network.demand.shape, upper=1)
        within_price = program.rows(penalty.shape, upper=0)
        program.add(within_price, site_price, -1)
        choices = []
        for level, count in levels:
            raised = program.variables(network.demand.shape, upper=1, integer=True)
            product = program.variables(penalty.shape, cost=-level[:, None, None] * deviation)
            program.add(program.rows(len(count), upper=count)[:, None], raised)
            program.add(once, raised)
            program.add(within_price, product)
            only_if_raised = program.rows(penalty.shape, upper=0)
            program.add(only_if_raised, product)
            program.add(only_if_raised, raised[:, None], -penalty)
            choices.append((level, raised))
        return Subproblem(program, choices, base_price, self._capacity)


@dataclass(frozen=True, eq=False)
class Subproblem:
    program: Program
    choices: list[tuple[Floats, Ints]]  # each level of rise by stage, with its binaries [stage, site]
    base_price: Ints  # [stage, scenario, base]
    capacity: Floats  # [base]

    def rise(self, values: Floats) -> Floats:
        """[stage, site]"""
        return np.sum([level[:, None] * (values[raised] > 0.5) for level, raised in self.choices], axis=0)

    def add_cut(self, master: Program, is_open: Ints, eta: Ints, values: Floats) -> None:
        """Equation 37: the dual objective at these prices, as a function of the plan."""
        terms = -self.program.cost * values
        terms[self.base_price] = 0
        cut = master.rows(lower=terms.sum())
        master.add(cut, eta)
        master.add(cut, is_open[:, :, 0], self.capacity * values[self.base_price].sum(axis=1))


def _routes(problem: Problem) -> tuple[Ints, Ints, Ints, Floats]:
    """The scenario, base, site and unit cost of each open path or, if rerouted, of each cheapest open route."""
    network = problem.network
    if network.graph is None:
        scenario, path = np.nonzero(~problem.scenarios.blocked(network))
        return scenario, network.path_base[path], network.path_site[path], network.path_cost[path]
    links = problem.recourse.links
    scenario, link = np.nonzero(np.isfinite(links.cost) & (links.base < len(network.base_ids)))
    return scenario, links.base[link], links.sink[link], links.cost[scenario, link]


def _power_of_ten(value: float) -> float:
    return float(10.0 ** np.round(np.log10(value))) if value > 0 else 1.0
