import subprocess
import sys
from collections import Counter

import numpy as np
import pandas as pd
import pytest

import vldp
from tests.support import CASES
from vldp.lab import demo_values


@pytest.mark.parametrize(("protocol", "mechanism"), CASES)
@pytest.mark.slow
def test_estimates_find_the_true_counts(protocol, mechanism):
    survey = vldp.plan("a,b,c", epsilon=2.5, protocol=protocol, mechanism=mechanism, tolerance=0.5)
    results = vldp.run(["a"] * 140 + ["b"] * 10, survey, jobs=1)
    assert results.counts() == {"accepted": 150, "refused": 0, "skipped": 0}
    assert [row.true for row in results.estimates] == [140, 10, 0]
    assert all(abs(row.count - row.true) < 7 * max(row.stderr, 12) for row in results.estimates)


def test_every_row_is_counted_once_across_processes():
    seen, values = [], demo_values()
    survey = vldp.plan(sorted(set(values)), protocol="plain", epsilon=4, mechanism="krr")
    results = vldp.run(values, survey, jobs=2, progress=lambda *step: seen.append(step))
    assert sum(row.count for row in results.estimates) == pytest.approx(20_190)
    assert all(abs(row.count - row.true) < 7 * row.stderr for row in results.estimates)
    assert seen == sorted(set(seen))
    assert seen[-1] == (20_190, 20_190)


def test_the_bundled_data():
    assert Counter(demo_values()) == {
        "excellent": 11_019,
        "good": 7_309,
        "fair": 1_560,
        "poor": 302,
    }
    assert len(demo_values(1234)) == 1234


@pytest.mark.parametrize(
    "values",
    [
        pd.Series([1, 2, None, 2]),
        pd.Series([1, 2, None, 2], dtype="Int64"),
        pd.Series(["1", " 2", None, "2"], dtype="category"),
        np.array([1, 2, np.nan, 2], np.float32),
        [1, "2", "", 2],
    ],
)
def test_any_column_will_do(values):
    with pytest.warns(vldp.VldpWarning, match=r"must fix them beforehand.*only once.*'1'"):
        results = vldp.run(iter(values), protocol="plain", jobs=1)
    assert [(row.category, row.true) for row in results.estimates] == [("1", 1), ("2", 2)]
    assert results.skipped == 1
    assert list(pd.DataFrame(results.estimates)["true"]) == [1, 2]


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (["a", "c"], {}, "row 2 has 'c'"),
        ("ab", {}, "one column"),
        (pd.DataFrame({"a": [1]}), {}, "one column"),
        (["a"], {"epsilon": 2}, "planned already"),
        (["a"], {"jobs": 0}, "jobs must be"),
        (["a"], {"limit": 0}, "limit must be"),
        (["a"], {"consistent": "em"}, "'simplex', 'ibu'"),
        (["a"], {"jobs": 2, "cluster": "tcp://127.0.0.1:1"}, "not both"),
    ],
)
def test_bad_arguments(values, options, message):
    with pytest.raises(vldp.InputError, match=message):
        vldp.run(values, vldp.plan("a,b"), **options)


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text("import vldp\nprint(vldp.run([0, 1] * 9, vldp.plan(2), jobs=2).accepted)")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("18\n", "")
