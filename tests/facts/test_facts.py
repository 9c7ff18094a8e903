"""Facts, their vouchers and tokens, and the cuts that a survey makes."""

import math
import pickle
import textwrap
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nacl.signing import SigningKey

from tests.support import small_survey
from tests.vouching import HOLDER, KEY, fact_of, vouched_survey
from vldp import InputError
from vldp_core.facts import Fact, Voucher, VoucherError, Vouching, holder_of
from vldp_core.groups import load_group
from vldp_core.protocols.link.voucher import statement
from vldp_core.surveys import Categories

PAY, GRADE = fact_of(range(-5, 1_000_001)), fact_of(["a", "b", "c"])
VOUCHER = PAY.issue(KEY, HOLDER, 54_326)


def fault_of(action, *given):
    with pytest.raises(VoucherError) as caught:
        action(*given)
    assert VOUCHER.token[7:20] not in repr(caught.value)
    return caught.value.fault


@pytest.mark.parametrize("fact", [PAY, GRADE])
def test_a_fact_is_read_back(fact):
    assert Fact.from_dict(fact.to_dict()) == fact


def test_the_digest_covers_every_part():
    others = [
        replace(PAY, issuer=bytes(SigningKey(bytes(32)).verify_key)),
        replace(PAY, name="bonus"),
        replace(PAY, group="secp256k1"),
        replace(PAY, range=(-4, 1_000_000)),
        replace(PAY, range=(-5, 1_000_001)),
        replace(GRADE, labels=("b", "a", "c")),
    ]
    assert len({fact.digest for fact in (PAY, GRADE, *others)}) == 8


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"format": 2}, "fact format 1, not '2'"),
        ({"format": True}, "fact format"),
        ({"name": None}, "lacks 'name'"),
        ({"name": "a b"}, "name is 1 to 64"),
        ({"group": 7}, "group is 1 to 64"),
        ({"colour": "red"}, "unknown fact key"),
        ({"issuer": PAY.issuer.hex().upper()}, "hexadecimal"),
        ({"issuer": "01" + "00" * 31}, "not an Ed25519"),
        ({"range": None}, "either"),
        ({"categories": ["a", "b"]}, "either"),
        ({"range": "0,9"}, "must be a list"),
        ({"range": []}, "two whole numbers"),
        ({"range": [0, 1.0]}, "two whole numbers"),
        ({"range": [False, True]}, "two whole numbers"),
        ({"range": [10**15, 10**15 + 1]}, "two whole numbers"),
        ({"range": [3, 3]}, "must rise"),
        ({"range": [0, 2**40]}, "less than 2\\^40"),
        ({"range": None, "categories": [1, 2]}, "labels"),
        ({"range": None, "categories": ["a ", "b"]}, "stray spaces"),
        ({"range": None, "categories": ["a", "A"]}, "twice"),
        ({"range": None, "categories": ["a"]}, "categor"),
    ],
)
def test_a_bad_fact_is_refused(change, complaint):
    data = {key: value for key, value in (PAY.to_dict() | change).items() if value is not None}
    with pytest.raises(InputError, match=complaint):
        Fact.from_dict(data)


def test_a_voucher_holds_its_value_but_does_not_show_it():
    PAY.check(VOUCHER, HOLDER)
    assert PAY.value_of(VOUCHER) == 54_321
    assert GRADE.value_of(GRADE.issue(KEY, HOLDER, 2)) == "c"
    assert repr(VOUCHER) == f"Voucher(fact={PAY.digest!r})"
    assert PAY.issue(KEY, HOLDER, VOUCHER.number).blinding != VOUCHER.blinding


@pytest.mark.parametrize(
    ("key", "holder", "number"),
    [
        (SigningKey(bytes(32)), HOLDER, 0),
        (KEY, b"ada", 0),
        *((KEY, HOLDER, number) for number in (-1, PAY.size, 1.0)),
    ],
)
def test_an_issuer_refuses_what_the_fact_cannot_hold(key, holder, number):
    with pytest.raises(InputError):
        PAY.issue(key, holder, number)


def test_a_token_is_found_when_wrapped_quoted_or_among_others():
    token, other = VOUCHER.token, GRADE.issue(KEY, HOLDER, 0)
    assert len(token) == 215
    assert Voucher.parse(f'Dear Ada, "{textwrap.fill(token, 60)}" Regards') == VOUCHER
    assert Voucher.parse(f"{token}\r\nRegards") == VOUCHER
    assert Voucher.find_all(f"{token}\n{other.token}\n{token}") == [VOUCHER, other]
    with pytest.raises(VoucherError, match="several"):
        Voucher.parse(token + other.token)


