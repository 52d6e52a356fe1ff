"""Celery tasks. Every module here is imported by name, and declares its tasks with `shared_task`."""
