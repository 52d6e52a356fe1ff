"""Which scenarios a solve plans on."""

from railbase.clock import Clock
from railbase.instance.schema import Instance, Scenario
from railbase.network import Network
from railbase.options import SolveOptions
from railbase.result import Reduction
from railbase.scenarios.failures import Failures, can_fail
from railbase.scenarios.minimal import matched_outcomes
from railbase.scenarios.sampled import sampled_outcomes
from railbase.scenarios.work import affordable_draws

_FEWEST, _MOST = 100, 150  # scenarios by default
_EXACT_CELLS = 256_000  # scenarios times routes times stages
_MOST_EXACT = 1024
_LENGTHS_ALLOWANCE = 4


def needs_choice(instance: Instance, network: Network, options: SolveOptions) -> bool:
    """Whether the scenarios must be made from failure probabilities, which takes time."""
    return options.model != "deterministic" and not instance.scenarios and can_fail(network)


def choose_scenarios(
    instance: Instance, network: Network, options: SolveOptions, clock: Clock
) -> tuple[list[Scenario], Reduction]:
    """The scenarios, and where they came from.

    Unless `clock` runs out, they depend on no option but `scenarios` and `penalty_factor`.
    """
    if options.model == "deterministic" or not (instance.scenarios or can_fail(network)):
        return [Scenario(id="calm", probability=1.0)], Reduction(method="none", count=1)
    if instance.scenarios:
        total = sum(scenario.probability for scenario in instance.scenarios)
        listed = [s.model_copy(update={"probability": s.probability / total}) for s in instance.scenarios]
        return listed, Reduction(method="listed", count=len(listed))

    if options.from_stage is not None or options.built or options.built_sizes or options.closed:
        network = Network.of(instance, reroute=network.graph is not None, penalty_factor=options.penalty_factor)
    wanted = options.scenarios
    failures = Failures.of(network, by_road=wanted.method == "minimal")
    usual = min(max(_FEWEST, len(failures) + 2 * len(instance.bases)), _MOST)
    if wanted.method == "minimal":
        outcomes, weight, least = matched_outcomes(failures.distribution, clock)
        cut_short = clock.expired and not least
        reduction = Reduction(method="minimal", count=len(weight), proven_least=least, cut_short=cut_short)
    elif failures.distribution.outcome_count <= (wanted.count or max(usual, _most_exact(failures))):
        outcomes, weight = failures.distribution.every_outcome()
        reduction = Reduction(method="exact", count=len(weight))
    else:
        outcomes, weight = sampled_outcomes(failures, wanted.count or usual, wanted.seed, clock)
        reduction = Reduction(method="sampled", count=len(weight), seed=wanted.seed, cut_short=clock.expired)
    return failures.scenarios(outcomes, weight).listed(network), reduction


def _most_exact(failures: Failures) -> int:
    """How many scenarios still make a quick solve. A sample stands less well for lengths of closures: they get more."""
    allowance = _LENGTHS_ALLOWANCE if len(failures.distribution.varied) else 1
    return allowance * affordable_draws(failures.network, _EXACT_CELLS, 0, _MOST_EXACT)
