from benchmarks.maps import measure, write_case


def test_a_generated_map_is_read_into_at_least_as_many_roads(tmp_path):
    roads, _seconds, _cpu, _peak = measure(*write_case(tmp_path, 200, "gpkg"))
    assert roads > 200
