from railbase_service.jobs.repository import LATEST, find_job  # noqa: F401
