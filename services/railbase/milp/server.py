"""The MILP process: reads pickled requests from its parent, writes pickled replies, and ends when the parent does."""

import os
import pickle
import queue
import sys
import threading

from railbase.milp.messages import Reply, Request
from railbase.milp.mpsolver import solve_here


def main() -> None:
    """Answer requests until the parent ends."""
    # The solvers print to standard output, so the replies get a descriptor of their own.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        try:
            reply: Reply | Exception = solve_here(requests.get())
        except (MemoryError, RuntimeError) as error:
            reply = error
        pickle.dump(reply, replies)
        replies.flush()


def _listen(requests: queue.SimpleQueue[Request]) -> None:
    """Reading goes on during a solve, because the end of input is the only sign of a parent that was killed."""
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    main()
