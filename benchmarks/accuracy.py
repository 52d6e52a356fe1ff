"""Judges each way of reducing scenarios by the plan that it leads to.

    python -m benchmarks.accuracy [--model robust] [--family case-grid --roads 2000] [--parts] [FILE ...]

Every plan for a network is priced on the same fresh draws, or exactly where the roads it uses allow. "Error" is the
stated cost against that price, and "excess" that price against the lowest of all the plans. Without files, the
networks are generated. Seconds are those of this process on all cores, and leave out the MILP solver's.
"""

import argparse
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import fmean

import numpy as np

from railbase.analysis.evaluation import evaluate
from railbase.instance import Instance, load_instance
from railbase.instance.generator import PARTS, generate
from railbase.network import Network
from railbase.options import DEFAULT_THETA
from railbase.planning import warm_up
from railbase.result import Decisions, Result
from railbase.scenarios.failures import Failures
from railbase.scenarios.importance import latin_outcomes
from railbase.solving import solve

Method = Callable[[Instance, str, int], Result]
REFERENCE = "sampled, 2,000"


def reduced(**scenarios: object) -> Method:
    return lambda instance, model, seed: solve(instance, {"model": model, "scenarios": {"seed": seed, **scenarios}})


def latin(draws: int) -> Method:
    def run(instance: Instance, model: str, seed: int) -> Result:
        failures = Failures.of(Network.of(instance))
        table = failures.scenarios(
            *latin_outcomes(failures.distribution, failures.exposed, draws, np.random.default_rng(seed))
        )
        return solve(instance.model_copy(update={"scenarios": table.listed(failures.network)}), {"model": model})

    return run


METHODS: dict[str, Method] = {
    "minimal": reduced(method="minimal"),
    "Latin hypercube, 100": latin(100),
    "Latin hypercube, 400": latin(400),
    "sampled, 40": reduced(count=40),
    "sampled, default": reduced(),
    REFERENCE: reduced(count=2000),
}


def networks(arguments: argparse.Namespace) -> Iterator[Instance]:
    for seed in range(arguments.first, arguments.first + (arguments.networks or (0 if arguments.files else 6))):
        yield generate(arguments.family, seed, roads=arguments.roads, parts=PARTS if arguments.parts else ())
    for file in arguments.files:
        instance = load_instance(file)
        if arguments.probability is not None:
            roads = [road.model_copy(update={"failure_probability": arguments.probability}) for road in instance.roads]
            instance = instance.model_copy(update={"roads": roads})
        yield instance.model_copy(update={"name": file.stem})


def true_cost(instance: Instance, plan: Decisions, arguments: argparse.Namespace) -> float:
    options = {**dict(plan), "theta": DEFAULT_THETA if arguments.model == "robust" else None}
    return evaluate(instance, options | {"draws": arguments.draws or None, "seed": 2**31}).mean_cost


def timed(method: Method, instance: Instance, model: str, seed: int) -> tuple[Result, float]:
    start = time.process_time()
    return method(instance, model, seed), time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="*", type=Path, help="instances with failure probabilities and no scenarios")
    parser.add_argument("--networks", type=int, help="how many to generate; 6 unless there are files")
    parser.add_argument("--first", type=int, default=1, help="seed of the first generated network")
    parser.add_argument("--family", default="case-roads")
    parser.add_argument("--roads", type=int, help="about how many a `-grid` network has")
    parser.add_argument("--parts", action="store_true", help="with every part of the full model")
    parser.add_argument("--model", choices=["stochastic", "robust"], default="stochastic")
    parser.add_argument("--seeds", type=int, default=1, help="scenario seeds to try on each network")
    parser.add_argument("--draws", type=int, default=20_000, help="0 prices exactly where that is possible")
    parser.add_argument("--probability", type=float, help="give every road in the files this failure probability")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS), metavar="METHOD")
    arguments = parser.parse_args()

    warm_up()
    rows = defaultdict(list)
    for instance in networks(arguments):
        results = [
            (name, *timed(METHODS[name], instance, arguments.model, seed))
            for name in arguments.methods
            for seed in ([2**30] if name == REFERENCE else range(arguments.seeds))
        ]
        plans = {str(result.decisions()): result.decisions() for _, result, _ in results}
        costs = {key: true_cost(instance, plan, arguments) for key, plan in plans.items()}
        best = min(costs.values())
        print(f"{instance.name}: the best plan found costs {best:,.0f}", flush=True)
        for name, result, spent in results:
            cost = costs[str(result.decisions())]
            rows[name].append((result.objective / cost - 1, cost / best - 1, result, spent))

    print(
        "\n| Planned on | Scenarios | Error of the stated cost | Mean excess | Worst excess | CPU seconds | Optimal |"
    )
    print("| --- " * 7 + "|")
    for name, row in rows.items():
        errors, excesses, solves, seconds = zip(*row, strict=True)
        print(
            f"| {name} | {fmean(len(result.scenarios) for result in solves):.0f} "
            f"| {min(errors):+.2%} to {max(errors):+.2%} | {fmean(excesses):.3%} | {max(excesses):.2%} "
            f"| {fmean(seconds):.1f}, at most {max(seconds):.1f} "
            f"| {sum(result.termination == 'optimal' for result in solves)} of {len(solves)} |"
        )


if __name__ == "__main__":
    main()
