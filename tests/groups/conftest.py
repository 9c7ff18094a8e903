import os
import subprocess
import sys
import textwrap

import pytest


@pytest.fixture
def run_python():
    """Run a script in a fresh interpreter, with extra environment variables, for its output."""

    def run(script, **variables):
        environment = os.environ | {name: str(value) for name, value in variables.items()}
        command = [sys.executable, "-c", textwrap.dedent(script)]
        done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    return run
