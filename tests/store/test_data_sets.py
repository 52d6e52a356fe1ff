import json

import pytest

from railbase_migrations import revisions
from tests.store.data_set import FOLDER, assert_holds, restore


def test_the_newest_schema_has_a_data_set():
    assert (FOLDER / f"{revisions()[-1]}.json").exists(), "run `python -m tests.store.data_set`"


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.json")), ids=lambda path: path.stem)
def test_stored_data_is_migrated_and_reads_back_whole(deployment, path):
    stored = json.loads(path.read_text(encoding="utf-8"))
    with deployment.database() as database:
        restore(database, path.stem, stored["rows"])

    deployment.api()

    api = deployment.client(stored["key"])
    for route, reply in stored["replies"].items():
        assert_holds(api.ok("GET", route), reply, route)
    assert api.post("/solve", **stored["retried"]).text == stored["rows"]["replies"][0]["body"]

    (queued,) = api.ok("GET", "/jobs?status=queued")["items"]
    deployment.start("worker")
    assert api.wait(queued["id"])["status"] == "succeeded"
