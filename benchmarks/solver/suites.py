"""What is solved, and against which baselines."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from benchmarks.solver import dense
from benchmarks.solver.experiments import Experiment
from benchmarks.solver.records import Heading
from benchmarks.solver.sources import NamedInstance, Sources, load_benchmark, with_probability
from railbase.formats.reading import load_instance
from railbase.instance.generator import PARTS, generate

_TEXTBOOK = ("textbook_ccg", "benders")
_HIGHS = ("highs", "highs_linked")
_WIDE = partial(dense.capacitated, bases=100, sites=1000, ratio=15)
_LARGE_GRID = partial(generate, "large-grid", roads=2000)


def _experiment(
    suite: str, source: NamedInstance, part: str = "", time_limit: float = 300, **options: object
) -> Experiment:
    heading = Heading(
        suite=suite, part=part, name=source.name, optimum=source.optimum, published_seconds=source.published_seconds
    )
    return Experiment(heading, source.load, options, time_limit=time_limit)


def _against_the_textbook(family: str, sources: Sources) -> Iterator[Experiment]:
    for source in sources.family(family):
        for theta in (0.1, 0.3, 0.5):
            named = source._replace(name=f"{source.name}, theta {theta}")
            yield from _experiment(family, named, theta=theta).beside(*_TEXTBOOK)


def _stochastic(sources: Sources) -> Iterator[Experiment]:
    many = sources.generated("case", partial(generate, "case", scenarios=400))[:1]
    for part, members in (("6 scenarios", sources.family("case")), ("400 scenarios", many)):
        for source in members:
            yield from _experiment("stochastic", source, part, model="stochastic").beside(*_HIGHS)


def _orlib(sources: Sources) -> Iterator[Experiment]:
    members = [NamedInstance(file.stem, partial(load_benchmark, file)) for file in sources.files("cap*[0-9].txt")]
    found = bool(members)
    for bases in (16, 25, 50):
        make = partial(dense.capacitated, bases=bases, sites=50, ratio=3)
        members += sources.generated(f"{bases} x 50", make, besides=found)
    for source in members:
        yield from _experiment("orlib", source, model="deterministic").beside(*_HIGHS)


def _hard(sources: Sources) -> Iterator[Experiment]:
    published = list(sources.published())
    generated = partial(sources.generated, besides=bool(published))
    # UflLib's M sets, which have no capacities, get a table and a mean of their own.
    uncapacitated = [source for source in published if source.name.startswith("M")]
    capacitated = [source for source in published if source not in uncapacitated]
    for bases, sites, ratio in ((100, 100, 3), (100, 100, 10), (100, 200, 3), (300, 300, 5), (100, 1000, 15)):
        make = partial(dense.capacitated, bases=bases, sites=sites, ratio=ratio)
        capacitated += generated(f"{bases} x {sites}, ratio {ratio}", make)
    for count in (100, 200):
        uncapacitated += generated(f"{count} x {count}", partial(dense.uncapacitated, count=count))
    for part, members in (("capacitated", capacitated), ("uncapacitated", uncapacitated)):
        for source in members:
            yield from _experiment("hard", source, part, 60, model="deterministic").beside(
                "highs_strong", time_limit=60
            )


def _listed(family: str, time_limit: float, sources: Sources) -> Iterator[Experiment]:
    return (_experiment(family, source, time_limit=time_limit) for source in sources.family(family))


def _sampled(sources: Sources) -> Iterator[Experiment]:
    for family in ("case-roads", "large-roads", "huge-roads"):
        yield from (_experiment("sampled", source) for source in sources.family(family))
    found = [
        NamedInstance(f"{source.name} at 0.2", partial(with_probability, source.load, 0.2))
        for source in sources.documents("daskin-*.json")
    ]
    make = partial(dense.unreliable, count=49, probability=0.2)
    yield from (
        _experiment("sampled", source)
        for source in found + sources.generated("49 towns at 0.2", make, besides=bool(found))
    )


def _rerouted(sources: Sources) -> Iterator[Experiment]:
    for road_map in sources.files("roads.zip"):
        if (project := road_map.with_name("project.json")).exists():
            load = partial(load_instance, project, road_map=road_map)
            for model in ("stochastic", "robust"):
                yield _experiment(
                    "rerouted", NamedInstance(f"{road_map.parent.name}, {model}", load), time_limit=120, model=model
                )
    grids = sources.generated("large-grid, 2,000 roads", _LARGE_GRID)
    grids += sources.generated("case-grid, 10,000 roads", partial(generate, "case-grid", roads=10_000))
    yield from (_experiment("rerouted", source, time_limit=120) for source in grids)


def _full(sources: Sources) -> Iterator[Experiment]:
    for family in ("case-roads", "medium-roads"):
        for source in sources.generated(family, partial(generate, family, parts=PARTS)):
            yield _experiment("full", source, time_limit=120)


def _tenfold(sources: Sources) -> Iterator[Experiment]:
    """Each instance against one with a tenth of its scenarios or materials."""
    listed, full = partial(generate, "case"), partial(generate, "case-roads", parts=PARTS)
    for part, name, many, few in (
        ("400 scenarios against 40", "case", partial(listed, scenarios=400), partial(listed, scenarios=40)),
        ("30 materials against 3", "case-roads", partial(full, materials=30), partial(full, materials=3)),
    ):
        for large, small in zip(sources.generated(name, many), sources.generated(name, few), strict=True):
            experiment = _experiment("scaling", large, part, 120)
            experiment = replace(experiment, heading=experiment.heading.model_copy(update={"one_problem": False}))
            yield from (experiment, replace(experiment, load=small.load, label="a tenth"))


def _threads(sources: Sources) -> Iterator[Experiment]:
    """Many scenarios on few bases, where the time goes to the kernels."""
    for family, count, model in (("case", 2000, "robust"), ("medium", 1000, "stochastic")):
        name = f"{family}, {count:,} scenarios, {model}"
        for source in sources.generated(name, partial(generate, family, scenarios=count)):
            experiment = _experiment("threads", source, model=model)
            yield from (replace(experiment, threads=2), replace(experiment, threads=1, label="one thread"))


def _runners_up(sources: Sources) -> Iterator[Experiment]:
    for source in sources.family("case") + sources.family("case-roads"):
        experiment = _experiment("runners-up", source, runners_up=5)
        yield from (experiment, replace(experiment, options={}, label="one solve"))


def _cancel(sources: Sources) -> Iterator[Experiment]:
    """Early and late, so that the cancel meets the choice of scenarios, the kernels and the master."""
    for name, make in (
        ("100 x 1000", _WIDE),
        ("huge-roads", partial(generate, "huge-roads")),
        ("large-grid", _LARGE_GRID),
        ("medium-roads, every part", partial(generate, "medium-roads", parts=PARTS)),
    ):
        for source in sources.generated(name, make):
            for moment, seconds in (("early", 1.0), ("late", 8.0)):
                yield replace(
                    _experiment("cancel", source._replace(name=f"{source.name}, {moment}")), cancel_after=seconds
                )


def own_files(sources: Sources) -> Iterator[Experiment]:
    """Every JSON instance in the folders, whatever its name, under all three models."""
    for source in sources.documents("*.json"):
        yield from _experiment("files", source, "robust").beside(*_TEXTBOOK)
        yield from _experiment("files", source, "deterministic", model="deterministic").beside(*_HIGHS)
        if source.load().scenarios:
            yield from _experiment("files", source, "stochastic", model="stochastic").beside(*_HIGHS)


SUITES: dict[str, Callable[[Sources], Iterator[Experiment]]] = {
    "case": partial(_against_the_textbook, "case"),
    "paper": partial(_against_the_textbook, "paper"),
    "stochastic": _stochastic,
    "orlib": _orlib,
    "hard": _hard,
    "medium": partial(_listed, "medium", 60),
    "large": partial(_listed, "large", 300),
    "huge": partial(_listed, "huge", 300),
    "sampled": _sampled,
    "rerouted": _rerouted,
    "full": _full,
    "scaling": _tenfold,
    "threads": _threads,
    "runners-up": _runners_up,
    "cancel": _cancel,
}