def test_any_slip_in_a_token_is_named_as_damage():
    token = VOUCHER.token
    for at in range(7, len(token)):
        changed = token[:at] + "AB"[token[at] == "A"] + token[at + 1 :]
        for text in changed, token[:at], token[:at] + token[at + 1 :]:
            assert fault_of(Voucher.parse, text) == "damaged"


def test_a_later_format_asks_for_an_upgrade():
    with pytest.raises(VoucherError, match="not 2; upgrade"):
        Voucher.parse(VOUCHER.token.replace("vldpv1", "vldpv2"))


def test_each_fault_has_its_name():
    assert fault_of(GRADE.check, VOUCHER) == "foreign"
    assert fault_of(PAY.check, VOUCHER, holder_of("bo")) == "mismatched"
    assert fault_of(PAY.check, VOUCHER, b"") == "mismatched"
    for change in {"number": 1}, {"holder": holder_of("bo")}, {"blinding": bytes(32)}:
        assert fault_of(PAY.check, replace(VOUCHER, **change)) == "damaged"


def test_an_id_with_a_lone_surrogate_has_a_holder_of_its_own():
    ids = "a", "a?", "a\ufffd", "a\ud800", "a\udc80"
    assert len(set(map(holder_of, ids))) == len(ids)


def test_a_signed_number_outside_the_fact_is_refused():
    outside = replace(VOUCHER, number=PAY.size)
    signed = statement(PAY.digest, HOLDER, outside.commitment(load_group(PAY.group)))
    assert fault_of(PAY.check, replace(outside, signature=KEY.sign(signed).signature)) == "damaged"


def test_an_error_and_a_vouched_survey_travel_between_processes():
    error = pickle.loads(pickle.dumps(VoucherError("foreign", "why")))
    assert (error.fault, str(error)) == ("foreign", "why")
    survey = vouched_survey("coin", "krr")
    assert pickle.loads(pickle.dumps(survey)).engine.sizes == survey.engine.sizes


@given(
    st.sampled_from([-(10**15), -7, 0, 10**15 - 12]),
    st.sets(st.floats(-3, 15), min_size=1, max_size=5),
)
def test_each_value_has_the_category_of_its_bin(low, inner):
    edges = [-math.inf, *sorted({low + edge for edge in inner}), math.inf]
    vouching = Vouching.of(fact_of(range(low, low + 13)), edges)
    for number in range(13):
        category = sum(Fraction(edge) <= low + number for edge in edges[1:-1])
        assert number in vouching.numbers_of(category)


@pytest.mark.parametrize(
    ("fact", "edges", "complaint"),
    [
        (PAY, (-4.5, 9, math.inf), "start them at -5 or below"),
        (PAY, (-5, 9, 1_000_000), "end them above 1000000"),
        (PAY, (-5, 9, 3, math.inf), "in order"),
        (PAY, (), "needs bins"),
        (GRADE, (0, 1, 3), "takes no bins"),
    ],
)
def test_every_value_needs_a_category(fact, edges, complaint):
    with pytest.raises(InputError, match=complaint):
        Vouching.of(fact, edges)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"protocol": "paper"}, "paper cannot take a voucher"),
        ({"protocol": "plain"}, "plain cannot take a voucher"),
        ({"group": "secp256k1"}, "on the group ristretto255"),
        ({"categories": Categories.of("b,a,c")}, "not those of the fact"),
        ({"vouched": Vouching(fact_of("ab"))}, "not those of the fact"),
    ],
)
def test_a_survey_must_fit_its_fact(change, complaint):
    with pytest.raises(InputError, match=complaint):
        replace(small_survey("coin", "krr"), **{"vouched": Vouching(GRADE)} | change)


def test_a_surveys_digest_covers_the_fact_and_the_cuts():
    uses = None, Vouching(GRADE), *(Vouching(PAY, (0, 1, cut, PAY.size)) for cut in (2, 3))
    uses += (Vouching(replace(GRADE, name="rank")),)
    assert len({replace(small_survey("coin", "krr"), vouched=use).digest for use in uses}) == 5


def test_a_vouched_survey_is_never_written_without_its_fact():
    with pytest.raises(InputError, match="questionnaire"):
        vouched_survey("coin", "krr").to_dict()
