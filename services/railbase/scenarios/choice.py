"""Which scenarios a solve plans on."""

import numpy as np

from railbase.clock import Clock
from railbase.instance.schema import Instance, Scenario
from railbase.network import Network
from railbase.options import SolveOptions
from railbase.result import Reduction
from railbase.scenarios.failures import Failures, can_fail, merged
from railbase.scenarios.minimal import minimal_outcomes


def choose_scenarios(
    instance: Instance, network: Network, options: SolveOptions, clock: Clock
) -> tuple[list[Scenario], Reduction]:
    if options.model == "deterministic" or not (instance.scenarios or can_fail(network)):
        return [Scenario(id="calm", probability=1.0)], Reduction(method="none", count=1)
    if instance.scenarios:
        total = sum(scenario.probability for scenario in instance.scenarios)
        listed = [s.model_copy(update={"probability": s.probability / total}) for s in instance.scenarios]
        return listed, Reduction(method="listed", count=len(listed))
    failures, count = Failures.of(network), options.scenarios.count or 200
    if options.scenarios.method == "minimal":
        closed, weight = minimal_outcomes(failures.probability)
        reduction = Reduction(method="minimal", count=len(weight), proven_least=False)
    elif failures.fit_in(count):
        closed, weight = failures.every_outcome()
        reduction = Reduction(method="exact", count=len(weight))
    else:
        random = np.random.default_rng(options.scenarios.seed)
        slots = random.permuted(np.tile(np.arange(count)[:, None], len(failures)), axis=0)
        closed, weight, _ = merged((slots + random.random(slots.shape)) / count < failures.probability, np.ones(count))
        reduction = Reduction(method="sampled", count=len(weight), seed=options.scenarios.seed)
    return failures.scenarios(closed, weight).listed(network), reduction
