"""A release and this checkout, each in processes that cannot import the other."""

import json
import os
import subprocess
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.collector.harness import PATIENCE, Server
from tests.conftest import Finished

PROGRAMS = Path(__file__).parent / "programs"
RELEASES = "0.1.0", "0.2.0"


def since(first):
    """Run a test on the releases from `first` on."""
    return pytest.mark.parametrize("release", RELEASES[RELEASES.index(first) :], indirect=True)


def each(names, firsts):
    """Run a test with each case in `firsts`, on the releases from the one under which it stands."""
    cases = [
        (release, *(case if isinstance(case, tuple) else [case]))
        for first, listed in firsts.items()
        for release in RELEASES[RELEASES.index(first) :]
        for case in listed
    ]
    names = ["release", *names.split()]
    fixtures = [name for name in names if name in ("release", "clients")]
    return pytest.mark.parametrize(names, cases, indirect=fixtures)


def page(release, name):
    """Return the text of a page of a release's docs, in whichever folder it was."""
    (path,) = release.glob(f"source/docs/**/{name}.md")
    return path.read_text("utf-8")


class Conversation:
    """A process that answers each line of JSON with another."""

    def __init__(self, *command):
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, encoding="utf-8")

    def ask(self, *request):
        print(json.dumps(request, default=str), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def close(self):
        self._process.communicate(timeout=PATIENCE)


class Version:
    """An interpreter that looks in `paths`, then in its own packages, and never in its folder."""

    def __init__(self, interpreter, paths, home):
        self.interpreter, self.paths, self.home = interpreter, paths, home
        self._commands = None

    @property
    def python(self):
        inherited = (
            f"-u{name}"
            for name in os.environ
            if name.upper().startswith(("VLDP_", "PYTHON")) or name.upper().endswith("_PROXY")
        )
        path = os.pathsep.join(map(str, self.paths))
        settings = f"PYTHONPATH={path}", f"VLDP_STATE={self.home / 'state'}", "PYTHONUTF8=1"
        return ["env", *inherited, *settings, str(self.interpreter), "-P"]

    def preferring(self, path):
        return Version(self.interpreter, [path, *self.paths], self.home)

    def run(self, *arguments, cwd=None, input=""):
        """Run Python, which must succeed, and return what it printed."""
        done = subprocess.run(
            [*self.python, *map(str, arguments)],
            cwd=cwd or self.home,
            input=input,
            capture_output=True,
            encoding="utf-8",
            timeout=5 * PATIENCE,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def program(self, name, *arguments):
        return json.loads(self.run(PROGRAMS / f"{name}.py", *arguments))

    def vldp(self, *arguments, cwd=None, input="", **environment):
        """Run a command. All share one process, since starting it costs more than most do."""
        if self._commands is None:
            self._commands = Conversation(*self.python, PROGRAMS / "commands.py")
        words = list(map(str, arguments))
        return Finished(*self._commands.ask(words, cwd or self.home, input, environment))

    def respond(self, url, token, state, answers, budget):
        if list(answers) == ["answer"]:
            options = [f"--value={answers['answer']}"]
        else:
            listed = {name: it if isinstance(it, list) else [it] for name, it in answers.items()}
            options = [f"--answer={name}={it}" for name in listed for it in listed[name]]
        options += ["--budget", budget] if budget else []
        return self.vldp("respond", url, "--token", token, "--state", state, "--json", *options)

    def succeed(self, *arguments, **options):
        done = self.vldp(*arguments, **options)
        assert done.status == 0, (arguments, done.err)
        return done.out

    def close(self):
        if self._commands:
            self._commands.close()


class Node(Conversation):
    """Runs TypeScript clients of any version, with the bundler and browser driver in `tools`."""

    def __init__(self, tools):
        self.tools = tools
        super().__init__("node", PROGRAMS / "clients.mjs", tools)


class WebClient(NamedTuple):
    """The TypeScript client in `folder`, which answers in the terms of `vldp respond --json`."""

    node: Node
    folder: Path
    store: str

    def respond(self, url, token, state, answers, budget):
        link = f"{url}/#{token}"
        return Finished(*self.node.ask(self.folder, self.store, state, link, answers, budget))


class Collector(Server):
    """`vldp serve` of either version."""

    def __init__(self, version, poll, port, log):
        self._command = [*version.python, "-m", "vldp_core.cli", "serve", *poll.where]
        self._command += ["--port", port]
        self.port, self.log, self.url = port, log, f"http://127.0.0.1:{port}"
        self.start()
