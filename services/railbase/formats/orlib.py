"""The capacitated warehouse location files of J. E. Beasley's OR-Library, as instances."""

import json
import math
import re
from collections.abc import Iterator
from itertools import islice

from railbase.errors import Fault, InvalidInput
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import quote, refuse


def is_orlib(body: bytes) -> bool:
    """Whether the file starts with two whole numbers, as no other format of an instance does."""
    return bool(re.match(r"\s*\d+\s+\d+\s", _decoded(body[:200])))


def _decoded(body: bytes) -> str:
    return body.decode(json.detect_encoding(body), errors="replace")


def read_orlib(text: str | bytes, name: str | None = None) -> Instance:
    """One stage of length 1, one hub, a base for each warehouse and a site for each customer.

    The file holds the counts of warehouses and customers; each warehouse's capacity and fixed cost; then each
    customer's demand, and the cost of serving all of it from each warehouse.
    """
    stream = _numbers(text if isinstance(text, str) else _decoded(text))
    numbers = list(islice(stream, 2))
    if len(numbers) < 2 or not all(count.is_integer() and count > 0 for count in numbers[:2]):
        raise _refusal("An OR-Library file starts with its counts of warehouses and customers.")
    base_count, site_count = int(numbers[0]), int(numbers[1])
    refuse(InstanceLimits().faults({"bases": base_count, "sites": site_count, "paths": base_count * site_count}))
    numbers += stream
    first_site = 2 + 2 * base_count
    needed = first_site + site_count * (1 + base_count)
    if len(numbers) != needed:
        raise _refusal(f"{base_count} warehouses and {site_count} customers take {needed} numbers, not {len(numbers)}.")
    bases = [
        {
            "id": f"B{number}",
            "capacity": numbers[2 * number],
            "build_cost": numbers[2 * number + 1],
            "operating_cost": 0,
        }
        for number in range(1, base_count + 1)
    ]
    rows = [numbers[start : start + 1 + base_count] for start in range(first_site, needed, 1 + base_count)]
    unit_costs = [[cost / demand if demand else 0.0 for cost in costs] for demand, *costs in rows]
    return parse_instance(
        {
            "name": name,
            "shortage_penalty": _prohibitive_penalty(numbers[2:first_site], [row[0] for row in rows], unit_costs),
            "stages": [{"id": "T1", "duration": 1}],
            "hubs": [{"id": "H1"}],
            "bases": bases,
            "sites": [{"id": f"K{site}", "demand": row[0]} for site, row in enumerate(rows, 1)],
            "paths": [
                {"hub": "H1", "base": f"B{base}", "site": f"K{site}", "unit_cost": cost}
                for site, costs in enumerate(unit_costs, 1)
                for base, cost in enumerate(costs, 1)
            ],
        }
    )


def _prohibitive_penalty(warehouses: list[float], demands: list[float], unit_costs: list[list[float]]) -> float:
    """OR-Library allows no shortage, so the least possible one must cost more than a warehouse to serve it from.

    A shortage is total demand less some capacities: a multiple of the greatest common divisor of them all.
    """
    capacities, fixed_costs = warehouses[::2], warehouses[1::2]
    least = math.gcd(*(round(amount * 1000) for amount in (sum(demands), *capacities))) / 1000 or 1.0
    return math.ceil(max(fixed_costs) / least + max(map(max, unit_costs))) + 1


def _numbers(text: str) -> Iterator[float]:
    for line_number, line in enumerate(text.removesuffix("\x1a").splitlines(), 1):
        for word in line.split():
            try:
                number = float(word)
            except ValueError:
                number = math.nan
            if not 0 <= number <= 1e15:
                raise _refusal(f"Line {line_number}: {quote(word)} is not a capacity, demand or cost.")
            yield number


def _refusal(message: str) -> InvalidInput:
    return InvalidInput([Fault(pointer="", code="invalid_orlib", message=message)])
