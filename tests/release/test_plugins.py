"""Plugins that were built from a released commit, under the code of this checkout."""

import pytest

from tests.release.versions import page, since

FIND = "import importlib, sys; print(importlib.import_module(sys.argv[1]).__file__)"


def assert_conforms(version, folder, plugin, *choice):
    assert version.run("-c", FIND, f"vldp_{plugin}").startswith(str(folder))
    (result,) = version.vldp("conformance", *choice, "--json").json
    assert result["passed"], result["failures"]


def pass_tests(version, folder, cwd, *options):
    """Run tests that are not this project's, with none of its settings."""
    (cwd / "pytest.ini").touch()
    own = "-c", cwd / "pytest.ini", "--rootdir", cwd, "--noconftest", "-p", "no:cacheprovider"
    summary = version.run("-m", "pytest", "-q", *own, folder, *options, cwd=cwd).splitlines()[-1]
    assert "passed" in summary


def test_the_same_backends_load(old, new):
    before, after = (version.vldp("backends", "--json").json for version in (old, new))
    keys = "group", "backend", "available", "element_size", "constant_time"
    before, after = ({tuple(row[key] for key in keys) for row in rows} for rows in (before, after))
    assert {("p256", "ecdsa"), ("secp256k1", "coincurve"), ("ristretto255", "dalek")} <= {
        (group, backend) for group, backend, available, *_ in before if available
    }
    assert before <= after


@since("0.2.0")  # The plugins of 0.1.0 have the same code.
@pytest.mark.parametrize(
    ("plugin", "choice"), [("p256", "--group"), ("coincurve", "--backend"), ("dalek", "--backend")]
)
def test_a_plugin_conforms(new, release, plugin, choice):
    assert_conforms(new, release / "plugins", plugin, choice, plugin)


def test_the_tutorial_works_to_its_end(new, release, tmp_path, stack):
    installed = release / "tutorial/installed"
    author = new.preferring(installed)
    stack.callback(author.close)
    assert author.run("-c", FIND, "vldp_p256").startswith(str(installed))
    pass_tests(author, release / "tutorial/tests", tmp_path)
    lines = page(release, "writing-a-backend").splitlines()
    commands = [line.split()[1:] for line in lines if line.startswith("    vldp ")]
    assert commands
    for command in commands:
        assert "p256" in author.succeed(*command)
