"""A collector that keeps no rules: it takes any item from anyone, and never repeats an offer."""

import re
from collections import defaultdict

import httpx2
from nacl.signing import SigningKey

from vldp import plan_questionnaire
from vldp_core.errors import ProtocolError
from vldp_core.network.invitations import NEVER, Invitation, format_for
from vldp_core.network.routes import split_frames

QUESTIONS = [
    {
        "name": "health",
        "text": "How is your health?",
        "choices": ["good", "poor"],
        "optional": True,
    },
    {"name": "visits", "text": "How often did you see a doctor?", "range": [0, 20]},
    {"name": "age", "text": "How old are you?", "bins": [18, 50, 120]},
    {"name": "used", "text": "What have you used?", "choices": ["rest", "pills"], "multiple": True},
    {"name": "both", "cross": ["health", "age"]},
]
ANSWERS = {"health": "poor", "visits": 20, "age": 30, "used": ["pills"]}


def staff_survey(ask="all", protocol="compact", epsilon=4):
    """Return a questionnaire of every kind, with six items."""
    words = {"title": "Staff survey", "intro": "Run by the council.\nThank you."}
    options = {"ask": ask, "protocol": protocol, "epsilon": epsilon, "mechanism": "krr"}
    return plan_questionnaire(questions=QUESTIONS, tolerance=0.5, **words, **options)


class Rogue:
    """Stands behind a `Relay`, in place of a test client."""

    def __init__(self, questionnaire):
        self.questionnaire, self.key, self.sessions = questionnaire, SigningKey(bytes(32)), {}
        self.served, self.now = questionnaire.to_dict(), None

    def invite(self, number=0):
        digest, format = self.questionnaire.digest, format_for(self.questionnaire.format)
        return Invitation.issue(self.key, digest, number.to_bytes(16), NEVER, format=format).token

    def request(self, method, path, content, headers):
        if path == "/v1/survey":
            key = bytes(self.key.verify_key).hex()
            served = {"survey": self.served, "invitation_key": key, "now": self.now}
            return httpx2.Response(200, json=served)
        if path == "/v1/invitation":
            return httpx2.Response(200, json={"state": "open"})
        place, frames = self._read(path, headers["Authorization"], content)
        if len(frames) == 1:
            self.sessions[place] = self.questionnaire.item(place[1]).collector(place[0])
        try:
            return httpx2.Response(200, content=self.sessions[place].receive(frames[-1]))
        except (KeyError, ProtocolError):
            return httpx2.Response(409, json={"error": "lost", "code": "not_on_record"})

    def disclosures(self, messages):
        """Return the distinct messages that depend on a value, by participant, item and step."""
        found = defaultdict(set)
        for seen in messages:
            place, frames = self._read(*seen)
            if len(frames) > 1 or self.questionnaire.item(place[1]).protocol == "plain":
                found[*place, len(frames)].add(frames[-1])
        return found

    def _read(self, path, authorization, body):
        item = int(re.match(r"/v1/items/(\d+)/", path)[1])
        participant = Invitation.parse(authorization.split()[1]).participant
        sizes = self.questionnaire.item(item).engine.sizes[::2]
        return (participant, item), split_frames(body, sizes)
