"""What each outcome costs under a range of sensible plans: the measure by which outcomes are alike or not."""

import numpy as np

from railbase.clock import Clock
from railbase.network import Flags, Floats, Network
from railbase.planning.recourse import Recourse
from railbase.scenario_set import ScenarioSet

_SURGES = (0.0, 0.3, 0.7)
_VARIANTS = 4  # probes made from one greedy choice of bases


def probe_costs(
    network: Network, pool: ScenarioSet, pilot: ScenarioSet, count: int, random: np.random.Generator, clock: Clock
) -> Floats:
    """[probe, pool scenario]. A probe is one stage's demand at some surge, and a set of open bases fit for it.

    The probes ignore the solve's options, so that every model and budget plans on the same scenarios.
    """
    many, few = Recourse(network, pool), Recourse(network, pilot)
    # The busiest stages come first, should there be too few probes for all.
    stages = np.argsort(-network.duration * ((network.demand + network.deviation) @ network.penalty), kind="stable")
    settings = [(stage, surge) for stage in stages for surge in _SURGES]
    greedy: dict[tuple[int, float], Flags] = {}
    costs: dict[bytes, Floats] = {}
    for probe in range(count):
        if clock.expired:
            break
        stage, surge = settings[probe % min(len(settings), max(1, count // _VARIANTS))]
        demand = network.demand[stage] + surge * network.deviation[stage]
        if (stage, surge) in greedy:
            is_open = _varied(greedy[stage, surge], random) | network.standing
        else:
            is_open = greedy[stage, surge] = _greedy(few, stage, demand, clock)
        if (key := is_open.tobytes() + demand.tobytes()) not in costs:
            supply = many.supply(is_open, demand)
            costs[key] = supply.transport_cost() + np.einsum("sk,k->s", supply.shortage(), network.penalty)
    return np.array(list(costs.values())).reshape(-1, len(pool))


def _greedy(recourse: Recourse, stage: int, demand: Floats, clock: Clock) -> Flags:
    """Open the base that earns most at the going prices, while any earns its keep."""
    network = recourse.network
    keep = network.operating_cost + network.build_cost / network.duration[stage:].sum()
    is_open = network.standing.copy()
    while not clock.expired:
        price = recourse.supply(is_open, demand).site_prices[2]
        profit = np.where(is_open, 0.0, recourse.savings(price, demand) - keep)
        if profit.max() <= 0:
            break
        is_open[profit.argmax()] = True
    return is_open


def _varied(is_open: Flags, random: np.random.Generator) -> Flags:
    """About a fifth of the open bases dropped, and somewhat more than that added."""
    size = max(1, is_open.sum())
    chance = np.where(is_open, 0.2, min(0.5, 0.4 * size / max(1, len(is_open) - size)))
    return is_open ^ (random.random(len(is_open)) < chance)
