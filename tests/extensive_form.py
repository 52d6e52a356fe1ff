"""The full model as one MILP over every scenario and extreme demand, written from the documents alone."""

import itertools
import math

import networkx as nx
from ortools.linear_solver import pywraplp


def at(values, stage):
    return values[stage] if isinstance(values, list) else values


class Routes:
    """The ways to ship a material to a site, by a plain search of the open roads or of the listed paths."""

    def __init__(self, instance):
        self.instance = instance
        self.roads = {road["id"]: road for road in instance.get("roads", [])}
        places = [place for kind in ("hubs", "bases", "sites") for place in instance[kind]]
        self.node = {place["id"]: place.get("junction", place["id"]) for place in places}

    def prices(self, material):
        supplies = {hub["id"]: hub.get("supplies", {material["id"]: 0}) for hub in self.instance["hubs"]}
        return {hub: sold[material["id"]] for hub, sold in supplies.items() if material["id"] in sold}

    def route(self, start, end, closed):
        """Its cost and its roads."""
        graph = nx.MultiDiGraph()
        graph.add_nodes_from(self.node.values())
        for name, road in self.roads.items():
            for ends in [] if name in closed else [road["ends"], road["ends"][::-1]][: 1 if road.get("one_way") else 2]:
                graph.add_edge(*ends, key=name, weight=road["unit_cost"])
        try:
            cost, nodes = nx.single_source_dijkstra(graph, self.node[start], self.node[end])
        except nx.NetworkXNoPath:
            return math.inf, []
        return cost, [
            min(graph[a][b], key=lambda name: graph[a][b][name]["weight"]) for a, b in itertools.pairwise(nodes)
        ]

    def way_in(self, base, material, closed=()):
        """The cost and roads of the cheapest. On listed paths: of the cheapest whole path, and its trunk roads."""
        prices, freight, ways = self.prices(material), material.get("freight", 1), []
        for path in self.instance.get("paths", []):
            if path["base"] == base and path["hub"] in prices:
                trunk = [road for road in path.get("roads", []) if self.roads[road].get("trunk")]
                ways.append((prices[path["hub"]] + freight * path["unit_cost"], trunk))
        for hub, price in [] if "paths" in self.instance else prices.items():
            cost, roads = self.route(hub, base, closed)
            ways.append((price + freight * cost, roads))
        return min(ways, key=lambda way: way[0], default=(math.inf, []))

    def unit_cost(self, base, site, material, scenario, from_stock):
        closed, freight = set(scenario.get("closed_roads", [])), material.get("freight", 1)
        if "paths" not in self.instance:
            return (
                self.way_in(base, material, () if from_stock else closed)[0]
                + freight * self.route(base, site, closed)[0]
            )
        prices = self.prices(material)
        closed = {road for road in closed if not (from_stock and self.roads[road].get("trunk"))}
        costs = [
            prices[path["hub"]] + freight * path["unit_cost"]
            for path in self.instance["paths"]
            if (path["base"], path["site"]) == (base, site) and path["hub"] in prices
            if path["id"] not in scenario.get("closed_paths", []) and not closed & set(path.get("roads", []))
        ]
        return min(costs, default=math.inf)

    def closure_length(self, base, material, scenario):
        """Of the longest closure on the base's usual way in, or None."""
        lengths = []
        for road in set(self.way_in(base, material)[1]) & set(scenario.get("closed_roads", [])):
            own = self.roads[road]["closure_duration"]
            lengths.append(scenario.get("durations", {}).get(road, max(own) if isinstance(own, list) else own))
        return max(lengths, default=None)


