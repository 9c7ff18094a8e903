import base64
import gzip
import hashlib
import io
import json
import re
import sys
import tomllib
from pathlib import Path

import pytest
import vldp_web
from vldp_web.cli import main
from vldp_web.words import ENGLISH, SHIPPED

SOURCES = Path(__file__).parents[2] / "src" / "page"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(arguments)
        return status, "".join(capsys.readouterr())

    return run


def embedded(page, name="words"):
    return json.loads(re.search(rf'id="{name}">(.*?)</'.encode(), page, re.DOTALL)[1])


@pytest.mark.parametrize("languages", [[], *([language] for language in SHIPPED)])
@pytest.mark.parametrize(
    "uses",
    [*zip(vldp_web.GROUPS), vldp_web.GROUPS, *((group, "vouched") for group in vldp_web.GROUPS)],
)
def test_a_page_with_no_translations_is_small_and_carries_its_licences(languages, uses):
    page, _ = vldp_web.render(None, languages, uses)
    assert len(gzip.compress(page)) < 60_000
    assert page.count(b"Permission is hereby granted") == 2


@pytest.mark.parametrize("uses", [["p256"], ["p256", "vouched"]])
def test_the_policy_allows_the_pages_own_code_and_nothing_else(uses):
    page, policy = vldp_web.render(None, (), uses)
    rules = dict(rule.split(" ", 1) for rule in policy.split("; "))
    for tag in ("script", "style"):
        (code,) = re.findall(f"<{tag}>(.*?)</{tag}>".encode(), page, re.DOTALL)
        digest = base64.b64encode(hashlib.sha256(code).digest()).decode()
        assert rules.pop(f"{tag}-src") == f"'sha256-{digest}'"
    assert rules == {
        "default-src": "'none'",
        "img-src": "data:",
        "connect-src": "'self'",
        "base-uri": "'none'",
        "form-action": "'none'",
        "frame-ancestors": "'none'",
        "require-trusted-types-for": "'script'",
    }


def test_every_word_is_used():
    source = "".join(path.read_text(encoding="utf-8") for path in SOURCES.rglob("*.ts"))
    stems = {re.sub(r"_(title|text)$", "", key) for key in ENGLISH} - {"direction", "starting"}
    assert [stem for stem in stems if not re.search(rf"\b{stem}(_title|_text)?\b", source)] == []


def test_a_translation_cannot_add_markup():
    text = '</title></script><!--"$script'
    page, _ = vldp_web.render({"title": text, "starting": text})
    assert page.count(b"<") == vldp_web.render(None)[0].count(b"<")
    assert embedded(page)["title"] == text


@pytest.mark.parametrize("language", ["de", "es", "fr"])
def test_a_shipped_translation_is_whole_and_says_who_made_it(language):
    words = SHIPPED[language]
    assert list(words) == [*ENGLISH, "credit"]
    assert re.search("modell|modèle|modelo", words["credit"])
    assert [key for key in ENGLISH if words[key] == ENGLISH[key]] == [
        "direction",
        "privacy_epsilon",
    ]
    # As an operator's words, they have their gaps checked.
    assert vldp_web.render(words) == vldp_web.render(None, [language])


def test_the_page_carries_the_surveys_languages_and_no_others():
    page, _ = vldp_web.render({"submit": "Los"}, ["de-CH", "fr", "de", "it"])
    main = embedded(page)
    assert main.pop("translations") == {"fr": SHIPPED["fr"], "it": {"language": "it"}}
    assert main == SHIPPED["de"] | {"language": "de-CH", "submit": "Los"}
    assert embedded(page, "english")["submit"] == ENGLISH["submit"]


def test_an_operator_adds_a_language_and_changes_another():
    words = {"translations": {"it": {"submit": "Invia"}, "de": {"retry": "Nochmal"}}}
    main = embedded(vldp_web.render(words, ["de", "it"])[0])
    assert (main["retry"], main["submit"]) == ("Nochmal", SHIPPED["de"]["submit"])
    assert main["translations"] == {"it": {"language": "it", "submit": "Invia"}}


def test_a_model_is_credited_only_while_some_of_its_words_stand():
    own = {key: text for key, text in ENGLISH.items() if key != "direction"} | {"language": "de"}
    assert "credit" not in embedded(vldp_web.render(own)[0])
    del own["retry"]
    assert embedded(vldp_web.render(own)[0])["credit"] == SHIPPED["de"]["credit"]


