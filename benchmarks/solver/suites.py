"""What is solved, and against which baselines."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.solver.measure import HIGHS_FORMS
from railbase.formats.orlib import read_orlib
from railbase.instance import Instance, load_instance
from railbase.instance.generator import generate

SUITES = ("case", "paper", "stochastic", "orlib", "medium", "large", "huge", "scaling")
_THETAS = (0.1, 0.3, 0.5)
_TEXTBOOK = ("textbook_ccg", "benders")
_SECONDS = {"medium": 60, "large": 300, "huge": 300}


@dataclass(frozen=True)
class Work:
    suite: str
    name: str
    instance: Instance
    options: dict[str, Any]
    baselines: tuple[str, ...] = ()


def works(suite: str, folders: list[Path], seeds: list[int], *, every_theta: bool) -> Iterator[Work]:
    """The folders' instances of the suite's family, then the generator's for each seed."""
    if suite in ("case", "paper"):
        thetas = itertools.cycle(_THETAS)
        for name, instance in _family(suite, folders, seeds):
            for theta in itertools.islice(thetas, len(_THETAS) if every_theta else 1):
                yield Work(suite, f"{name}, theta {theta}", instance, {"theta": theta}, _TEXTBOOK)
    elif suite == "stochastic":
        for name, instance in _family("case", folders, seeds):
            yield Work("stochastic, 6 scenarios", name, instance, {"model": "stochastic"}, HIGHS_FORMS)
        for seed in seeds[:1]:
            instance = generate("case", seed, scenarios=400)
            yield Work("stochastic, 400 scenarios", f"seed {seed}", instance, {"model": "stochastic"}, HIGHS_FORMS)
    elif suite == "orlib":
        for file in _files(folders, "cap*.txt"):
            yield Work(suite, file.stem, read_orlib(file.read_text()), {"model": "deterministic"}, HIGHS_FORMS)
    elif suite == "scaling":
        for seed, count in itertools.product(seeds, (40, 400)):
            yield Work(suite, f"seed {seed}, {count} scenarios", generate("case", seed, scenarios=count), {})
    else:
        for name, instance in _family(suite, folders, seeds):
            yield Work(suite, name, instance, {"theta": 0.3, "time_limit": _SECONDS[suite]})


def other_works(folders: list[Path]) -> Iterator[Work]:
    """Every instance in the folders, whatever its name, under all three models."""
    for file in _files(folders, "*.json"):
        instance = load_instance(file)
        yield Work("files, robust", file.stem, instance, {}, _TEXTBOOK)
        yield Work("files, deterministic", file.stem, instance, {"model": "deterministic"}, HIGHS_FORMS)
        if instance.scenarios:
            yield Work("files, stochastic", file.stem, instance, {"model": "stochastic"}, HIGHS_FORMS)


def _family(family: str, folders: list[Path], seeds: list[int]) -> Iterator[tuple[str, Instance]]:
    for file in _files(folders, f"{family}-*[0-9].json"):
        yield file.stem, load_instance(file)
    for seed in seeds:
        yield f"seed {seed}", generate(family, seed)


def _files(folders: list[Path], pattern: str) -> list[Path]:
    return [file for folder in folders for file in sorted(folder.rglob(pattern))]
