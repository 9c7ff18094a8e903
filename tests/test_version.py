import json
import tomllib
from pathlib import Path

import pytest

import vldp

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("plugin", ["coincurve", "dalek", "p256", "web"])
def test_a_plugin_has_the_version_of_vldp(plugin):
    folder = ROOT / "plugins" / plugin
    manifests = [json.loads(path.read_bytes()) for path in folder.glob("package*.json")]
    for path in folder.glob("*.toml"):
        data = tomllib.loads(path.read_text("utf-8"))
        manifests.append(data.get("project") or data["package"])
    assert {it["version"] for it in manifests if "version" in it} == {vldp.__version__}


def test_the_command_and_the_changelog_give_the_version(cli):
    assert cli("--version").out == f"vldp {vldp.__version__}\n"
    assert f"\n## {vldp.__version__}\n" in (ROOT / "CHANGELOG.md").read_text("utf-8")
