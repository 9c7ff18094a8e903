"""A throw-away PostgreSQL cluster on loopback.

Tests use one if its programs are found. VLDP_TEST_POSTGRES=require makes their absence a failure,
and VLDP_TEST_POSTGRES=skip leaves them alone.
"""

import os
import secrets
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

import pytest


def find_programs():
    """Return the folder of `initdb`, or end the test."""
    wish = os.environ.get("VLDP_TEST_POSTGRES", "")
    if wish not in ("", "require", "skip"):
        pytest.fail("VLDP_TEST_POSTGRES must be require or skip")
    packaged = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = shutil.which("initdb") or (packaged and packaged[-1])
    if wish == "skip" or not initdb or not find_spec("psycopg"):
        (pytest.fail if wish == "require" else pytest.skip)("needs PostgreSQL's initdb and psycopg")
    return Path(initdb).resolve().parent


class Cluster:
    def __init__(self, programs, folder, port, primary=None):
        """With a `primary`, it is that cluster's standby."""
        self._programs, self._folder, self.port = programs, folder, port
        self.user = "nobody" if os.geteuid() == 0 else None  # PostgreSQL refuses to run as root.
        self.password = primary.password if primary else secrets.token_hex(8)
        (folder / "password").write_text(self.password)
        for path in (folder, folder / "password") if self.user else ():
            shutil.chown(path, self.user)
        if primary:
            self._run("pg_basebackup", "-d", primary.url(""), "-R", "-c", "fast", "--no-sync")
        else:
            login = "-U", "vldp", "-A", "md5", "--pwfile=password"
            self._run("initdb", *login, "--no-sync", "--no-locale")

    def start(self):
        """Tests crash the server and never the machine, so they need not wait for the disk."""
        options = f"-p {self.port} -h 127.0.0.1 -k '' -c shared_buffers=16MB -c fsync=off"
        self._run("pg_ctl", "start", "--wait", "-l", "log", "-o", options)

    def crash(self):
        """Stop with no checkpoint, so that the next start recovers from the log."""
        self._run("pg_ctl", "stop", "--wait", "-m", "immediate")

    def promote(self):
        self._run("pg_ctl", "promote", "--wait")

    def url(self, database):
        return f"postgresql://vldp:{self.password}@127.0.0.1:{self.port}/{database}"

    def execute(self, statement):
        import psycopg

        with psycopg.connect(
            self.url("postgres"), autocommit=True, client_encoding="utf8"
        ) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def backends(self, url):
        """Return the ids of the server's processes that work on a database."""
        query = "SELECT pid FROM pg_stat_activity WHERE backend_type = 'client backend' AND datname"
        return [pid for (pid,) in self.execute(f"{query} = '{url.rpartition('/')[2]}'")]

    def new_database(self, options=""):
        name = f"test_{secrets.token_hex(4)}"
        self.execute(f"CREATE DATABASE {name} {options}")
        return self.url(name)

    def _run(self, program, *arguments):
        command = [self._programs / program, "-D", self._folder / "data", *arguments]
        done = subprocess.run(
            command, cwd=self._folder, user=self.user, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == 0, done.stdout + done.stderr
