"""Installing a plugin is all it takes to add a group."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

PLUGIN = Path(__file__).resolve().parents[2] / "plugins" / "p256"

SCRIPT = """
    import json
    from vldp_core.conformance import check_backends
    from vldp_core.groups import load_group
    from vldp_core.mechanisms import KRR
    from vldp_core.protocols import PROTOCOLS, ClientSession, CollectorSession, Entropy, exchange

    draws = {}
    for name, kind in PROTOCOLS.items():
        protocol = kind(load_group("p256"), KRR(categories=3, high=2, low=1), bytes(32))
        client = ClientSession(protocol.prover(2, b"someone", Entropy()))
        (draws[name],) = exchange(client, CollectorSession(protocol, b"someone", Entropy())).draws
    print(json.dumps([draws, [result.failures for result in check_backends("p256")]]))
"""


def test_every_protocol_runs_on_p256_once_it_is_installed(tmp_path, run_python):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=PLUGIN, check=True)
    (wheel,) = tmp_path.glob("*.whl")
    shutil.unpack_archive(wheel, tmp_path, "zip")  # All that installing a pure wheel does.

    draws, failures = json.loads(run_python(SCRIPT, PYTHONPATH=tmp_path))
    assert set(draws) >= {"compact", "paper", "plain"}
    assert set(draws.values()) <= {0, 1, 2}
    assert failures == [[]]
