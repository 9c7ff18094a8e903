import json

from tests.matching import generate


def test_answers_are_matched_as_the_vectors_say():
    assert generate.vectors() == json.loads(generate.PATH.read_text(encoding="ascii"))
