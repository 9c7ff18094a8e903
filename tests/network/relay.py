"""A collector for the client to talk to, whose replies a test can drop or rewrite."""

import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Seen(NamedTuple):
    path: str
    authorization: str | None
    body: bytes


def http_reply(status, body=b"", *headers):
    lines = [f"HTTP/1.1 {status} ", f"Content-Length: {len(body)}", *headers, "", ""]
    return "\r\n".join(lines).encode() + body


class Relay(ThreadingHTTPServer):
    """Passes requests to the test client `http`, and keeps them in `seen`.

    `meddle(request, honest)` gives the raw reply, or pieces of one. `honest()` asks the collector.
    """

    def __init__(self, http):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.http, self.seen = http, []
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.mend()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def mend(self):
        self.meddle = lambda _, honest: honest()

    def at(self, ending, reply):
        """Answer the route with this ending by `reply(honest)`."""
        self.meddle = lambda seen, honest: reply(honest) if seen.path.endswith(ending) else honest()

    def bodies(self, step):
        return [seen.body for seen in self.seen if seen.path == f"/v1/messages/{step}"]

    @property
    def heard_of_nobody(self):
        return all(seen == ("/v1/survey", None, b"") for seen in self.seen)

    def close(self):
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def answer(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        seen = Seen(self.path, self.headers.get("Authorization"), body)
        self.server.seen.append(seen)

        def honest():
            headers = {"Authorization": seen.authorization or ""}
            reply = self.server.http.request(self.command, self.path, content=body, headers=headers)
            return http_reply(reply.status_code, reply.content, "Connection: close")

        reply = self.server.meddle(seen, honest)
        with suppress(OSError):
            for piece in [reply] if isinstance(reply, bytes) else reply:
                self.wfile.write(piece)

    do_GET = do_POST = do_CONNECT = answer
