import json

import pytest

from railbase.parsing import read_json
from tests.instance.documents import faults_of

DOCUMENT = {"id": "基地 1, 北", "demand": [1, 2.5]}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_reads_every_unicode_encoding(encoding):
    assert read_json(json.dumps(DOCUMENT, ensure_ascii=False).encode(encoding)) == DOCUMENT


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (b" \n", "empty"),
        (b'{"a": 1,\n "b": }', "line 2, column 7"),
        (b'{"a": "unfinished', "line 1, column 7"),
        ('{\n"a": "隧道"}'.encode("gb18030"), "Line 2 is not UTF-8"),
    ],
)
def test_says_where_the_text_is_not_json(body, words):
    [fault] = faults_of(read_json, body)
    assert fault.code == "invalid_json"
    assert words in fault.message


@pytest.mark.parametrize("depth", [6, 100_000])
def test_nesting_limit(depth):
    assert read_json(b"[" * 5 + b"]" * 5, max_depth=5) == [[[[[]]]]]
    [fault] = faults_of(read_json, b"[" * depth + b"]" * depth, max_depth=5)
    assert fault.code == "limit_exceeded"
    assert "5 levels" in fault.message
