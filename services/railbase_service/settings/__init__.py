"""The service's settings, and the addresses that they hold."""

from railbase_service.settings.hosts import is_loopback
from railbase_service.settings.variables import Settings, available_cores, load_settings

__all__ = ["Settings", "available_cores", "is_loopback", "load_settings"]
