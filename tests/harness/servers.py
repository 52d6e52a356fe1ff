"""Private servers on loopback: Postgres, PgBouncer and Redis."""

import os
import pwd
import secrets
import shutil
import signal
import subprocess
import tempfile
from contextlib import suppress
from itertools import count
from pathlib import Path

import psycopg
import redis

from tests.harness.processes import Process, eventually, free_port
from tests.harness.programs import OPENSSL, PGBOUNCER, POSTGRES, REDIS


def _unprivileged(folder):
    """Popen's arguments for a server that refuses to run as root. It is given the folder and the files in it."""
    if os.geteuid() != 0:
        return {}
    nobody = pwd.getpwnam("nobody")
    for path in (folder, *folder.iterdir()):
        os.chown(path, nobody.pw_uid, nobody.pw_gid)
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


def _accepts(url):
    with suppress(psycopg.OperationalError), psycopg.connect(url, connect_timeout=2):
        return True


class _Server:
    """Keeps its port and password over a restart."""

    def __init__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="railbase-test-"))
        self.port, self.password = free_port(), secrets.token_hex(12)
        self.process = None

    def __enter__(self):
        try:
            self.start()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        if self.process:
            self.process.signal(signal.SIGCONT, family=True)
            self.stop()
        shutil.rmtree(self.folder)

    def _launch(self, command, **popen):
        self.process = Process(command, self.folder / "log", cwd=self.folder, **popen)

        def up():
            assert self.process.popen.poll() is None, self.process.output()
            return self._answers()

        eventually(up)


class Postgres(_Server):
    def __init__(self):
        self.programs = POSTGRES.require().resolve().parent
        super().__init__()
        self._user, self._numbers = {}, count()

    def start(self):
        data = self.folder / "data"
        if not data.exists():
            self._initialise(data)
        options = {"listen_addresses": "127.0.0.1", "port": self.port, "unix_socket_directories": self.folder}
        flags = [f"--{name}={value}" for name, value in options.items()]
        self._launch([self.programs / "postgres", "-D", data, *flags], **self._user)

    def stop(self, number=signal.SIGINT):
        """SIGINT is Postgres's fast shutdown; SIGQUIT leaves it to recover as from a crash."""
        self.process.signal(number)
        self.process.popen.wait()

    def url(self, database="postgres"):
        return f"postgresql://railbase:{self.password}@127.0.0.1:{self.port}/{database}"

    def new_database(self, encoding="UTF8"):
        name = f"test_{next(self._numbers)}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
        return self.url(name)

    def _initialise(self, data):
        (self.folder / "password").write_text(self.password)
        self._user = _unprivileged(self.folder)
        flags = ["-U", "railbase", "--pwfile=password", "-A", "password", "-E", "UTF8", "--locale=C", "--no-sync"]
        command = [self.programs / "initdb", "-D", data, *flags]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, **self._user)
        assert done.returncode == 0, done.stderr

    def _answers(self):
        return _accepts(self.url())


class PgBouncer(_Server):
    """In transaction mode, with few server connections, so that its clients keep changing places on them."""

    def __init__(self, postgres):
        self.program, self.postgres = PGBOUNCER.require(), postgres
        super().__init__()

    def start(self):
        (self.folder / "users").write_text(f'"railbase" "{self.postgres.password}"\n')
        (self.folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={self.postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            "auth_type = plain\nauth_file = users\n"
            "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1\n"
        )
        self._launch([self.program, "pgbouncer.ini"], **_unprivileged(self.folder))

    def stop(self):
        self.process.kill()

    def pooled(self, url):
        """The address of one of its Postgres's databases through it."""
        return url.replace(f":{self.postgres.port}/", f":{self.port}/")

    def _answers(self):
        return _accepts(self.pooled(self.postgres.url()))


class Redis(_Server):
    """Saves nothing, so it comes back empty."""

    def __init__(self):
        self.program = REDIS.require()
        super().__init__()
        self._numbers = count()

    def start(self, *more):
        flags = ["--bind", "127.0.0.1", "--port", self.port, "--requirepass", self.password, "--databases", 1024]
        self._launch([self.program, *flags, "--unixsocket", "redis.sock", "--save", "", "--appendonly", "no", *more])

    def stop(self):
        self.process.kill()

    def url(self, database=0):
        return f"redis://:{self.password}@127.0.0.1:{self.port}/{database}"

    def new_database(self):
        return self.url(next(self._numbers))

    def _answers(self):
        with suppress(redis.RedisError), redis.Redis.from_url(self.url(), socket_timeout=2) as client:
            return client.ping()


class TlsRedis(Redis):
    """Speaks TLS on `tls_port`, as `localhost`, with a `certificate` that it has signed itself."""

    def start(self):
        self.certificate, self.tls_port = self.folder / "certificate.pem", free_port()
        request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=localhost -addext subjectAltName=DNS:localhost"
        command = [OPENSSL.require(), *request.split(), "-keyout", "key.pem", "-out", self.certificate]
        subprocess.run(command, cwd=self.folder, check=True, capture_output=True)
        files = ["--tls-cert-file", self.certificate, "--tls-key-file", "key.pem"]
        super().start("--tls-port", self.tls_port, *files, "--tls-auth-clients", "no")
