"""What the routes of one API process share."""

from typing import Annotated

from fastapi import Depends, Request

from railbase_api.heavy.cache import ReplyCache
from railbase_api.heavy.pool import ProcessPool
from railbase_api.rate import RateLimit
from railbase_api.watcher import JobWatcher
from railbase_service.connection import open_database
from railbase_service.settings import Settings
from railbase_worker.broker import Broker


class Parts:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.broker = Broker(settings)
        self.database = open_database(settings, self.broker.send)
        self.watcher = JobWatcher(self.database)
        self.rate = RateLimit(settings.requests_per_minute)
        self.pool = ProcessPool(settings.max_heavy_requests)
        self.cache = ReplyCache(settings.result_cache_mb * 2**20)

    def close(self) -> None:
        self.pool.close()
        self.database.close()


async def _parts(request: Request) -> Parts:
    return request.app.state.parts


Service = Annotated[Parts, Depends(_parts)]
