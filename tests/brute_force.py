"""The model solved by listing every plan and every extreme demand, in exact arithmetic, from the documents alone."""

import functools
import itertools
import math
from fractions import Fraction

import networkx as nx


class BruteForce:
    def __init__(self, instance, options):
        self.instance, self.options = instance, options
        self.stage_ids = [stage["id"] for stage in instance["stages"]]
        self.stages = range(self.stage_ids.index(options.get("from_stage", self.stage_ids[0])), len(self.stage_ids))
        self.bases = {base["id"]: base for base in instance["bases"]}
        self.standing = {name for name, base in self.bases.items() if base.get("existing")}
        self.standing |= set(options.get("built", []))
        listed = options.get("model") != "deterministic" and instance.get("scenarios")
        self.scenarios = listed or [{"probability": 1}]
        self.worst_case = functools.cache(self.worst_case)

    def optimum(self):
        return min(self.cost(plan) for plan in self.plans())

    def plans(self):
        choices = itertools.product([None, *(self.stage_ids[stage] for stage in self.stages)], repeat=len(self.bases))
        plans = ({base: stage for base, stage in zip(self.bases, choice, strict=True) if stage} for choice in choices)
        return [plan for plan in plans if self.allows(plan)]

    def allows(self, plan):
        fixed = {**self.options.get("open", {}), **dict.fromkeys(self.standing, self.stage_ids[self.stages[0]])}
        built = {base: stage for base, stage in plan.items() if base not in self.standing}
        return (
            all(plan.get(base) == stage for base, stage in fixed.items())
            and not any(base in plan for base in self.options.get("exclude", []))
            and all(
                self.stage_ids.index(stage) >= self.stage_ids.index(self.bases[base].get("earliest_stage", stage))
                for base, stage in built.items()
            )
            and all(
                sum(self.bases[base]["build_cost"] for base in built if built[base] == stage["id"])
                <= stage.get("build_budget", math.inf) * (1 + 1e-9)
                for stage in self.instance["stages"]
            )
        )

    def cost(self, plan):
        """The plan's worst-case cost."""
        total = sum(self.bases[base]["build_cost"] for base in plan if base not in self.standing)
        for stage in self.stages:
            bases = frozenset(base for base in plan if self.stage_ids.index(plan[base]) <= stage)
            rate = sum(self.bases[base]["operating_cost"] for base in bases) + self.worst_case(stage, bases)
            total += self.instance["stages"][stage]["duration"] * rate
        return total

    def worst_case(self, stage, bases):
        return max(self.supply_cost(stage, bases, rise) for rise in self.rises(stage))

    def rises(self, stage):
        sites = len(self.instance["sites"])
        if self.options.get("model", "robust") != "robust":
            gamma = 0
        elif "gamma" in self.options:
            gamma = _at(self.options["gamma"], stage)
        else:
            gamma = _at(self.options.get("theta", 0.3), stage) * sites
        return set(itertools.permutations([min(1, max(0, gamma - rank)) for rank in range(sites)]))

    def supply_cost(self, stage, bases, rise):
        """Expected cost per time unit."""
        demand = {
            site["id"]: Fraction(_at(site["demand"], stage) + share * _at(site.get("deviation", 0), stage))
            for site, share in zip(self.instance["sites"], rise, strict=True)
        }
        costs = [scenario["probability"] * self._transport(bases, demand, scenario) for scenario in self.scenarios]
        return sum(costs) / sum(scenario["probability"] for scenario in self.scenarios)

    def _transport(self, bases, demand, scenario):
        graph = nx.MultiDiGraph()
        total = sum(demand.values())
        graph.add_node("source", demand=-total)
        for site in self.instance["sites"]:
            graph.add_node(("site", site["id"]), demand=demand[site["id"]])
            penalty = site.get("shortage_penalty", self.instance["shortage_penalty"])
            graph.add_edge("source", ("site", site["id"]), weight=Fraction(penalty))
        for base in bases:
            capacity = self.bases[base]["capacity"]
            graph.add_edge("source", ("base", base), capacity=total if capacity is None else Fraction(capacity))
        for path in self.instance["paths"]:
            closed = path["id"] in scenario.get("closed_paths", [])
            closed |= any(road in scenario.get("closed_roads", []) for road in path.get("roads", []))
            if not closed and path["base"] in bases:
                graph.add_edge(("base", path["base"]), ("site", path["site"]), weight=Fraction(path["unit_cost"]))
        return float(nx.network_simplex(graph)[0])


def _at(values, stage):
    return values[stage] if isinstance(values, list) else values
