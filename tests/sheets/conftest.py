import pytest

import vldp
from tests.questionnaires.examples import only
from vldp_core.trials.answers import read_answers
from vldp_core.trials.interpreting import Interpreter


@pytest.fixture
def counts(recwarn):
    """Return each label's count, in order, and then how many values were skipped."""

    def counts(values, categories=None, limit=None, **reading):
        options = {"epsilon": 2, "protocol": "plain", "simulate": True}
        results = vldp.run(values, categories, limit=limit, **options, **reading)
        return [*((row.category, row.true) for row in results.estimates), results.skipped]

    return counts


@pytest.fixture
def answers(recwarn):
    """Return every row's answer to one question, which is named `use` unless the keys say."""

    def answers(data, missing=None, decimal=None, **keys):
        question = {"name": "use"} | keys
        reader = Interpreter(missing, decimal)
        return read_answers(data, only(question), None, reader).given[question["name"]].tolist()

    return answers


@pytest.fixture
def notes(recwarn):
    return lambda: "\n".join(str(warning.message) for warning in recwarn)


@pytest.fixture
def saved(tmp_path):
    def saved(content):
        path = tmp_path / "data"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return saved
