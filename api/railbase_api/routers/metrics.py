"""The queue, the workers and ended jobs, for Prometheus."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import get_args

from fastapi import APIRouter
from fastapi.responses import PlainTextResponse
from prometheus_client import CollectorRegistry, Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from railbase.client.documents.jobs import UNFINISHED, Kind, Status
from railbase_api.calls import Call
from railbase_service.jobs.statistics import DURATION_BUCKETS, Load, current_load, totals
from railbase_service.jobs.tables import JobTotalRow

router = APIRouter(tags=["Operations"])


class _ServiceMetrics(Collector):
    """Read from the database, so that every API process reports the same, and for all workers."""

    def __init__(self, load: Load, ended: Sequence[JobTotalRow]) -> None:
        self._load, self._ended = load, ended

    def collect(self) -> Iterator[Metric]:
        load = self._load
        yield GaugeMetricFamily("railbase_queue_depth", "Jobs waiting for a worker.", load.ready)
        yield GaugeMetricFamily("railbase_queue_age_seconds", "The longest wait among them.", load.oldest_ready_seconds)
        yield GaugeMetricFamily("railbase_jobs_running", "Jobs that a worker holds.", load.running)
        yield GaugeMetricFamily("railbase_workers_live", "Worker processes heard from within a lease.", load.workers)
        yield GaugeMetricFamily("railbase_worker_slots", "Jobs that the live workers can run at once.", load.slots)
        yield self._outcomes()
        yield self._durations()

    def _outcomes(self) -> Metric:
        counts: Counter[tuple[str, str]] = Counter()
        for row in self._ended:
            counts[row.kind, row.status] += row.jobs
        family = CounterMetricFamily("railbase_jobs", "Jobs that have ended.", labels=["kind", "status"])
        for kind in get_args(Kind):
            for status in get_args(Status):
                if status not in UNFINISHED:
                    family.add_metric([kind, status], counts[kind, status])
        return family

    def _durations(self) -> Metric:
        succeeded = defaultdict(list)
        for row in self._ended:
            if row.status == "succeeded":
                succeeded[row.kind].append(row)
        family = HistogramMetricFamily("railbase_solve_seconds", "From start to success.", labels=["kind"])
        for kind in get_args(Kind):
            rows = succeeded[kind]
            buckets = [
                (floatToGoString(top), sum(row.jobs for row in rows if row.up_to_seconds <= top))
                for top in DURATION_BUCKETS
            ]
            family.add_metric([kind], buckets, sum(row.seconds for row in rows))
        return family


@router.get("/metrics", response_class=PlainTextResponse)
def metrics(call: Call) -> PlainTextResponse:
    """Prometheus metrics of the whole service. They name no workspace."""
    registry = CollectorRegistry()
    with call.read() as session:
        registry.register(_ServiceMetrics(current_load(session), totals(session)))
    return PlainTextResponse(generate_latest(registry), media_type="text/plain; version=0.0.4")
