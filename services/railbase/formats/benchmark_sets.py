"""The benchmark sets of the facility-location literature, as instances. Each file may be gzipped."""

import contextlib
import re
import zlib

from pydantic import Field

from railbase.formats.orlib import amount, check_size, decoded, is_orlib, read_orlib, refusal, warehouse_instance
from railbase.i18n import _
from railbase.instance.limits import InstanceLimits
from railbase.instance.schema import Instance
from railbase.parsing import parse, read_json
from railbase.parsing.fields import Amount, Document

_GZIP = b"\x1f\x8b"
_HEAD = 4096
_KLOSE = re.compile(r"\s*\[CFLP-PROBLEMFILE\]")
_PARAMS = re.compile(r'\s*\{\s*("info"\s*:\s*\{[^{}]*\}\s*,\s*)?"params"\s*:')

_Lines = list[tuple[int, list[str]]]  # each line's number and words


class _Parameters(Document):
    """The `params` of H. Bakker's JSON copies of the sets."""

    base_count: int | None = Field(default=None, alias="I")
    site_count: int | None = Field(default=None, alias="J")
    capacities: list[Amount] = Field(alias="Q", min_length=1)
    fixed_costs: list[Amount] = Field(alias="F")
    demands: list[Amount] = Field(alias="D", min_length=1)
    unit_costs: list[list[Amount]] = Field(alias="c")


def is_benchmark(body: bytes) -> bool:
    """Whether the file starts like one that `read_benchmark` reads."""
    with contextlib.suppress(zlib.error):
        head = zlib.decompressobj(wbits=31).decompress(body, _HEAD) if body.startswith(_GZIP) else body[:_HEAD]
        return is_orlib(head) or any(start.match(decoded(head)) for start in (_KLOSE, _PARAMS))
    return False


def read_benchmark(body: bytes, name: str | None = None, capacity: float | None = None) -> Instance:
    """The instance in a file of OR-Library or UflLib, of A. Klose's generator (.cfl), or in JSON with `params`.

    `capacity` replaces that of every base. OR-Library's capa, capb and capc need it.
    """
    if capacity is not None and not 0 < capacity < float("inf"):
        raise refusal(_("The capacity must be a number above 0."))
    body = _gunzipped(body) if body.startswith(_GZIP) else body
    head = decoded(body[:_HEAD])
    if _KLOSE.match(head):
        return _read_klose(decoded(body), name, capacity)
    return _read_parameters(body, name, capacity) if _PARAMS.match(head) else read_orlib(body, name, capacity)


def _gunzipped(body: bytes) -> bytes:
    limit, stream = InstanceLimits().unpacked_bytes, zlib.decompressobj(wbits=31)
    with contextlib.suppress(zlib.error):
        content = stream.decompress(body, limit)
        if stream.eof:
            return content
    raise refusal(_("The gzip file is damaged, or holds more than the limit of {limit:,} bytes.").format(limit=limit))


def _read_klose(text: str, name: str | None, capacity: float | None) -> Instance:
    """Depots have a capacity, a fixed cost and a cost per unit. The matrix prices each customer's whole demand."""
    sections = _sections(text)
    depots, customers = _rows(sections, "DEPOTS", 3), _rows(sections, "CUSTOMERS", 1)
    check_size(len(depots), len(customers))
    costs = [amount(word, line) for line, words in sections.get("MATRIX", [])[1:] for word in words]
    if len(costs) != (needed := len(depots) * len(customers)):
        message = _("{bases} warehouses and {sites} customers take {needed} numbers, not {found}.")
        raise refusal(
            "[MATRIX]: " + message.format(bases=len(depots), sites=len(customers), needed=needed, found=len(costs))
        )
    demands = [demand for (demand,) in customers]
    unit_costs = [
        [
            depot[2] + (cost / demand if demand else 0.0)
            for depot, cost in zip(depots, costs[site :: len(demands)], strict=True)
        ]
        for site, demand in enumerate(demands)
    ]
    capacities = [capacity or depot[0] for depot in depots]
    return warehouse_instance(name, capacities, [depot[1] for depot in depots], demands, unit_costs)


def _sections(text: str) -> dict[str, _Lines]:
    sections: dict[str, _Lines] = {}
    lines: _Lines = []
    for number, line in enumerate(text.removesuffix("\x1a").splitlines(), 1):
        if title := re.fullmatch(r"\s*\[(.+)\]\s*", line):
            lines = sections.setdefault(title[1], [])
        elif words := line.split():
            lines.append((number, words))
    return sections


def _rows(sections: dict[str, _Lines], title: str, width: int) -> list[list[float]]:
    """The first `width` numbers of each line under a section's header."""
    lines = sections.get(title, [])[1:]
    if not lines:
        raise refusal(_("The section [{title}] is missing or empty.").format(title=title))
    return [[amount(word, line) for word in (words + [""] * width)[:width]] for line, words in lines]


def _read_parameters(body: bytes, name: str | None, capacity: float | None) -> Instance:
    given = parse(_Parameters, read_json(body)["params"], at="/params")
    bases, sites = len(given.capacities), len(given.demands)
    check_size(bases, sites)
    if len(given.fixed_costs) != bases or [len(row) for row in given.unit_costs] != [sites] * bases:
        message = _(
            '{bases} capacities and {sites} demands need {bases} fixed costs "F" and {bases} by {sites} costs "c".'
        )
        raise refusal(message.format(bases=bases, sites=sites))
    capacities = [capacity or own for own in given.capacities]
    return warehouse_instance(
        name, capacities, given.fixed_costs, given.demands, list(zip(*given.unit_costs, strict=True))
    )
