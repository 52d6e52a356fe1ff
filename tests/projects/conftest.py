from tests.harness.desk import desk, desk_services

__all__ = ["desk", "desk_services"]
