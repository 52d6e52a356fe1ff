"""Which scenarios a solve plans on."""

from railbase.clock import Clock
from railbase.instance.schema import Instance, Scenario
from railbase.network import Network
from railbase.options import SolveOptions
from railbase.result import Reduction
from railbase.scenarios.failures import Failures, can_fail
from railbase.scenarios.minimal import minimal_outcomes
from railbase.scenarios.sampled import sampled_outcomes

_FEWEST, _MOST = 100, 150  # scenarios by default
_EXACT_CELLS = 256_000  # scenarios times paths times stages that still make a quick solve
_MOST_EXACT = 1024


def needs_choice(instance: Instance, network: Network, options: SolveOptions) -> bool:
    """Whether the scenarios must be made from failure probabilities, which takes time."""
    return options.model != "deterministic" and not instance.scenarios and can_fail(network)


def choose_scenarios(
    instance: Instance, network: Network, options: SolveOptions, clock: Clock
) -> tuple[list[Scenario], Reduction]:
    """The scenarios, and where they came from. Unless `clock` runs out, they depend on no option but `scenarios`."""
    if options.model == "deterministic" or not (instance.scenarios or can_fail(network)):
        return [Scenario(id="calm", probability=1.0)], Reduction(method="none", count=1)
    if instance.scenarios:
        total = sum(scenario.probability for scenario in instance.scenarios)
        listed = [s.model_copy(update={"probability": s.probability / total}) for s in instance.scenarios]
        return listed, Reduction(method="listed", count=len(listed))

    if options.from_stage is not None or options.built:
        network = Network.of(instance)
    failures, wanted = Failures.of(network), options.scenarios
    usual = min(max(_FEWEST, len(failures) + 2 * len(instance.bases)), _MOST)
    quick = min(_MOST_EXACT, _EXACT_CELLS // max(1, len(instance.paths) * len(instance.stages)))
    if wanted.method == "minimal":
        matching = minimal_outcomes(failures.probability, clock)
        closed, weight, least = matching.closed, matching.weight, matching.proven_least
        cut_short = clock.expired and not least
        reduction = Reduction(method="minimal", count=len(weight), proven_least=least, cut_short=cut_short)
    elif failures.fit_in(wanted.count or max(usual, quick)):
        closed, weight = failures.every_outcome()
        reduction = Reduction(method="exact", count=len(weight))
    else:
        closed, weight = sampled_outcomes(failures, wanted.count or usual, wanted.seed, clock)
        reduction = Reduction(method="sampled", count=len(weight), seed=wanted.seed, cut_short=clock.expired)
    return failures.scenarios(closed, weight).listed(network), reduction
