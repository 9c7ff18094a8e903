"""Tokens of both formats, and the rule that finds one in a text or a link."""

import base64
import json
import random
from types import SimpleNamespace

import pytest

from tests.network import generate
from vldp_core.errors import InputError
from vldp_core.network.invitations import Invitation
from vldp_core.network.links import split_link

VECTORS = json.loads(generate.FILE.read_text())
KEY = generate.KEY.verify_key
ERRORS = {"none": "no invitation", "newer": "upgrade", "several": "several", "damaged": "damaged"}


def test_the_vectors_are_what_the_code_makes():
    assert generate.FILE.read_text() == generate.document()


def test_a_token_gives_back_its_invitation():
    for invitation in generate.GOOD.values():
        assert Invitation.parse(invitation.token) == invitation
        assert invitation.is_signed_by(KEY)


def test_format_2_is_laid_out_as_specified():
    good = generate.GOOD["two groups, reissued"]
    fields = b"\2\0\1" + good.survey + good.participant + bytes.fromhex("0077359400 0000 0102")
    data = fields + generate.KEY.sign(b"vldp/2/invitation" + fields).signature
    assert good.token == "vldp2_" + base64.urlsafe_b64encode(data).decode().rstrip("=")


def test_the_signature_covers_every_field():
    for case in VECTORS["unsigned"]:
        assert not Invitation.parse(case["token"]).is_signed_by(KEY), case["name"]


@pytest.mark.parametrize("kind", ["text", "link"])
def test_one_rule_finds_the_token(kind):
    for case in VECTORS[f"{kind}s"]:
        if "error" in case:
            with pytest.raises(InputError, match=ERRORS[case["error"]]):
                (Invitation.find if kind == "text" else split_link)(case[kind])
        elif kind == "text":
            assert Invitation.find(case["text"]).token == case["token"]
        else:
            assert split_link(case["link"]) == (case["url"], case["token"])


@pytest.mark.parametrize("end", ["A", ".", " ", "\n", "="])
def test_a_bearer_token_is_exact(end):
    for token in (generate.OLD, generate.NEW):
        with pytest.raises(InputError, match="damaged"):
            Invitation.parse(token + end)


def test_no_token_ends_in_what_a_mail_program_takes_for_punctuation():
    for expires in range(300):
        assert generate.issue(expires).token[-1].isalnum()
        assert generate.issue(expires, format=2, segment=(0,) * (expires % 3)).token[-1].isalnum()


def test_an_edited_token_is_refused_or_unsigned():
    rng = random.Random(1)
    for _ in range(2000):
        token = rng.choice(list(generate.GOOD.values())).token
        at = rng.randrange(len(token))
        edited = token[:at] + rng.choice(["", "A", "Q", "2", "_", "é", "%"]) + token[at + 1 :]
        try:
            assert Invitation.parse(edited).is_signed_by(KEY) == (edited == token)
        except InputError:
            assert edited != token


def test_an_invitation_must_suit_its_survey():
    def survey(format, counts):
        groupings = [SimpleNamespace(labels=range(count)) for count in counts]
        return SimpleNamespace(format=format, groupings=groupings, facts=())

    old, new = generate.GOOD["format 1"], generate.GOOD["one group"]
    old.check_fits(survey(2, []))
    new.check_fits(survey(3, [3]))
    misfits = [(old, 3, []), (generate.GOOD["no groups"], 2, [])]
    misfits += [(new, 3, counts) for counts in ([], [2], [3, 3])]
    for invitation, survey_format, counts in misfits:
        with pytest.raises(InputError, match="this survey"):
            invitation.check_fits(survey(survey_format, counts))
