"""A collector for the client to talk to, whose replies a test can drop or rewrite."""

import json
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


def json_reply(status, *headers, **fields):
    return http_reply(status, json.dumps(fields).encode(), *headers)


class Relay(ThreadingHTTPServer):
    """Passes requests to the test client `http`, and keeps them in `seen`.

    `meddle(request, honest)` gives the raw reply, or pieces of one. `honest()` asks the collector.
    Set `is_first_version` for a collector that has no error codes and no route for invitations.
    """

    is_first_version = False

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

    def bodies(self, step, item=None):
        route = "/v1" if item is None else f"/v1/items/{item}"
        return [seen.body for seen in self.seen if seen.path == f"{route}/messages/{step}"]

    @property
    def messages(self):
        return [seen for seen in self.seen if seen.body]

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
            if self.server.is_first_version and self.path == "/v1/invitation":
                return json_reply(404, error="Not Found")
            headers = {"Authorization": seen.authorization or ""}
            reply = self.server.http.request(self.command, self.path, content=body, headers=headers)
            if self.server.is_first_version and reply.status_code != 200:
                return json_reply(reply.status_code, error=reply.json()["error"])
            return http_reply(reply.status_code, reply.content, "Connection: close")

        reply = self.server.meddle(seen, honest)
        with suppress(OSError):
            for piece in [reply] if isinstance(reply, bytes) else reply:
                self.wfile.write(piece)

    do_GET = do_POST = do_CONNECT = answer
