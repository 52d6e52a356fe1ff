"""The body that stores an instance."""

import io
import os
import zipfile
from pathlib import Path

from railbase.client.connection import Fields, FileParts, encoded, fields

FileSource = bytes | str | os.PathLike[str]
"""A file's content, or its path."""


def instance_body(source: Fields | FileSource, road_map: FileSource | None) -> bytes | Fields | FileParts:
    """The instance as it is or, with a map, the two as an upload."""
    if isinstance(source, str | os.PathLike):
        source = _content(Path(source))
    body = source if isinstance(source, bytes) else fields(source)
    if road_map is None:
        return body
    from railbase.formats.reading import load_road_map  # zips a Shapefile's loose files

    return FileParts({"file": body if isinstance(body, bytes) else encoded(body), "road_map": load_road_map(road_map)})


def _content(path: Path) -> bytes:
    if not path.is_dir():
        return path.read_bytes()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file in sorted(path.iterdir()):
            if file.suffix.lower() in (".csv", ".tsv", ".txt"):
                # Without a date, so that the same files under the same idempotency key are the same request.
                archive.writestr(zipfile.ZipInfo(file.name), file.read_bytes(), zipfile.ZIP_DEFLATED)
    return packed.getvalue()
