"""The Celery worker and its solver child process."""
