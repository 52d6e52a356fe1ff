"""Inputs with known answers, read in place from the folder `shared` beside the checkout."""

import json
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared_path(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        pytest.skip(f"needs shared/{'/'.join(parts)} beside the checkout")
    return path


def shared_case(name):
    return json.loads(shared_path("cases", f"{name}.json").read_text())
