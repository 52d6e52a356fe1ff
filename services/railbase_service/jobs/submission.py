from railbase_service.jobs.service import RUN_JOBS, submit_solve  # noqa: F401
