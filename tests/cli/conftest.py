import json
import shlex

import pytest
from click.testing import CliRunner

from railbase_cli.main import main
from tests.reports.cases import valley


@pytest.fixture
def mode():
    return "embedded"


@pytest.fixture
def run(tmp_path, monkeypatch):
    """`run("solve valley.json")`, in a folder that holds that file. The exit status must be `status`."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("RAILBASE_API_KEY", raising=False)
    (tmp_path / "valley.json").write_text(json.dumps(valley()))

    def invoke(line, status=0, **options):
        outcome = CliRunner().invoke(main, shlex.split(line), catch_exceptions=False, **options)
        assert outcome.exit_code == status, outcome.output
        return outcome

    return invoke


@pytest.fixture(params=["here", "on a service"])
def where(request):
    return "" if request.param == "here" else f"--url {request.getfixturevalue('service').url}"
