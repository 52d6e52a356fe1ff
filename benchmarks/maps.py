"""Time and memory to read a road map: `python -m benchmarks.maps`. It prints a Markdown table."""

import json
import math
import multiprocessing
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import click
import numpy as np
import pyogrio.raw
import shapely
from numpy.typing import NDArray

from railbase.formats.reading import load_instance

_SPACING = 0.01  # degrees between junctions: about a km
_METRE = 1e-5  # degrees, about
_DRIVERS = {"shp": "ESRI Shapefile", "geojson": "GeoJSON", "gpkg": "GPKG"}


def generated_lines(count: int, seed: int = 1) -> NDArray[np.object_]:
    """A bent grid of winding lines of 10 points. A third of the ends miss their junction by some metres."""
    random, side = np.random.default_rng(seed), math.ceil(math.sqrt(count / 2)) + 1
    nodes = (np.indices((side, side)).transpose(1, 2, 0) + random.uniform(-0.25, 0.25, (side, side, 2))) * _SPACING
    pairs = np.stack([np.stack([nodes[:-1, :-1], ends], axis=2) for ends in (nodes[1:, :-1], nodes[:-1, 1:])], axis=2)
    start, end = pairs.reshape(-1, 2, 1, 2)[:count].transpose(1, 0, 2, 3)
    points = start + np.linspace(0, 1, 10)[:, None] * (end - start) + [100, 30]
    points[:, 1:-1] += random.normal(0, 15 * _METRE, (count, 8, 2))
    points[:, [0, -1]] += random.normal(0, 5 * _METRE, (count, 2, 2)) * (random.random((count, 2, 1)) < 1 / 3)
    return np.asarray(shapely.linestrings(points))


def write_case(folder: Path, count: int, suffix: str) -> tuple[Path, Path]:
    """The paths of a project of 3 hubs, 30 bases and 80 sites, and of a generated map of `count` lines."""
    lines, random = generated_lines(count), np.random.default_rng(2)
    project_path, map_path = folder / f"{count}.json", folder / f"{count}.{suffix}"
    columns = [np.arange(count), np.array([f"Road {number}" for number in range(count)], dtype=object)]
    pyogrio.raw.write(
        map_path,
        shapely.to_wkb(lines),
        columns,
        ["id", "name"],
        driver=_DRIVERS[suffix],
        geometry_type="LineString",
        crs="EPSG:4326",
    )

    def places(prefix: str, number: int, **figures: float) -> list[dict[str, object]]:
        spots = shapely.get_coordinates(shapely.centroid(random.choice(lines, number))).tolist()
        return [{"id": f"{prefix}{n}", "lon": lon, "lat": lat, **figures} for n, (lon, lat) in enumerate(spots, 1)]

    project = {
        "shortage_penalty": 150,
        "freight_rate": 0.12,
        "road_map": {"join_within": 50, "failure_probability_per_km": 0.0004},
        "hubs": places("H", 3),
        "bases": places("B", 30, capacity=400, build_cost=5000, operating_cost=100),
        "sites": places("K", 80, demand=40),
    }
    project_path.write_text(json.dumps(project))
    return project_path, map_path


def measure(project: Path, road_map: Path) -> tuple[int, float, float, float]:
    """The roads read, seconds, CPU seconds and the process's peak memory in MB. Loading GDAL is part of it."""
    start, cpu = time.perf_counter(), time.process_time()
    roads = len(load_instance(project, road_map=road_map).roads)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return roads, time.perf_counter() - start, time.process_time() - cpu, peak


@click.command()
@click.option("--lines", multiple=True, type=int, default=(10_000, 100_000), help="The size of a generated map.")
@click.option("--format", "suffixes", multiple=True, type=click.Choice(list(_DRIVERS)), default=list(_DRIVERS))
@click.option("--own", multiple=True, type=(Path, Path), metavar="PROJECT MAP", help="Read this project and map too.")
def main(lines: tuple[int, ...], suffixes: tuple[str, ...], own: tuple[tuple[Path, Path], ...]) -> None:
    """Read each map into a checked instance, in a process of its own."""
    click.echo("| Map | Roads | Seconds | CPU seconds | Peak MB | CPU time over the smallest |")
    click.echo("| --- | --- | --- | --- | --- | --- |")
    spawn = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:

        def row(name: str, files: tuple[Path, Path], smallest: float | None = None) -> float:
            roads, seconds, cpu, peak = pool.submit(measure, *files).result()
            ratio = f"{cpu / smallest:.1f}" if smallest else ""
            click.echo(f"| {name} | {roads:,} | {seconds:.1f} | {cpu:.1f} | {peak:,.0f} | {ratio} |")
            return cpu

        for files in own:
            row(f"{files[1].parent.name}/{files[1].name}", files)
        for suffix in suffixes:
            smallest = None
            for count in sorted(lines):
                cpu = row(
                    f"{count:,} lines, .{suffix}",
                    pool.submit(write_case, Path(folder), count, suffix).result(),
                    smallest,
                )
                smallest = smallest or cpu


if __name__ == "__main__":
    main()
