from railbase_service.jobs.service import cancel, delete, end, requeue  # noqa: F401
