import dataclasses

import pytest

from railbase.planning.tuning import TUNING


@pytest.fixture
def tuned():
    """Sets values of the tuning for one test."""
    usual = dataclasses.replace(TUNING)
    yield vars(TUNING).update
    vars(TUNING).update(vars(usual))
