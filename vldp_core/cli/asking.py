"""Taking a respondent's answers from the command line, a terminal or a pipe."""

import codecs
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import redirect_stdout

import typer

from vldp_core.cli.terminal import note
from vldp_core.client.introduction import nearest_language
from vldp_core.client.vouchers import pick, read_vouchers
from vldp_core.errors import InputError
from vldp_core.facts import Fact, Voucher
from vldp_core.key_checks import about
from vldp_core.network.invitations import Invitation
from vldp_core.questionnaires import Prompt, Questionnaire

_MAX_LINE_BYTES = 2**16
_MAX_MENU_LINES = 1024
_LINE_LENGTH = 80


def named_answers(pairs: Sequence[str]) -> dict[str, object]:
    """Read each `--answer NAME=VALUE`. A name that is repeated gets a list."""
    found = defaultdict(list)
    for pair in pairs:
        name, equals, value = pair.partition("=")
        if not equals:
            raise InputError("--answer takes NAME=VALUE, such as --answer health=good")
        found[name.strip()].append(value)
    return {name: values if values[1:] else values[0] for name, values in found.items()}


def named_vouchers(
    named: Sequence[str], token: str, backend: str | None
) -> Callable[[Fact], str] | Sequence[str]:
    """Read each `--voucher`. A person at a terminal agrees to each one that the survey needs.

    If standard error is logged, they would see no value, so they only choose among several facts.
    """
    vouchers = read_vouchers(named)

    def agreed(fact: Fact) -> str:
        voucher = pick(vouchers, fact, Invitation.find(token).holder, backend)
        _agree_to(fact, voucher)
        return voucher.token

    if _is_terminal() and (sys.stderr.isatty() or len({each.fact for each in vouchers}) > 1):
        return agreed
    return [voucher.token for voucher in vouchers]


def ask(
    questionnaire: Questionnaire, language: str | None = None, has_vouchers: bool = False
) -> dict[str, object]:
    """Prompt without echo on a terminal, and otherwise read a line for each question."""
    prompts = questionnaire.prompts_in(nearest_language(questionnaire, language))
    given = questionnaire.facts if has_vouchers else {}
    lines, is_terminal = _piped_lines(), _is_terminal()
    if questionnaire.single and not is_terminal:  # No menu, so a number is no place in one.
        if not (line := next(lines, "")).strip():
            raise InputError("there is no value; pass --value, or write it to standard input")
        return {prompts[0].name: line}

    if len(prompts) - len(given) > 1:
        note("nothing is sent until you have answered the last one")
    answers, previous = {}, None
    for number, prompt in enumerate(prompts, 1):
        if prompt.name in given:
            continue
        place = f"[{number}/{len(prompts)}] " if len(prompts) > 1 else ""
        _show(prompt, place + prompt.wording if place else prompt.text, previous)
        previous = prompt
        fact = questionnaire.facts.get(prompt.name)
        flag = "--voucher" if fact else "--answer"
        answers[prompt.name] = _typed(prompt) if is_terminal else _piped(prompt, lines, flag)
        if fact and is_terminal:
            _agree_to(fact, Voucher.parse(str(answers[prompt.name])))
    return answers


def _is_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


def _agree_to(fact: Fact, voucher: Voucher) -> None:
    """The value is the respondent's secret, so it goes to a terminal and never to a log."""
    if sys.stderr.isatty():
        note(f"your voucher says that {fact.name} is: {fact.value_of(voucher)}")
    with redirect_stdout(sys.stderr):  # Even with `err`, the prompt's last space is printed.
        if not typer.confirm(f"use your voucher for {fact.title}?", err=True):
            raise InputError("the survey cannot be answered without it; nothing was sent")


def _show(prompt: Prompt, wording: str, previous: Prompt | None) -> None:
    """A grid has its heading and hint once, and a short menu on one line under each row."""
    menu, grid = prompt.menu, (prompt.grid, prompt.heading)
    above = (
        previous if previous and prompt.grid and (previous.grid, previous.heading) == grid else None
    )
    if wording:
        note("")
    if prompt.grid and not above:
        note(prompt.heading)
    if wording:
        note(wording)
    if prompt.grid and 0 < len(line := "  ".join(menu)) < _LINE_LENGTH - 2:
        menu = [line]
    for line in menu[:_MAX_MENU_LINES]:
        note(f"  {line}")
    if len(menu) > _MAX_MENU_LINES:
        note(f"  and {len(menu) - _MAX_MENU_LINES:,} more")
    if not (above and menu and above.hint == prompt.hint):
        note(f"give {prompt.hint}")


def _typed(prompt: Prompt) -> object:
    while True:
        line = typer.prompt("your answer (hidden)", "", True, show_default=False, err=True)
        try:
            # Unseen, a stray Enter would tick nothing.
            if not (line.strip() or prompt.optional or prompt.form == "text"):
                raise InputError(f"it needs an answer; give {prompt.hint}")
            return prompt.parse(line)
        except InputError as error:
            note(str(error))


def _piped(prompt: Prompt, lines: Iterator[str], flag: str) -> object:
    with about(prompt.name):
        if (line := next(lines, None)) is None:
            raise InputError(f"standard input has no line for it; give one, or use {flag}")
        return prompt.parse(line)


def _piped_lines() -> Iterator[str]:
    """Read no further than is asked, since the pipe may stay open."""
    source = sys.stdin.buffer if sys.stdin else None
    data = source.readline(_MAX_LINE_BYTES) if source else b""
    wide = {codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}.get(data[:2])
    encoding = wide or "utf-8"
    while source and data:
        # In UTF-16, the byte of a line feed may be half of any character.
        while wide and (len(data) % 2 or not data.endswith("\n".encode(wide))):
            more = source.read(1) if len(data) < _MAX_LINE_BYTES else b""
            if not more:
                break
            data += more
        if len(data) >= _MAX_LINE_BYTES:
            raise InputError(f"a line on standard input is over {_MAX_LINE_BYTES >> 10} KiB")
        try:
            yield data.decode(encoding).removeprefix("\ufeff").rstrip("\r\n")
        except UnicodeDecodeError:
            raise InputError("the value on standard input is not UTF-8 text") from None
        data = source.readline(_MAX_LINE_BYTES)
