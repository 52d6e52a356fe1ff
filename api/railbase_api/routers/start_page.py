"""The workbench's router, under its former name."""

from railbase_api.routers.workbench import public_router

__all__ = ["public_router"]
