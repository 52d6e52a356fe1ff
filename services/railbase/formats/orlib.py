"""The warehouse location files of J. E. Beasley's OR-Library, and those of UflLib in the same layout, as instances."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from itertools import islice

from railbase.errors import Fault, InvalidInput
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.instance.validation import parse_instance
from railbase.parsing import quote, refuse
from railbase.parsing.fields import LARGEST_AMOUNT


def is_orlib(body: bytes) -> bool:
    """Whether the file starts with two whole numbers, as no other format of an instance does."""
    return bool(re.match(r"\s*\d+\s+\d+\s", decoded(body[:200])))


def decoded(body: bytes) -> str:
    """The text of a file in UTF-8 or UTF-16."""
    return body.decode(json.detect_encoding(body), errors="replace")


def read_orlib(text: str | bytes, name: str | None = None, capacity: float | None = None) -> Instance:
    """One stage of length 1, one hub, a base for each warehouse and a site for each customer.

    The file holds the counts of warehouses and customers; each warehouse's capacity and fixed cost; then each
    customer's demand, and the cost of serving all of it from each warehouse. Where every capacity is 0, there is no
    limit. `capacity` replaces them all: capa, capb and capc have only that word in their place.
    """
    stream = _numbers(text if isinstance(text, str) else decoded(text), capacity)
    numbers = list(islice(stream, 2))
    if len(numbers) < 2 or not all(count.is_integer() and count > 0 for count in numbers):
        raise refusal(_("An OR-Library file starts with its counts of warehouses and customers."))
    base_count, site_count = int(numbers[0]), int(numbers[1])
    check_size(base_count, site_count)
    numbers += stream
    first_site = 2 + 2 * base_count
    needed = first_site + site_count * (1 + base_count)
    if len(numbers) != needed:
        message = _("{bases} warehouses and {sites} customers take {needed} numbers, not {found}.")
        raise refusal(message.format(bases=base_count, sites=site_count, needed=needed, found=len(numbers)))
    rows = [numbers[start : start + 1 + base_count] for start in range(first_site, needed, 1 + base_count)]
    unit_costs = [[cost / demand if demand else 0.0 for cost in costs] for demand, *costs in rows]
    capacities = numbers[2:first_site:2] if capacity is None else [capacity] * base_count
    return warehouse_instance(name, capacities, numbers[3:first_site:2], [row[0] for row in rows], unit_costs)


def check_size(base_count: int, site_count: int) -> None:
    """Refuse a problem that passes the default limits, before its costs are read."""
    refuse(InstanceLimits().faults({"bases": base_count, "sites": site_count, "paths": base_count * site_count}))


def warehouse_instance(
    name: str | None,
    capacities: Sequence[float],
    fixed_costs: Sequence[float],
    demands: Sequence[float],
    unit_costs: Sequence[Sequence[float]],
) -> Instance:
    """The warehouse location problem with `unit_costs[site][base]`. Where every capacity is 0, there is no limit."""
    limited = any(capacities)
    return parse_instance(
        {
            "name": name,
            "shortage_penalty": _prohibitive_penalty(capacities, fixed_costs, demands, unit_costs),
            "stages": [{"id": "T1", "duration": 1}],
            "hubs": [{"id": "H1"}],
            "bases": [
                {"id": f"B{base}", "capacity": capacity if limited else None, "build_cost": cost, "operating_cost": 0}
                for base, (capacity, cost) in enumerate(zip(capacities, fixed_costs, strict=True), 1)
            ],
            "sites": [{"id": f"K{site}", "demand": demand} for site, demand in enumerate(demands, 1)],
            "paths": [
                {
                    "id": f"P{site * len(costs) + base}",
                    "hub": "H1",
                    "base": f"B{base}",
                    "site": f"K{site + 1}",
                    "unit_cost": cost,
                }
                for site, costs in enumerate(unit_costs)
                for base, cost in enumerate(costs, 1)
            ],
        }
    )


def _prohibitive_penalty(
    capacities: Sequence[float],
    fixed_costs: Sequence[float],
    demands: Sequence[float],
    unit_costs: Sequence[Sequence[float]],
) -> float:
    """These sets allow no shortage, so the least possible one must cost more than a warehouse to serve it from.

    A shortage is total demand less some capacities: a multiple of the greatest common divisor of them all.
    """
    least = math.gcd(*(round(amount * 1000) for amount in (sum(demands), *capacities))) / 1000 or 1.0
    return math.ceil(min(max(fixed_costs) / least + max(map(max, unit_costs)), 2 * LARGEST_AMOUNT)) + 1


def _numbers(text: str, capacity: float | None) -> Iterator[float]:
    for line_number, line in enumerate(text.removesuffix("\x1a").splitlines(), 1):
        for word in line.split():
            if word != "capacity":
                yield amount(word, line_number)
            elif capacity is not None:
                yield capacity
            else:
                message = _("Line {line}: This file leaves the capacity open. Give it with `--capacity`.")
                raise refusal(message.format(line=line_number))


def amount(word: str, line: int) -> float:
    """The capacity, demand or cost that a word on this line stands for."""
    try:
        number = float(word)
    except ValueError:
        number = math.nan
    if not 0 <= number <= LARGEST_AMOUNT:
        raise refusal(_("Line {line}: {word} is not a capacity, demand or cost.").format(line=line, word=quote(word)))
    return number


def refusal(message: str) -> InvalidInput:
    """The error for a benchmark file that cannot be read."""
    return InvalidInput([Fault(pointer="", code="invalid_orlib", message=message)])
