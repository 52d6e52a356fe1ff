import json

from railbase.formats.reading import read_files
from railbase.formats.writing import csv_files, write_instance
from railbase.instance import parse_instance
from tests.instance.documents import faults_of, tiny


def test_files_are_one_instance_file_of_any_name_or_a_csv_file_for_each_table():
    instance = parse_instance(tiny())
    for files in (
        {"plan.txt": json.dumps(tiny()).encode()},
        {"": write_instance(instance, "xlsx")},
        csv_files(instance),
    ):
        assert read_files(files) == instance


def test_a_file_among_csv_files_that_is_none_is_named():
    files = csv_files(parse_instance(tiny())) | {"roads.geojson": b"{}"}
    assert '"roads.geojson"' in faults_of(read_files, files)[0].message
