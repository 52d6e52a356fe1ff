"""OGC GeoPackages, which are SQLite databases."""

import sqlite3
from collections.abc import Callable
from contextlib import closing
from functools import partial

from railbase.formats.maps.gdal import read_features
from railbase.formats.maps.layer import Layer, damaged
from railbase.instance.limits import InstanceLimits

_APPLICATION_ID = int.from_bytes(b"GPKG")
_LAYERS = """
    SELECT layer.table_name, upper(layer.geometry_type_name), layer.srs_id,
           upper(crs.organization), crs.organization_coordsys_id, crs.definition
    FROM gpkg_geometry_columns AS layer LEFT JOIN gpkg_spatial_ref_sys AS crs USING (srs_id)
    WHERE layer.table_name IN (SELECT name FROM sqlite_master) LIMIT 1000
"""
_COMPUTED_COLUMNS = "SELECT 1 FROM sqlite_master, pragma_table_xinfo(sqlite_master.name) WHERE hidden = 2"


def geopackage_layers(body: bytes, limits: InstanceLimits) -> dict[str, Callable[[], Layer]]:
    """The tables that can hold lines, by name."""
    try:
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
            # Bytes 18 and 19 say that there is no write-ahead log, which a database in memory cannot have.
            database.deserialize(body[:18] + b"\1\1" + body[20:])
            plain = _plain_tables(database)
        with closing(sqlite3.connect(":memory:", isolation_level=None)) as database:
            database.deserialize(plain)
            if database.execute(_COMPUTED_COLUMNS).fetchone():
                raise damaged("GeoPackage")
            tables = database.execute(_LAYERS).fetchall()
            database.execute("DELETE FROM gpkg_spatial_ref_sys")  # A definition can name files for PROJ to open.
            plain = database.serialize()
    except (sqlite3.Error, UnicodeError, MemoryError):
        raise damaged("GeoPackage") from None

    def read(name: str, crs: str | None) -> Layer:
        return Layer(*read_features(plain, "GeoPackage", limits.roads, layer=name), crs)

    lines = [table for table in tables if "LINE" in str(table[1]) or "CURVE" in str(table[1]).replace("CURVEPOLY", "")]
    mixed = [table for table in tables if str(table[1]).startswith("GEOM")]
    return {str(name): partial(read, str(name), _crs(*crs)) for name, _kind, *crs in lines + mixed}


def _plain_tables(database: sqlite3.Connection) -> bytes:
    """The database without views, triggers and virtual tables, which run code and can open other files."""
    database.execute("PRAGMA trusted_schema = OFF")
    database.execute("PRAGMA writable_schema = ON")
    database.execute("DELETE FROM sqlite_master WHERE sql NOT LIKE 'CREATE TABLE %' OR type NOT IN ('table', 'index')")
    database.execute(
        "DELETE FROM sqlite_master WHERE type = 'index' AND tbl_name NOT IN "
        "(SELECT name FROM sqlite_master WHERE type = 'table')"
    )
    database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
    return database.serialize()


def _crs(id: object, organisation: object, code: object, definition: object) -> str | None:
    """The ids 0 and -1 stand for no system, and GDAL writes 99999 for that."""
    if id in (0, -1, 99999) or definition is None:
        return None
    return f"EPSG:{code}" if organisation == "EPSG" else str(definition)
