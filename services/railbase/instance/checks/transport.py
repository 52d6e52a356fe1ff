"""Whether the document says how material travels: by paths, by legs, by a road network or by great circles."""

from collections.abc import Iterator

from railbase.errors import Fault, pointer
from railbase.i18n import N_, _
from railbase.instance.checks.references import FACILITIES
from railbase.instance.plain import Plain, entries, id_in, ids_in, ids_of, object_in
from railbase.instance.schema import TABLES
from railbase.parsing import Suggester, quote


def transport_faults(data: Plain, suggester: Suggester) -> Iterator[Fault]:
    """The faults of coordinates, paths, legs and the road network."""
    network = any(road.get("ends") is not None for _index, road in entries(data, "roads"))
    yield from _half_coordinates(data)
    yield from _paths_without_hub(data)
    yield from _legs(data, suggester)
    yield from _rerouting(data, network)
    if network:
        yield from _road_ends(data, suggester)
        yield from _road_costs(data)
    elif data.get("paths") or data.get("legs"):
        return
    elif data.get("freight_rate") is not None and not data.get("roads"):
        yield from _missing_coordinates(data)
    elif data.get("paths") is None:
        message = _(
            '"paths" is required, unless there are "legs", roads with "ends" and a "unit_cost", a road map, '
            'or coordinates and a "freight_rate" with no roads.'
        )
        yield Fault(pointer="/paths", code="missing", message=message)


def _missing(message: str, *steps: str | int) -> Fault:
    return Fault(pointer=pointer(*steps), code="missing", message=message)


def _half_coordinates(data: Plain) -> Iterator[Fault]:
    for table in (*FACILITIES, "junctions"):
        for index, place in entries(data, table):
            for given, other in (("lat", "lon"), ("lon", "lat")):
                if place.get(given) is not None and place.get(other) is None:
                    message = _('"{other}" is required where "{given}" is given.').format(other=other, given=given)
                    yield _missing(message, table, index, other)


def _missing_coordinates(data: Plain) -> Iterator[Fault]:
    message = _('"lat" and "lon" are required: with no roads, legs or paths, each trip is priced by its distance.')
    for table in FACILITIES:
        for index, place in entries(data, table):
            if place.get("lat") is None and place.get("lon") is None:
                yield _missing(message, table, index, "lat")


def _paths_without_hub(data: Plain) -> Iterator[Fault]:
    if len(ids_of(data, "hubs")) > 1:
        for index, path in entries(data, "paths"):
            if path.get("hub") is None:
                yield _missing(_('"hub" is required where there are several hubs.'), "paths", index, "hub")


def _legs(data: Plain, suggester: Suggester) -> Iterator[Fault]:
    hubs, bases, sites = (ids_of(data, table) for table in FACILITIES)
    origins, destinations = hubs | bases, bases | sites
    kinds = []
    for index, leg in entries(data, "legs"):
        start, end = id_in(leg.get("from")) or "", id_in(leg.get("to")) or ""
        inward, onward = start in hubs and end in bases, start in bases and end in sites
        kinds.append((inward, onward))
        at, ends = pointer("legs", index), {"start": quote(start), "end": quote(end)}
        if inward != onward or not start or not end:
            continue
        if inward:
            message = _("{start} to {end} could be from a hub to a base, or from a base to a site. Use different ids.")
            yield Fault(pointer=at, code="ambiguous", message=message.format(**ends))
        elif start not in origins and start not in sites:
            yield suggester.unknown_id(f"{at}/from", N_("hub or base"), start, origins)
        elif end not in destinations and end not in hubs:
            yield suggester.unknown_id(f"{at}/to", N_("base or site"), end, destinations)
        else:
            message = _("A leg leads from a hub to a base, or from a base to a site. {start} to {end} does neither.")
            yield Fault(pointer=at, code="invalid_value", message=message.format(**ends))
    if kinds and all(kind == (True, False) for kind in kinds):
        yield _missing(_("No leg leads from a base to a site."), "legs")
    if kinds and all(kind == (False, True) for kind in kinds) and len(hubs) > 1:
        yield _missing(_("No leg leads from a hub to a base. With several hubs, those legs are required."), "legs")


def _rerouting(data: Plain, network: bool) -> Iterator[Fault]:
    if object_in(data.get("routing")).get("reroute") is not True:
        return
    if not network:
        message = _("`reroute` needs a road network: give the roads their `ends`, or add a road map.")
        yield Fault(pointer="/routing/reroute", code="contradiction", message=message)
    elif data.get("legs"):
        message = _("`reroute` takes the cheapest open roads, so the `legs` would not be used. Keep one.")
        yield Fault(pointer="/routing/reroute", code="contradiction", message=message)
    for index, scenario in entries(data, "scenarios"):
        if network and scenario.get("closed_paths"):
            message = _("With `reroute` there are no paths to close. Name the `closed_roads` instead.")
            yield Fault(pointer=pointer("scenarios", index, "closed_paths"), code="contradiction", message=message)


def _road_ends(data: Plain, suggester: Suggester) -> Iterator[Fault]:
    kinds: dict[str, list[str]] = {}
    for table in (*FACILITIES, "junctions"):
        for _index, place in entries(data, table):
            # A facility that stands at a junction is no end of its own.
            if name := id_in(place.get("id")):
                meanings = kinds.setdefault(name, [])
                if place.get("junction") is None and TABLES[table] not in meanings:
                    meanings.append(TABLES[table])
    for index, road in entries(data, "roads"):
        for steps, name in ids_in(ends if isinstance(ends := road.get("ends"), list) else None, "roads", index, "ends"):
            if name not in kinds:
                yield suggester.unknown_id(pointer(*steps), N_("junction, hub, base or site"), name, kinds)
            elif len(kinds[name]) > 1:
                message = _(
                    "{id} is the id of a {kinds}. Give them different ids, or say at which `junction` each stands."
                ).format(id=quote(name), kinds=_(" and a ").join(map(_, sorted(kinds[name]))))
                yield Fault(pointer=pointer(*steps), code="ambiguous", message=message)
            elif not kinds[name]:
                message = _("{id} stands at a `junction`: name that junction as the road's end.").format(id=quote(name))
                yield Fault(pointer=pointer(*steps), code="ambiguous", message=message)


def _road_costs(data: Plain) -> Iterator[Fault]:
    if (data.get("paths") or data.get("legs")) and data.get("routing") is None:
        return
    needs_rate = False
    for index, road in entries(data, "roads"):
        has_ends, has_cost, has_length = (road.get(field) is not None for field in ("ends", "unit_cost", "length"))
        needs_rate |= has_ends and has_length and not has_cost
        if has_ends and not has_cost and not has_length:
            message = _('"unit_cost" is required to travel along this road, or its "length" and a "freight_rate".')
            yield _missing(message, "roads", index, "unit_cost")
        elif (has_cost or has_length) and not has_ends:
            yield _missing(_('"ends" is required to travel along this road.'), "roads", index, "ends")
    if needs_rate and data.get("freight_rate") is None:
        message = _('"freight_rate", money per unit and km, is required for roads with a "length" and no "unit_cost".')
        yield _missing(message, "freight_rate")
