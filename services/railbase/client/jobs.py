"""Jobs whose kind is known, so that a type checker knows their result."""

from railbase.analysis.results import Evaluation, Study
from railbase.client.documents.jobs import Job
from railbase.result import Result


class SolveJob(Job):
    result: Result | None


class EvaluationJob(Job):
    result: Evaluation | None


class StudyJob(Job):
    result: Study | None