def test_every_word_of_the_release_is_still_taken():
    released = tomllib.loads((Path(__file__).parent / "released_words.toml").read_text("utf-8"))
    words = embedded(vldp_web.render(released)[0])
    assert released.keys() - words.keys() == {
        "privacy_each",
        "privacy_pair",
        "privacy_rounded",
        "privacy_several",
    }
    assert all(words.get(key, text) == text for key, text in released.items())


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ({"sumbit": "Senden"}, "did you mean 'submit'"),
        ({"submit": 3}, "submit must be text"),
        ({"submit": " "}, "submit must be text"),
        ({"submit": "x" * 2001}, "submit must be text"),
        ({"submit": "\ud800"}, "submit must be text"),
        ({"submit": "{now}"}, "must have nothing in braces"),
        ({"privacy_odds": "{p}"}, "must have {p} and {q} in braces"),
        ({"direction": "up"}, "unknown direction"),
        ({"language": '"><'}, "language must be a tag"),
        ({"language": ["de"]}, "language must be text"),
        ({"translations": {"de": "Senden"}}, "like [translations.de]"),
        ({"translations": {"de": {"sumbit": "x"}}}, "in the translation 'de', the page has no"),
        ({"translations": {"de": {"language": "fr"}}}, "language is 'fr'; delete that line"),
        ({"translations": {"Deutsch": {}}}, "language must be a tag"),
        ({"language": "de", "translations": {"DE": {}}}, "two sets of words for 'DE'"),
    ],
)
def test_bad_words_are_refused(words, complaint):
    with pytest.raises(ValueError, match=re.escape(complaint)):
        vldp_web.render(words)


def test_the_written_page_is_the_served_one(run):
    assert run("words", "words.toml") == (0, "")
    assert tomllib.loads(Path("words.toml").read_text(encoding="utf-8")) == ENGLISH
    page, _ = vldp_web.render(None)
    digest = hashlib.sha256(page).hexdigest()
    assert run("write", "a.html", "--words", "words.toml") == (0, f"{digest}  a.html\n")
    assert Path("a.html").read_bytes() == page


@pytest.mark.parametrize(
    ("options", "uses", "lacking"),
    [
        (["p256"], ["p256"], "ristretto255, secp256k1, vouched"),
        (["ristretto255", "--vouchers"], ["ristretto255", "vouched"], "secp256k1, p256"),
        (["p256", "--vouchers"], ["p256", "vouched"], "ristretto255, secp256k1"),
    ],
)
def test_a_page_for_one_curve_is_written_and_checked(run, options, uses, lacking):
    run("write", "a.html", "--group", *options)
    assert Path("a.html").read_bytes() == vldp_web.render(None, (), uses)[0]
    status, output = run("check", "a.html")
    assert status == 0
    assert f"this build's, without {lacking}\n" in output


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_check_shows_what_the_maker_chose(run, monkeypatch, encoding):
    Path("de.toml").write_bytes('language = "de"\r\nretry = "Später\\u001b"\r\n'.encode(encoding))
    run("write", "de.html", "--words", "de.toml", "--collector", "https://Poll.example/staff")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("de.html").read_bytes())))
    status, output = run("check", "-")
    assert status == 0
    assert output.splitlines()[1:] == [
        "code        this build's, without vouched",
        "collectors  https://poll.example",
        "words       the German, but for these:",
        "  retry: Später\\x1b",
    ]


def test_a_page_in_several_languages_is_written_and_checked(run):
    assert run("words", "it.toml", "--language", "it") == (0, "")
    assert "direction" not in tomllib.loads(Path("it.toml").read_text(encoding="utf-8"))
    Path("it.toml").write_text('language = "it"\n[translations.fr]\nretry = "Encore"', "utf-8")
    run("write", "a.html", "--words", "it.toml", "--language", "en", "--language", "es")
    status, output = run("check", "a.html")
    assert status == 0
    assert output.splitlines()[3:] == [
        "words       the English, but for these:",
        "  language: it",
        "words       the French, but for these:",
        "  retry: Encore",
        "words       the English",
        "words       the Spanish",
    ]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (b"getRandomValues", b"getRandomValuez"),
        (b"</body>", b"<img src=x></body>"),
        (b"img-src data:", b"img-src *"),
        (b"connect-src 'self'", b"connect-src *"),
        (b'"retry"', b'"other"'),
        (b'id="words">{', b'id="words">[{'),
        (b'id="words"', b""),
        (b'id="english">{', b'id="english">{"retry": "Send the truth"'),
    ],
)
def test_check_finds_any_change(run, old, new):
    Path("page.html").write_bytes(vldp_web.render(None)[0].replace(old, new))
    status, output = run("check", "page.html")
    assert status == 1
    assert "NOT this build's" in output


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["words", "mine.toml"], "exists"),
        (["write", "mine.toml"], "exists"),
        (["write", "a.html", "--words", "mine.toml"], "save it as UTF-8"),
        (["write", "a.html", "--collector", "https://a.example; script-src *"], "a collector is"),
        (["write", "nowhere/a.html"], "cannot write"),
        (["write", "a.html", "--group", "p257"], "unknown group"),
        (["check", "missing.html"], "cannot read"),
        (["write"], "Missing argument"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(run, arguments, complaint):
    Path("mine.toml").write_bytes(b'retry = "Sp\xe4ter"')
    status, output = run(*arguments)
    assert (status, output.count("\n")) == (2, 1)
    assert complaint in output
    assert {path.name: path.stat().st_size for path in Path().iterdir()} == {"mine.toml": 16}
