"""Where the instances come from: the user's folders, and the generators."""

import csv
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from railbase.formats.benchmark_sets import read_benchmark
from railbase.formats.reading import load_instance
from railbase.instance import Instance
from railbase.instance.generator import generate

Loader = Callable[[], Instance]


class NamedInstance(NamedTuple):
    """An instance that is not loaded yet."""

    name: str
    load: Loader
    optimum: float | None = None
    published_seconds: float | None = None


@dataclass
class Sources:
    """The files in `folders` and the generated instances of `seeds`. Where that gives none, those of seed 1."""

    folders: tuple[Path, ...] = ()
    seeds: tuple[int, ...] = ()
    found_files: bool = False

    def files(self, pattern: str) -> list[Path]:
        """The files with such a name, at any depth."""
        files = [file for folder in self.folders for file in sorted(folder.rglob(pattern))]
        self.found_files |= bool(files)
        return files

    def documents(self, pattern: str) -> list[NamedInstance]:
        """The instances in JSON files with such a name."""
        return [NamedInstance(file.stem, partial(load_instance, file)) for file in self.files(pattern)]

    def generated(self, name: str, make: Callable[[int], Instance], *, besides: bool = False) -> list[NamedInstance]:
        """One instance for each seed. `besides` says that files were found, so that none is needed."""
        seeds = self.seeds or (() if besides else (1,))
        return [NamedInstance(f"{name}, seed {seed}", partial(make, seed)) for seed in seeds]

    def family(self, family: str) -> list[NamedInstance]:
        """`case` takes `case-1.json` and so on, and `case-roads` takes `case-1-roads.json`."""
        shape, dash, kind = family.partition("-")
        found = self.documents(f"{shape}-*[0-9]{dash}{kind}.json")
        return found + self.generated(family, partial(generate, family), besides=bool(found))

    def published(self) -> Iterator[NamedInstance]:
        """The rows of each `optima.csv` that has the column `file`, with their capacities and published seconds."""
        for table in self.files("optima.csv"):
            for row in csv.DictReader(table.read_text(encoding="utf-8").splitlines()):
                if row.get("file"):
                    capacity, optimum, seconds = (
                        float(row[column]) if row.get(column) else None
                        for column in ("capacity", "optimum", "published_seconds")
                    )
                    load = partial(load_benchmark, table.parent / row["file"], capacity)
                    yield NamedInstance(row["name"], load, optimum, seconds)


def load_benchmark(file: Path, capacity: float | None = None) -> Instance:
    """The instance in a file of one of the public sets."""
    return read_benchmark(file.read_bytes(), capacity=capacity)


def with_probability(load: Loader, probability: float) -> Instance:
    """The instance with this failure probability on every road."""
    instance = load()
    roads = [road.model_copy(update={"failure_probability": probability}) for road in instance.roads]
    return instance.model_copy(update={"roads": roads})
