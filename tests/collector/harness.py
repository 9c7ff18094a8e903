"""Surveys to serve, participants who speak HTTP by hand, and collectors in real processes."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from functools import partial

import httpx2

from vldp_core import collector
from vldp_core.collector.folder import Folder
from vldp_core.network.invitations import Invitation
from vldp_core.planning import plan_questionnaire
from vldp_core.protocols import ClientSession, Entropy
from vldp_core.protocols.paper.prover import PaperProver
from vldp_core.protocols.wire import HEADER_SIZE, TAG_SIZE, Transcript

VLDP = [sys.executable, "-m", "vldp_core.cli"]
PATIENCE = 120


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def in_waves(count=4, each=None, protocol="compact", **more):
    """Two items, both asked, in waves of 100 seconds from the time 1,000."""
    waves = {"starts": "1970-01-01T00:16:40Z", "every": "100s", "count": count}
    questions = [{"name": name, "choices": ["no", "yes"]} for name in ("dark", "sync")]
    options = {"epsilon": 2, "ask": "all", "protocol": protocol, "tolerance": 0.5} | more
    return plan_questionnaire(questions, waves=waves | {"each": each or count}, **options)


def small_questionnaire(ask=2, protocol="compact", text="Which?"):
    """Four items, of two sizes."""
    questions = [
        {"name": "one", "text": text, "choices": ["a", "b", "c"]},
        {"name": "many", "text": "Any?", "choices": ["x", "y", "z"], "multiple": True},
    ]
    return plan_questionnaire(questions, epsilon=ask, ask=ask, protocol=protocol, mechanism="krr")


def code_of(response):
    return response.status_code, response.json()["code"]


def assert_no_receipt(participant, http):
    response = participant.post(http)
    assert (response.status_code, response.headers["Retry-After"]) == (503, "1")
    assert "database" in response.json()["error"]


def rest_of(connection):
    """Read until the server hangs up."""
    data = b""
    with connection, suppress(ConnectionError):
        while chunk := connection.recv(2**16):
            data += chunk
    return data


def open_http(url):
    return httpx2.Client(base_url=url, timeout=PATIENCE, trust_env=False, verify=False)


@contextmanager
def reserved_port():
    """Keep a port from other tests while a server stops and starts on it."""
    with socket.socket() as holder:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        port = holder.getsockname()[1]
        if sys.platform != "linux":  # Only Linux lets a server bind beside the holder.
            holder.close()
        yield port


class Site:
    """A survey's folder and its database."""

    def __init__(self, path, survey=None, db=None):
        """Without a `survey`, the folder is there already."""
        if survey:
            collector.init(path, survey)
        self.folder = Folder.open(path)
        self.path, self.survey, self.db = path, survey or self.folder.questionnaire, db
        self.operator = bearer(self.folder.operator_token())

    def invite(self, expires=0):
        invitation = Invitation.parse(next(collector.invite(self.path)))
        key, participant = self.folder.signing_key, invitation.participant
        return Invitation.issue(
            key, self.survey.digest, participant, expires, format=invitation.format
        ).token

    def participant(self, value=0, token=None, prover=None, item=0):
        survey = self.folder.questionnaire.item(item)
        return Participant(survey, token or self.invite(), value, prover, item)

    def asked(self, token, wave=0):
        """Return a participant for each of an invitation's items."""
        items = self.folder.questionnaire.asked(Invitation.parse(token).participant, wave)
        return [self.participant(token=token, item=item) for item in items]

    def counts(self):
        """Return the accepted, refused and unanswered counts."""
        return tuple(collector.results(self.path, db=self.db).counts().values())


class Participant:
    """Keeps no ledger, so a test can make it misbehave."""

    def __init__(self, survey, token, value, prover=None, item=0):
        self.engine, self.token, self.item = survey.engine, token, item
        self.invitation = Invitation.parse(token)
        self.name = self.invitation.participant
        make = partial(prover, self.engine) if prover else self.engine.prover
        self.session = ClientSession(make(value, self.name, Entropy()))
        self.frames = [self.session.start()]

    def post(self, http, frames=None):
        """Send the latest message, or the last of `frames`."""
        sent = (frames or self.frames)[::2]
        route = f"/v1{f'/items/{self.item}' if self.item else ''}/messages/{len(sent) - 1}"
        return http.post(route, content=b"".join(sent), headers=bearer(self.token))

    def take(self, response):
        assert response.status_code == 200, response.text
        if message := self.session.receive(response.content):
            self.frames += [response.content, message]

    def prepare(self, http):
        """Go as far as having the last message in hand."""
        while len(self.frames) < len(self.engine.sizes) - 1:
            self.take(self.post(http))
        return self

    def finish(self, http):
        response = self.prepare(http).post(http)
        self.take(response)
        return response

    def forged(self, edit=lambda body: body[:-1] + bytes([body[-1] ^ 1])):
        """Return the frames with the last one's body changed, under a tag that fits."""
        transcript = Transcript(self.engine.context(self.name))
        bodies = [frame[HEADER_SIZE:-TAG_SIZE] for frame in self.frames]
        bodies[-1] = edit(bodies[-1])
        kinds = (layout.kind for layout in self.engine.layouts)
        return list(map(transcript.wrap, kinds, bodies))


class Spoiler(PaperProver):
    """Passes every proof of the paper's protocol, with slots that nobody can open."""

    def blind(self, offer, contents):
        handles, blindings = super().blind(offer, contents)
        return [self.group.add(handle, self.group.generator) for handle in handles], blindings


class Server:
    """`vldp serve` in a process of its own, always on the same port."""

    def __init__(self, site, port, log, options):
        database = ["--db", site.db] if site.db else []
        self._command = [*VLDP, "serve", site.path, "--port", port, *database, *options]
        self.port, self.log, self.url = port, log, f"http://127.0.0.1:{port}"
        self.start()

    def start(self):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(list(map(str, self._command)), stdout=log, stderr=log)

    def wait(self):
        """Return once the port is listening."""
        wait_until(lambda: "serving on" in self.log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log.read_text()
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def connect(self, opening):
        connection = socket.create_connection(("127.0.0.1", self.port), PATIENCE)
        connection.sendall(opening)
        return connection
