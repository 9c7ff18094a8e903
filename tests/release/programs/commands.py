"""Runs a vldp command for each line of JSON, and answers with its status and output."""

import io
import json
import os
import sys
import traceback
from contextlib import chdir
from unittest import mock

from vldp_core.cli import main


def stream(buffer):
    return io.TextIOWrapper(buffer, "utf-8", write_through=True)


def run(arguments, folder, text, environment):
    out, err = stream(io.BytesIO()), stream(io.BytesIO())
    given = stream(io.BufferedReader(io.BytesIO(text.encode())))
    streams = mock.patch.multiple(sys, stdin=given, stdout=out, stderr=err)
    with chdir(folder), streams, mock.patch.dict(os.environ, environment):
        try:
            status = main(arguments)
        except Exception:
            traceback.print_exc()
            status = None
    return status, out.buffer.getvalue().decode(), err.buffer.getvalue().decode()


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(run(*json.loads(line))), flush=True)
