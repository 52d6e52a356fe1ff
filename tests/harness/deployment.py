"""One installation of the service: a database, a broker, and the `railbase` commands run against them."""

import os
import subprocess
import sys
from pathlib import Path

from railbase_migrations import upgrade
from railbase_service.connection import open_database
from railbase_service.keys.repository import create_key
from railbase_service.settings import Settings
from tests.harness.client import Api
from tests.harness.processes import PATIENCE, Process, eventually

MODES = ("embedded", "postgres")
RAILBASE = Path(sys.executable).with_name("railbase")


class Deployment:
    """On SQLite in `folder`, or on new databases in the given servers.

    Settings are keyword arguments in lower case, for all its commands or for one: `lease_seconds=3`.
    """

    def __init__(self, folder, postgres=None, redis=None, **settings):
        self.folder, self.postgres, self.redis = Path(folder), postgres, redis
        self.settings = {"data_dir": self.folder / "data", "workers": 1, "port": 0, **settings}
        if postgres:
            self.settings |= {"database_url": postgres.new_database(), "broker_url": redis.new_database()}
        self.url = None
        self.processes = []
        self._clients = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for client in self._clients:
            client.close()
        for process in self.processes:
            process.kill()

    def environment(self, **settings):
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAILBASE_")}
        chosen = {name: value for name, value in (self.settings | settings).items() if value is not None}
        return inherited | {f"RAILBASE_{name.upper()}": str(value) for name, value in chosen.items()}

    def run(self, *arguments, check=True, **settings):
        """Run a `railbase` command to its end."""
        command, env = [RAILBASE, *map(str, arguments)], self.environment(**settings)
        done = subprocess.run(command, env=env, cwd=self.folder, capture_output=True, text=True, timeout=PATIENCE)
        assert not check or done.returncode == 0, done.stderr
        return done

    def start(self, *arguments, program=RAILBASE, **settings):
        """Start a `railbase` command, such as `worker` or `scheduler`."""
        log_path = self.folder / f"{len(self.processes)}-{arguments[0]}.log"
        process = Process([program, *arguments], log_path, env=self.environment(**settings), cwd=self.folder)
        self.processes.append(process)
        return process

    def serve(self, *arguments, **settings):
        """Start `railbase serve` and wait until it listens. A later one takes the same address."""
        return self.listening(self.start("serve", *arguments, **settings))

    def api(self, *arguments, **settings):
        """Migrate, then start `railbase api` without a worker."""
        self.migrate()
        return self.listening(self.start("api", *arguments, **settings))

    def listening(self, process):
        def url():
            assert process.popen.poll() is None, process.output()
            return next((line["url"] for line in process.log() if "url" in line), None)

        self.url = eventually(url)
        self.settings["port"] = int(self.url.rpartition(":")[2])
        return process

    def client(self, key=None):
        self._clients.append(Api(self.url, key))
        return self._clients[-1]

    def database(self):
        """The store, for a `with` block."""
        return open_database(Settings(**{name: self.settings.get(name) for name in ("database_url", "data_dir")}))

    def migrate(self):
        with self.database() as database:
            upgrade(database.engine)

    def key(self, workspace="default", read_only=False):
        """A new API key. From then on the deployment needs one."""
        self.migrate()
        with self.database() as database, database.write() as session:
            return create_key(session, workspace, None, read_only)[1]

    def log(self):
        return [line for process in self.processes for line in process.log()]
