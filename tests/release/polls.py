"""A survey and its respondents, driven through the command line of either version."""

import json
import sqlite3
import tomllib
from contextlib import closing

from tests.collector.harness import bearer
from tests.collector.relay import json_reply

THREE_COLOURS = 'categories = ["red", "green", "blue"]\n'
QUESTIONNAIRE = """
title = "Every kind"
epsilon = 4.5
ask = "all"
questions = [
  {name = "colour", text = "Which?", choices = ["red", "green"], optional = true},
  {name = "visits", text = "How often?", range = [0, 20]},
  {name = "age", text = "How old?", bins = [18, 50, 120]},
  {name = "pets", text = "Any?", choices = ["cat", "dog"], multiple = true},
  {name = "both", cross = ["colour", "age"]},
]
"""


class Poll:
    def __init__(self, path, db=None):
        self.path, self.db = path, db
        self.where = [path, "--db", db] if db else [path]

    def init(self, version, *options, settings=THREE_COLOURS):
        file = self.path.with_suffix(".toml")
        file.write_text(settings, "utf-8")
        version.succeed("init", self.path, "--survey", file, *options)
        self.has_questions = "questions" in settings
        return self

    @property
    def operator(self):
        return bearer((self.path / "operator.token").read_text().strip())

    def respondents(self, version, count, *options):
        tokens = version.succeed("invite", self.path, "--count", count, *options).split()
        return [Respondent(token, self.path.parent / token[50:70], self) for token in tokens]

    def results(self, version, *options):
        return version.vldp("results", *self.where, "--json", *options).json

    def counts(self, version):
        results = self.results(version)
        return results["accepted"], results["refused"], results["unanswered"]

    def frozen(self):
        """Return the frozen survey."""
        return tomllib.loads((self.path / "survey.toml").read_text("utf-8"))

    def stored(self):
        """Return the folder's files, and every table's columns and rows."""
        files = {
            file.name: file.read_bytes()
            for file in self.path.iterdir()
            if not file.name.startswith("reports.sqlite")
        }
        if self.db:
            import psycopg

            database = psycopg.connect(self.db, client_encoding="utf8")
            listing = "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
        else:
            database = sqlite3.connect(self.path / "reports.sqlite")
            listing = "SELECT name FROM sqlite_master WHERE type = 'table'"
        tables = {}
        with closing(database):
            for (table,) in database.execute(listing).fetchall():
                rows = database.execute(f"SELECT * FROM {table}")
                tables[table] = [column[0] for column in rows.description], set(rows)
        return files, tables


class Respondent:
    """One invitation, and a ledger in the folder `state`."""

    def __init__(self, token, state, poll):
        self.token, self.state, self.poll = token, state, poll

    def respond(self, version, url, budget=None, value="green"):
        answers = {"answer": value}
        if self.poll.has_questions:
            answers = {"colour": value, "visits": 3, "age": 41, "pets": ["dog"]}
        return version.respond(url, self.token, self.state, answers, budget)

    def stall(self, version, relay, step, heard):
        """Stop with no reply to the message of `step`, which the collector may have `heard`.

        In a questionnaire that is in the third item, so that others come before and after it.
        """

        def lose(honest):
            if heard:
                assert honest().startswith(b"HTTP/1.1 200")
            return json_reply(503, "Retry-After: 3600", error="lost")

        relay.at(f"{'/items/2' * self.poll.has_questions}/messages/{step}", lose)
        done = self.respond(version, relay.url)
        relay.mend()
        assert "503" in refusal(done) or "lost" in refusal(done)

    def forge(self, version, relay, step):
        """Have a damaged copy of the report refused, and return that request."""
        self.stall(version, relay, step, heard=False)
        report = self.messages(relay)[-1]
        forged = report._replace(body=report.body[:-1] + bytes([report.body[-1] ^ 1]))
        assert repeat(relay, forged).status_code == 200
        return forged

    def messages(self, relay):
        """Return the distinct requests that carried a message, in order."""
        own = (seen for seen in relay.messages if seen.authorization == f"Bearer {self.token}")
        return list(dict.fromkeys(own))


def repeat(relay, seen):
    headers = {"Authorization": seen.authorization}
    return relay.http.post(seen.path, content=seen.body, headers=headers)


def refusal(done):
    assert done.status == 1, done
    return json.loads(done.out)["error"]


def within(old, new):
    """Return `new` without the keys that `old` lacks, at any depth."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: within(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(within, old, new))
    return new
