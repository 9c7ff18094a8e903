from types import SimpleNamespace

from vldp import collector, plan_questionnaire
from vldp_core.collector import page_plugin
from vldp_core.collector.folder import Folder


def test_only_a_page_that_shows_format_3_is_given_the_surveys_languages(tmp_path):
    questions = [{"name": "ill", "choices": ["yes", "no"]}]
    collector.init(tmp_path / "poll", plan_questionnaire(questions, epsilon=1, language="de"))
    folder = Folder.open(tmp_path / "poll")
    methods = {"GROUPS": ["ristretto255"], "PROTOCOLS": ["compact", "coin"]}

    older = SimpleNamespace(**methods, render=lambda words: (b"", ""))
    assert page_plugin.render(older, folder) == (b"", "")
    assert page_plugin.obstacle(older, folder) == "survey format 3"

    newer = SimpleNamespace(**methods, FORMATS=[3], render=lambda words, tags: (b"", *tags))
    assert page_plugin.render(newer, folder) == (b"", "de")
    assert page_plugin.obstacle(newer, folder) is None

    modular = SimpleNamespace(**methods, OPTIONAL=["p256", "ristretto255", "range", "choices"])
    modular.render = lambda words, tags, uses: (b"", " ".join(uses))
    assert page_plugin.render(modular, folder) == (b"", "choices ristretto255")
