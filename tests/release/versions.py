"""The release and this checkout, each in processes that cannot import the other."""

import json
import os
import subprocess
from pathlib import Path

from tests.collector.harness import PATIENCE, Server
from tests.conftest import Finished

PROGRAMS = Path(__file__).parent / "programs"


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
            self._commands = subprocess.Popen(
                [*self.python, PROGRAMS / "commands.py"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
        request = [list(map(str, arguments)), str(cwd or self.home), input, environment]
        print(json.dumps(request), file=self._commands.stdin, flush=True)
        return Finished(*json.loads(self._commands.stdout.readline()))

    def succeed(self, *arguments, **options):
        done = self.vldp(*arguments, **options)
        assert done.status == 0, (arguments, done.err)
        return done.out

    def close(self):
        if self._commands:
            self._commands.communicate(timeout=PATIENCE)


class Collector(Server):
    """`vldp serve` of either version."""

    def __init__(self, version, poll, port, log):
        self._command = [*version.python, "-m", "vldp_core.cli", "serve", *poll.where]
        self._command += ["--port", port]
        self.port, self.log, self.url = port, log, f"http://127.0.0.1:{port}"
        self.start()
