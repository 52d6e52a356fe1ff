"""The programs that tests run, where to find them, and which packages hold them."""

import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

CONDA_PREFIX = Path(sys.prefix) / "servers"


@dataclass(frozen=True)
class Program:
    names: tuple[str, ...]
    debian: str
    conda: str | None = None

    def find(self):
        """Its path, or None."""
        postgres = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
        folders = os.pathsep.join(map(str, [os.environ.get("PATH", ""), *postgres, "/usr/sbin", CONDA_PREFIX / "bin"]))
        return next((Path(path) for name in self.names if (path := shutil.which(name, path=folders))), None)

    def require(self):
        """Its path. Without it the test is skipped, or fails where CI is set."""
        if (path := self.find()) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {self.names[0]}: `make test` installs it")
        return path


POSTGRES = Program(("initdb",), "postgresql", "postgresql")
REDIS = Program(("redis-server",), "redis-server", "redis-server")
PGBOUNCER = Program(("pgbouncer",), "pgbouncer")
OPENSSL = Program(("openssl",), "openssl", "openssl")
CHROMIUM = Program(("chromium", "chromium-browser", "google-chrome"), "chromium")
LIBREOFFICE = Program(("soffice", "libreoffice"), "libreoffice-calc")
CURL = Program(("curl",), "curl")

PROGRAMS = (POSTGRES, REDIS, PGBOUNCER, OPENSSL, CHROMIUM, LIBREOFFICE, CURL)
