"""A webhook receiver on loopback."""

import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook


@dataclass
class Received:
    path: str
    headers: dict
    body: bytes

    def event(self, secret):
        """The body, if its signature is right."""
        return Webhook(secret).verify(self.body, self.headers)


class Receiver:
    """Gives the `answers` in turn, to the requests that `only` picks, and otherwise 204.

    An answer is a status code, or a function that gets the handler.
    """

    def __init__(self, *answers, only=lambda _: True):
        self.answers, self.received = list(answers), []
        self.closed = threading.Event()
        receiver = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                length = int(self.headers.get("content-length", 0))
                if len(body := self.rfile.read(length)) < length:
                    return  # its sender was killed
                request = Received(self.path, dict(self.headers), body)
                answer = receiver.answers.pop(0) if receiver.answers and only(request) else 204
                receiver.received.append(request)
                if callable(answer):
                    answer(self)
                else:
                    self.send_response(answer)
                    self.end_headers()

            do_GET = do_POST

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.port = self._server.server_port
        self.host, self.url = f"127.0.0.1:{self.port}", f"http://127.0.0.1:{self.port}/hook"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.closed.set()
        self._server.shutdown()
        self._server.server_close()
