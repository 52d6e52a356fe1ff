"""Which plans are allowed, as a test and as the rows of a MILP. A plan is its `size[stage, base]` here."""

from dataclasses import dataclass

import numpy as np

from railbase.instance.schema import Instance
from railbase.milp import Program
from railbase.network import Flags, Floats, Ints, Network, Plan, positions
from railbase.network.sizes import at_size
from railbase.options import SolveOptions

_BUDGET_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Rules:
    network: Network
    smallest: Ints  # [stage, base], the least size allowed
    largest: Ints  # [stage, base]
    build_budget: Floats  # [stage], infinite where there is none
    taken: tuple[Flags, ...] = ()  # sets of bases, each [base], that a plan must differ from

    @classmethod
    def of(cls, instance: Instance, options: SolveOptions, network: Network) -> "Rules":
        sizes, stages, stage_at = network.sizes, network.stage_count, positions(network.stage_ids)
        stage = np.arange(stages)[:, None]
        earliest = np.array([stage_at.get(base.earliest_stage or "", 0) for base in instance.bases])
        earliest[np.isin(network.base_ids, [*options.exclude, *options.closed])] = stages
        forced = np.array(
            [stage_at.get(options.open[b], -1) if b in options.open else stages for b in network.base_ids]
        )
        earliest = np.where(network.standing, 0, np.where((forced >= 0) & (forced < stages), forced, earliest))
        must_stand = np.where(sizes.can_close, stage == forced, (stage >= forced) | network.standing)
        largest = (stage >= earliest) * sizes.count
        smallest = np.minimum(largest, must_stand * np.maximum(1, sizes.initial))
        budgets = [np.inf if item.build_budget is None else item.build_budget for item in instance.stages[-stages:]]
        return cls(network, smallest, largest, np.array(budgets, dtype=float) * (1 + _BUDGET_TOLERANCE))

    @property
    def least_plan(self) -> Ints:
        """The plan that builds only what it must, and closes nothing. Unless it is `taken`, it is allowed."""
        return np.maximum.accumulate(np.maximum(self.smallest, self.network.sizes.initial), axis=0)

    @property
    def is_free(self) -> Flags:
        """[base]: it leaves a choice in some stage."""
        return (self.largest - self.smallest).max(axis=0) > 0

    @property
    def stage_bits(self) -> float:
        """The binary logarithm of how many choices a stage has at most."""
        return float(np.log2(self.largest - self.smallest + 1).sum(axis=1).max())

    @property
    def least_fixed_cost(self) -> float:
        """No allowed plan costs less to build and operate."""
        network = self.network
        building = Plan.without_stock(network, self.least_plan).spending().sum()
        from_size_on = np.minimum.accumulate(network.sizes.operating_cost[:, ::-1], axis=1)[:, ::-1]
        operating = at_size(from_size_on, self.smallest).sum(axis=1)
        return float(building * network.build_weight[-1] + network.weight @ operating)

    def allows(self, size: Ints) -> bool:
        if (size < self.smallest).any() or (size > self.largest).any():
            return False
        plan = Plan.without_stock(self.network, size)
        shut = np.logical_or.accumulate(size < plan.built[1:], axis=0)
        if (shut & ((size > 0) | ~self.network.sizes.can_close)).any():
            return False
        within_budget = (plan.spending().sum(axis=1) <= self.build_budget).all()
        return bool(within_budget) and not any(np.array_equal(plan.built[-1] > 0, bases) for bases in self.taken)

    def add_plan(self, program: Program, money: float, ordered: bool = True) -> Ints:
        """Add the binaries `reached[stage, base, level]` with their rules, and their costs in units of `money`.

        A level is *built* from the stage in which it is first reached. For a base that can close, a second set of
        variables holds the levels that were built and then shut.
        """
        network, sizes = self.network, self.network.sizes
        build_cost = np.diff(sizes.build_cost)  # [base, level]
        built_cost = -np.diff(network.build_weight, append=0.0)[:, None, None] * build_cost / money
        reached = program.variables(
            built_cost.shape,
            cost=built_cost + network.weight[:, None, None] * np.diff(sizes.operating_cost) / money,
            lower=sizes.reached(self.smallest),
            upper=sizes.reached(self.largest),
            integer=True,
        )
        closers = np.flatnonzero(sizes.can_close)
        exists = sizes.reached(sizes.count)[closers]
        shut = program.variables(built_cost[:, closers].shape, cost=built_cost[:, closers], upper=exists)

        def add_built(rows: Ints, stages: slice | int, coefficient: Floats | float = 1.0) -> None:
            """`rows` and `coefficient` broadcast against [stage, base, level]."""
            rows, _, coefficients = np.broadcast_arrays(rows, reached[stages], coefficient)
            program.add(rows, reached[stages], coefficients)
            program.add(rows[..., closers, :], shut[stages], coefficients[..., closers, :])

        if ordered:
            program.at_most(reached[:, :, 1:], reached[:, :, :-1])
        stays_built = program.rows(reached[1:].shape, lower=0)
        add_built(stays_built, slice(1, None))
        add_built(stays_built, slice(-1), -1.0)
        self._add_closing(program, reached[:, closers], shut, sizes.reached(sizes.initial)[closers])
        for stage in np.flatnonzero(np.isfinite(self.build_budget)).tolist():
            # Whatever costs more than the whole budget is equally out of reach.
            budget = self.build_budget[stage]
            share = np.minimum(build_cost / budget, 2) if budget else np.where(build_cost > 0, 2.0, 0.0)
            within_budget = program.rows(upper=1)
            add_built(within_budget, stage, share)
            if stage > 0:
                add_built(within_budget, stage - 1, -share)
        for bases in self.taken:
            differs = np.where(bases, -1.0, 1.0)[:, None] * (np.arange(sizes.levels) == 0)
            add_built(program.rows(lower=1 - bases.sum()), -1, differs)
        return reached

    def values(self, size: Ints) -> Floats:
        """A plan as values of the variables of `add_plan`, in their order."""
        sizes, built = self.network.sizes, Plan.without_stock(self.network, size).built[1:]
        shut = sizes.reached(np.where(size == 0, built, 0))[:, sizes.can_close]
        return np.append(sizes.reached(size), shut).astype(float)

    @staticmethod
    def _add_closing(program: Program, reached: Ints, shut: Ints, standing: Flags) -> None:
        """What stands is built; a level is built once and stays shut; and it is shut only with the level below."""
        for stage, lower in ((0, standing), (-1, 0)):
            built = program.rows(standing.shape, lower=lower, upper=1)
            program.add(built, reached[stage])
            program.add(built, shut[stage])
        program.at_most(shut[:-1], shut[1:])
        together = program.rows(shut[:, :, 1:].shape, upper=0)
        for levels, sign in ((slice(1, None), 1), (slice(-1), -1)):
            program.add(together, shut[:, :, levels], sign)
            program.add(together[1:], shut[:-1, :, levels], -sign)
        # Nothing is shut before it was reached.
        if shut.size:
            program.upper[shut[0]] = standing
            after_use = program.rows(shut[1:].shape, upper=0)
            program.add(after_use, shut[1:])
            program.add(after_use, shut[:-1], -1)
            program.add(after_use, reached[:-1], -1)


def sizes_in(reached: Floats) -> Ints:
    """The plan nearest to the values of `reached[stage, base, level]`."""
    return (reached > 0.5).sum(axis=2)


def exclude_plan(program: Program, reached: Ints, size: Ints) -> None:
    """Forbid exactly this plan."""
    was_reached = size[:, :, None] > np.arange(reached.shape[2])
    program.add(program.rows(lower=1 - was_reached.sum()), reached, np.where(was_reached, -1, 1))
