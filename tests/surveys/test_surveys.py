import json
import pickle
from dataclasses import replace

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import CASES, small_survey
from vldp import InputError, Survey, load_survey, plan
from vldp_core.mechanisms import KRR, OLH, OUE
from vldp_core.surveys import Categories

JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner, max_size=3)
    ),
    max_leaves=5,
)


@pytest.mark.parametrize(("protocol", "mechanism"), CASES)
def test_a_survey_survives_json_and_toml(protocol, mechanism, tmp_path):
    survey, path = small_survey(protocol, mechanism), tmp_path / "survey.toml"
    path.write_text(tomli_w.dumps(survey.to_dict()))
    assert Survey.from_dict(json.loads(json.dumps(survey.to_dict()))) == survey
    assert load_survey(path, backend="libsodium").digest == survey.digest


def test_the_digest_covers_everything_but_the_backend():
    survey = small_survey("compact", "krr")
    changes = [
        {"id": "other"},
        {"epsilon": 2.5},
        {"protocol": "paper"},
        {"group": "secp256k1"},
        {"table": KRR(3, 4, 1)},
        {"table": KRR(3, 3, 2)},
        {"table": OLH(3, 3, 1, 3)},
        {"table": OLH(3, 3, 1, 4)},
        {"categories": Categories.of("a,b,c")},
        {"categories": Categories.of("a,c,b")},
        {"categories": Categories.of("ab,c,d")},
        {"categories": Categories.of("a,bc,d")},
    ]
    digests = {survey.digest, *(replace(survey, **change).digest for change in changes)}
    assert len(digests) == len(changes) + 1
    assert replace(survey, backend="libsodium").digest == survey.digest
    assert plan(3).digest != plan(3).digest


@settings(max_examples=400)
@given(st.data())
def test_a_fuzzed_description_is_a_survey_or_an_input_error(data):
    description = small_survey(
        "compact", data.draw(st.sampled_from(["krr", "oue", "olh"]))
    ).to_dict()
    part = data.draw(st.sampled_from([description, description["table"]]))
    part[data.draw(st.sampled_from([*part, "extra"]))] = data.draw(JSON)
    try:
        survey = Survey.from_dict(description)
    except InputError:
        return
    assert survey.true_epsilon <= survey.epsilon
    assert Survey.from_dict(survey.to_dict()).digest == survey.digest


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_options(tmp_path, encoding):
    path = tmp_path / "survey.toml"
    path.write_bytes('categories = ["sí", "no"]\r\nepsilon = 2\r\n'.encode(encoding))
    survey = load_survey(path)
    assert (list(survey.categories), survey.epsilon) == (["sí", "no"], 2)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"categories = 3\nepsilom = 1", "unknown survey key 'epsilom'.*'epsilon'"),
        (b"epsilon = 1", "no categories"),
        (b"categories = [", "not valid TOML"),
        (b"categories = ['s\xed']", "not UTF-8"),
        (b"categories = 2.5", "a count or a list"),
        (b"categories = ['a', ' A']", "listed twice"),
        (b'categories = ["a", "a\\u200b"]', "listed twice"),
        (b"categories = ['a', '']", "category 2"),
        (b"categories = 3\nformat = 2", "upgrade"),
        (b"id = 'x'\nformat = 4", "reads survey formats 1 to 3"),
        (b"id = 'x'\nformat = 1", "lacks 'categories'"),
    ],
)
def test_bad_survey_files(tmp_path, content, message):
    (tmp_path / "survey.toml").write_bytes(content)
    with pytest.raises(InputError, match=message):
        load_survey(tmp_path / "survey.toml")


def test_an_unknown_value_is_not_repeated_in_the_error():
    with pytest.raises(InputError) as refusal:
        plan("yes,no").client("my secret")
    assert "secret" not in str(refusal.value)


@pytest.mark.parametrize(
    "change",
    [
        {"categories": "a,b,c"},
        {"categories": [1, 2, 3]},
        {"categories": ["a", "b", " c"]},
        {"categories": ["a", "b", "\ud800"]},
        {"group": "\ud800"},
        {"id": "../x"},
    ],
)
def test_a_frozen_survey_is_taken_as_written_or_not_at_all(change):
    with pytest.raises(InputError):
        Survey.from_dict(small_survey("compact", "krr").to_dict() | change)


@pytest.mark.parametrize(
    ("protocol", "table", "limit"),
    [
        ("compact", KRR(3, 4095, 1), "4,096 slots"),
        ("paper", OUE(1024, 66, 33, 1), "65,536 a report"),
        ("coin", KRR(3, 2**24 - 1, 1), "16,777,216 slots"),
        ("coin", OLH(3, 2**32 - 1, 2**32 - 2, 2**32 - 1), "16,777,216 slots"),
        ("plain", OUE(3, 2**24 + 1, 2, 1), "16,777,216 slots"),
    ],
)
def test_the_slot_limits_are_the_protocols(protocol, table, limit):
    with pytest.raises(InputError, match=f"the limits are .*{limit}"):
        small_survey(protocol, table)


def test_a_survey_keeps_its_engine_and_travels_without_it():
    survey = small_survey("coin", "olh")
    assert survey.engine is survey.engine
    copy = pickle.loads(pickle.dumps(survey))
    assert (copy, copy.engine.sizes) == (survey, survey.engine.sizes)


@pytest.mark.parametrize(
    ("protocol", "mechanism", "withholding", "bound"),
    [
        ("compact", "krr", 0, None),
        ("compact", "oue", 0, None),
        ("compact", "olh", 1 / 3, (-10, 5)),
        ("coin", "krr", 0.4, (-20, 5)),
        ("coin", "oue", 0.8, (-40, 10)),
        ("coin", "olh", 5 / 6, (-25, 12.5)),
        ("paper", "olh", None, None),
        ("plain", "olh", None, None),
    ],
)
def test_withholding(protocol, mechanism, withholding, bound):
    survey = small_survey(protocol, mechanism)
    assert survey.summary()["withholding"] == withholding
    assert (survey.withholding_bound(10), survey.withholding_bound(0)) == (bound, None)