class ExtensiveForm:
    def __init__(self, instance, options):
        self.instance, self.options, self.routes = instance, options, Routes(instance)
        self.materials = instance.get("materials", [{"id": None}])
        listed = options.get("model") != "deterministic" and instance.get("scenarios")
        self.scenarios = listed or [{"probability": 1}]
        self.stage_ids = [stage["id"] for stage in instance["stages"]]
        self.links = [self._links(scenario) for scenario in self.scenarios]

    def optimum(self, decisions=None, unlike=()):
        """The least cost: of these `decisions`, or of the plans whose set of bases is none of `unlike`."""
        self.solver = solver = pywraplp.Solver.CreateSolver("SCIP")
        stages, self.cost = range(len(self.stage_ids)), []
        courses = {base["id"]: list(self._courses(base, decisions)) for base in self.instance["bases"]}
        chosen = {name: [solver.BoolVar("") for _ in each] for name, each in courses.items()}
        for picks in chosen.values():
            solver.Add(solver.Sum(picks) == 1)
        for bases in unlike:
            built = {
                base["id"]: solver.Sum(
                    pick
                    for pick, course in zip(chosen[base["id"]], courses[base["id"]], strict=True)
                    if any(course) or base.get("existing")
                )
                for base in self.instance["bases"]
            }
            solver.Add(solver.Sum(1 - each if name in bases else each for name, each in built.items()) >= 1)

        def figure(base, stage, key):
            sizes = [{}, base, *base.get("sizes", [])]
            pairs = zip(chosen[base["id"]], courses[base["id"]], strict=True)
            if key == "spending":
                return solver.Sum(pick * self._spending(base, course, stage) for pick, course in pairs)
            values = [1e4 if size.get(key, 0) is None else min(size.get(key, 0), 1e4) for size in sizes]
            return solver.Sum(pick * values[course[stage]] for pick, course in pairs)

        for stage in stages:
            self._add_stage(stage, figure, decisions)
        solver.Minimize(solver.Sum(self.cost))
        exact = pywraplp.MPSolverParameters()
        exact.SetDoubleParam(exact.RELATIVE_MIP_GAP, 0)
        return solver.Objective().Value() if solver.Solve(exact) == solver.OPTIMAL else math.inf

    def _courses(self, base, decisions):
        """Each allowed list of the base's size by stage, 0 while it is not open."""
        names, count = [size["id"] for size in base.get("sizes", [])], len(self.stage_ids)
        first, name = self.stage_ids.index(base.get("earliest_stage", self.stage_ids[0])), base["id"]
        found = set()
        for sizes in itertools.combinations_with_replacement(range(bool(base.get("existing")), 2 + len(names)), count):
            for end in range(count + 1) if base.get("can_close") else [count]:
                found.add((*sizes[:end], *[0] * (count - end)))
        for course in sorted(found):
            opens = next((self.stage_ids[stage] for stage in range(count) if course[stage]), None)
            if any(course[:first]) or opens != self.options.get("open", {}).get(name, opens):
                continue
            if not (opens and name in self.options.get("exclude", [])) and (
                decisions is None or course == self._decided(name, names, decisions)
            ):
                yield course

    def _decided(self, base, names, decisions):
        steps = {1: decisions.plan[base]} if base in decisions.plan else {}
        steps |= {2 + names.index(size): stage for size, stage in decisions.growth.get(base, {}).items()}
        end = self.stage_ids.index(decisions.closing[base]) if base in decisions.closing else math.inf
        return tuple(
            max([size for size, since in steps.items() if self.stage_ids.index(since) <= stage < end], default=0)
            for stage in range(len(self.stage_ids))
        )

    @staticmethod
    def _spending(base, course, stage):
        costs = [0, base["build_cost"], *(size["build_cost"] for size in base.get("sizes", []))]
        before = max([int(base.get("existing", False)), *course[:stage]])
        return costs[max(before, course[stage])] - costs[before]

    def _add_stage(self, stage, figure, decisions):
        solver, instance, entry = self.solver, self.instance, self.instance["stages"][stage]
        discount = instance.get("discount", {"rate": 0, "per": 1})
        rate = math.log(1 + discount["rate"]) / discount["per"]
        start = sum(earlier["duration"] for earlier in instance["stages"][:stage])
        worth = math.exp(-rate * start)
        weight = worth * (1 - math.exp(-rate * entry["duration"])) / rate if rate else entry["duration"]
        spending = solver.Sum(figure(base, stage, "spending") for base in instance["bases"])
        solver.Add(spending <= entry.get("build_budget", 1e9))
        worst, stock = solver.NumVar(0, math.inf, ""), {}
        self.cost += [worth * spending, weight * worst]
        for base in instance["bases"]:
            held = decisions.stock.get(base["id"], {}).get(entry["id"], {}) if decisions else {}
            for material in self.materials:
                amount = held.get(material["id"], 0) if isinstance(held, dict) else held
                stock[base["id"], material["id"]] = solver.NumVar(amount, amount if decisions else math.inf, "")
                holding = material.get("holding_cost", instance.get("holding_cost", 0))
                self.cost.append(weight * holding * stock[base["id"], material["id"]])
            space = solver.Sum(item.get("space", 1) * stock[base["id"], item["id"]] for item in self.materials)
            solver.Add(space <= figure(base, stage, "storage") + (1e-7 if decisions else 0))
            self.cost.append(weight * figure(base, stage, "operating_cost"))
        capacity = {base["id"]: figure(base, stage, "capacity") for base in instance["bases"]}
        gamma = self.options["gamma"] if self.options.get("model", "robust") == "robust" else 0
        for rise in set(itertools.permutations(min(1, max(0, gamma - rank)) for rank in range(len(instance["sites"])))):
            costs = [self._supply(stage, rise, links, capacity, stock) for links in self.links]
            solver.Add(
                worst >= solver.Sum(s["probability"] * cost for s, cost in zip(self.scenarios, costs, strict=True))
            )

    def _links(self, scenario):
        """(base, site, material, unit cost, length of the closure if from stock)"""
        links = []
        for base, material in itertools.product(self.instance["bases"], self.materials):
            if material["id"] in base.get("materials", [material["id"]]):
                stores = any(size.get("storage") for size in [base, *base.get("sizes", [])])
                length = self.routes.closure_length(base["id"], material, scenario) if stores else None
                for site, each in itertools.product(self.instance["sites"], {None, length}):
                    cost = self.routes.unit_cost(base["id"], site["id"], material, scenario, each is not None)
                    links += [(base["id"], site["id"], material["id"], cost, each)] if cost < math.inf else []
        return links

    def _supply(self, stage, rise, links, capacity, stock):
        solver, space = self.solver, {material["id"]: material.get("space", 1) for material in self.materials}
        flows = [(solver.NumVar(0, math.inf, ""), *link) for link in links]
        cost = [flow[0] * flow[4] for flow in flows]
        for base, most in capacity.items():
            solver.Add(solver.Sum(flow[0] * space[flow[3]] for flow in flows if flow[1] == base) <= most)
        for key, held in stock.items():
            solver.Add(solver.Sum(flow[0] * flow[5] for flow in flows if flow[5] and (flow[1], flow[3]) == key) <= held)
        for (site, share), material in itertools.product(
            zip(self.instance["sites"], rise, strict=True), self.materials
        ):

            def own(key, default, site=site, name=material["id"]):
                value = site.get(key, default)
                return value.get(name, default) if isinstance(value, dict) else value

            short = solver.NumVar(0, math.inf, "")
            arriving = solver.Sum(flow[0] for flow in flows if flow[2:4] == (site["id"], material["id"]))
            solver.Add(arriving + short >= at(own("demand", 0), stage) + share * at(own("deviation", 0), stage))
            cost.append(
                short * own("shortage_penalty", material.get("shortage_penalty", self.instance["shortage_penalty"]))
            )
        return solver.Sum(cost)
