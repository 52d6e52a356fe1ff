"""A child process of the API: reads pickled calls from standard input, and writes each outcome to standard output."""

import os
import pickle
import queue
import sys
import threading
import traceback
from collections.abc import Callable
from typing import NamedTuple

from railbase.errors import InvalidInput
from railbase.i18n import Language, speaking


class HeavyCall(NamedTuple):
    function: Callable[..., object]
    arguments: tuple[object, ...]
    language: Language


def _outcome(call: HeavyCall) -> object:
    """The function's value, or the exception for the API to raise."""
    try:
        with speaking(call.language):
            return call.function(*call.arguments)
    except InvalidInput as error:
        return error
    except Exception:
        return RuntimeError(traceback.format_exc())


def _listen(calls: queue.SimpleQueue[HeavyCall]) -> None:
    try:
        while True:
            calls.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)  # the API is gone, however it ended


def main() -> None:
    """Answer calls, one at a time, until standard input closes."""
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not land among the outcomes
    calls: queue.SimpleQueue[HeavyCall] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls,), daemon=True).start()
    while True:
        pickle.dump(_outcome(calls.get()), output)
        output.flush()
