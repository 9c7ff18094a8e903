"""Explaining a TOML error to someone who has never written TOML."""

import re

from vldp_core.text import printable, quoted

_SHOWN_LENGTH = 120
_PLACE = re.compile(r"\(at line (\d+), column \d+\)$")
_STRING = re.compile(r'"[^"]*"')
_REMEDIES = {
    r"[“”„‘’]": 'use straight quotes, ", as a plain text editor types them',
    r"^\s*\[questions?\]": "start each question with [[questions]]",
    r"\b(True|TRUE|False|FALSE|Inf|INF)\b": "write true, false and inf in lower case",
    r"\d,000|=\s*\d+,\d": "write numbers with a decimal point, and no mark for thousands",
    r'""\s+""': "put commas between the items of a list",
    r'""\w': 'write a quote inside text as \\"',
    r"=\s*\[?\s*(?!true|false|inf)[^\W\d]": 'put text in quotes, as in "yes"',
    r"^[^=]*:": 'write a key and its value as in name = "age"',
}
"""By what the line holds, once its strings are emptied."""


def explain(error: ValueError, text: str) -> str:
    """Add the line of `text` that `error` names, and a remedy if the slip is a common one."""
    message = printable(str(error))
    if not (place := _PLACE.search(message)):
        return message
    line = text.split("\n")[int(place[1]) - 1].strip()
    message += f", in {quoted(line, _SHOWN_LENGTH)}"
    if message.startswith("Cannot overwrite"):
        return f"{message}; give each key once, and start each question with [[questions]]"
    bare = _STRING.sub('""', line[:_SHOWN_LENGTH])
    remedy = next((remedy for slip, remedy in _REMEDIES.items() if re.search(slip, bare)), None)
    return f"{message}; {remedy}" if remedy else message
