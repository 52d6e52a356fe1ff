"""Starting, watching and ending processes."""

import json
import socket
import subprocess
import time
from contextlib import suppress

import psutil

PATIENCE = 120  # seconds; generous, because the first solve of an install compiles and CI machines are busy


def eventually(condition, timeout=PATIENCE, what=None, every=0.05):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited {timeout} s for {what or condition.__qualname__}"
        time.sleep(every)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Process:
    """A command whose output goes to a file."""

    def __init__(self, command, log_path, **popen):
        self.log_path = log_path
        with log_path.open("ab") as log:
            self.popen = subprocess.Popen(
                list(map(str, command)), stdin=subprocess.DEVNULL, stdout=log, stderr=log, **popen
            )
        self._root = psutil.Process(self.popen.pid)
        self._seen = {self._root}

    def family(self):
        """The process and its descendants that still run, those that have lost their parent included."""
        with suppress(psutil.NoSuchProcess):
            self._seen.update(self._root.children(recursive=True))
        return sorted(filter(running, self._seen), key=lambda member: member.pid)

    def members(self, word):
        """Those of the family with this word on their command line, such as `worker` or `railbase_worker.solver`."""
        found = []
        for member in self.family():
            with suppress(psutil.Error):
                found += [member] if word in member.cmdline() else []
        return found

    def signal(self, number, *, family=False):
        everyone = self.family()
        for member in everyone if family else [self._root]:
            with suppress(psutil.NoSuchProcess):
                member.send_signal(number)

    def stop(self):
        """SIGTERM, and the exit code."""
        self.family()
        self.popen.terminate()
        return self.popen.wait(PATIENCE)

    def kill(self):
        """SIGKILL to the whole family."""
        self.signal(9, family=True)
        self.popen.wait()

    def output(self):
        return self.log_path.read_text(errors="replace")

    def log(self):
        """The JSON lines written so far."""
        return [json.loads(line) for line in self.output().split("\n")[:-1] if line.startswith("{")]
