"""Numbers of things, in words."""

from collections.abc import Mapping

from railbase.i18n import _, ngettext


def counted(table: str, count: int) -> str:
    """Such as "3 bases"."""
    return {
        "stages": ngettext("{count} stage", "{count} stages", count),
        "hubs": ngettext("{count} hub", "{count} hubs", count),
        "bases": ngettext("{count} base", "{count} bases", count),
        "sites": ngettext("{count} site", "{count} sites", count),
        "junctions": ngettext("{count} junction", "{count} junctions", count),
        "roads": ngettext("{count} road", "{count} roads", count),
        "paths": ngettext("{count} path", "{count} paths", count),
        "scenarios": ngettext("{count} scenario", "{count} scenarios", count),
        "materials": ngettext("{count} material", "{count} materials", count),
        "conditions": ngettext("{count} condition", "{count} conditions", count),
        "legs": ngettext("{count} leg", "{count} legs", count),
        "closures": ngettext("{count} closure", "{count} closures", count),
        "cells": ngettext("{count} cell", "{count} cells", count),
        "links": ngettext("{count} link", "{count} links", count),
    }[table].format(count=f"{count:,}")


def contents(counts: Mapping[str, int]) -> str:
    """Such as "2 stages, 3 bases", without the tables that are empty."""
    return _(", ").join(counted(table, count) for table, count in counts.items() if count)
