"""Random instances with every part of the full model, and their figures worked out from the documents alone."""

import itertools
import math
import random
from collections import defaultdict

from railbase.result import Decisions
from tests.extensive_form import ExtensiveForm
from tests.planning.parts import PARTS, case_with


def risky_case(seed, *, rerouted, parts=PARTS, risky=3):
    """Some roads fail by chance, more so in a wet season, and one has a probability of its own in a storm."""
    rng, (instance, _) = random.Random(f"risky {seed}"), case_with(parts, seed, rerouted=rerouted)
    del instance["scenarios"]
    roads = rng.sample(instance["roads"], risky)
    for road in roads:
        road["failure_probability"] = rng.choice([0.01, 0.1, 0.4])
    instance["conditions"] = [
        {"id": "dry", "probability": 0.7, "risk_factor": rng.choice([0, 0.3])},
        {"id": "wet", "probability": 0.28, "risk_factor": 3},
        {"id": "storm", "probability": 0.02, "roads": {roads[0]["id"]: 1}},
    ]
    return instance


def every_way(instance):
    """The instance with each way in which its roads can be closed, and for how long, as a listed scenario."""
    total = defaultdict(float)
    for condition in instance.get("conditions", [{"probability": 1}]):
        states = []
        for road in instance["roads"]:
            own = min(1, condition.get("risk_factor", 1) * road.get("failure_probability", 0))
            chance, lengths = condition.get("roads", {}).get(road["id"], own), road.get("closure_duration", 1)
            lengths = lengths if isinstance(lengths, list) else [lengths]
            ways = [(None, 1 - chance), *(((road["id"], each), chance * each / sum(lengths)) for each in lengths)]
            states.append([way for way in ways if way[1]])
        for ways in itertools.product(*states):
            closures = tuple(closure for closure, _ in ways if closure)
            total[closures] += condition["probability"] * math.prod(chance for _, chance in ways)
    scenarios = [
        {"id": f"S{index}", "probability": chance, "closed_roads": list(dict(closures)), "durations": dict(closures)}
        for index, (closures, chance) in enumerate(total.items())
    ]
    return instance | {"scenarios": scenarios}


def some_decisions(instance, seed):
    """They keep the instance's rules, apart from its budgets."""
    rng, stages = random.Random(f"decisions {seed}"), [stage["id"] for stage in instance["stages"]]
    found = Decisions(plan={})
    for base in instance["bases"]:
        name, first = base["id"], stages.index(base.get("earliest_stage", stages[0]))
        opens = 0 if base.get("existing") else rng.choice([first, first, first, len(stages) - 1])
        end = len(stages) - (base.get("can_close", False) and opens < len(stages) - 1 and rng.random() < 0.3)
        found.plan[name] = stages[opens]
        if end < len(stages):
            found.closing[name] = stages[end]
        if base.get("sizes") and rng.random() < 0.6:
            found.growth[name] = {rng.choice(base["sizes"])["id"]: rng.choice(stages[opens:end])}
        for stage in stages[opens:end] if base.get("storage") else ():
            handled = base.get("materials", [material["id"] for material in instance.get("materials", [])])
            amounts = {material: rng.uniform(0.1, 0.5) * base["storage"] for material in handled}
            found.stock.setdefault(name, {})[stage] = amounts or base["storage"] / 2
    return found


def exact_cost(instance, decisions, gamma=0):
    stages = [{key: stage[key] for key in ("id", "duration")} for stage in instance["stages"]]
    listed = instance if instance.get("scenarios") else every_way(instance)
    return ExtensiveForm(listed | {"stages": stages}, {"gamma": gamma}).optimum(decisions)
