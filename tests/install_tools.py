"""Installs the programs that the tests need and the machine lacks, from Debian or conda-forge. It names the rest."""

import os
import shutil
import subprocess
import sys

from tests.harness.programs import CONDA_PREFIX, PROGRAMS


def missing():
    return [program for program in PROGRAMS if program.find() is None]


def from_debian():
    if (packages := [program.debian for program in missing()]) and shutil.which("apt-get"):
        as_root = [] if os.geteuid() == 0 else ["sudo", "--non-interactive"]
        apt = [*as_root, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        print("Installing from Debian:", ", ".join(packages), flush=True)
        if run(*apt, "update"):
            run(*apt, "install", "--no-install-recommends", *packages)


def from_conda_forge():
    for package in [program.conda for program in missing() if program.conda and shutil.which("micromamba")]:
        print("Installing from conda-forge:", package, flush=True)
        action = "install" if (CONDA_PREFIX / "conda-meta").exists() else "create"
        run(
            "micromamba", action, "--yes", "--prefix", CONDA_PREFIX, "--override-channels", "-c", "conda-forge", package
        )


def run(*command):
    return shutil.which(command[0]) and subprocess.run(command, stdout=subprocess.DEVNULL).returncode == 0


if __name__ == "__main__":
    # conda-forge needs no root. But root's servers run as `nobody`, who may be unable to reach this folder.
    for install in (from_debian, from_conda_forge) if os.geteuid() == 0 else (from_conda_forge, from_debian):
        install()
    if names := [program.names[0] for program in missing()]:
        print(f"Could not install {', '.join(names)}. Install them to run the tests that use them.", file=sys.stderr)
