"""A sheet of cards to print and cut out, each with one link as a QR code."""

import html
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import IO

_TITLE_LENGTH, _CAPTION_LENGTH, _ENDING_LENGTH = 200, 200, 6
_CONTROL = re.compile(r"[\0-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_HEAD = b"""<!doctype html>
<html><meta charset="utf-8"><title>Invitations</title>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
@page { margin: 10mm }
body { margin: 0; font: 9pt/1.35 system-ui, sans-serif; color: #000; background: #fff; widows: 1 }
figure { display: inline-flex; flex-direction: column; box-sizing: border-box; width: 62mm;
  height: 85mm; margin: 0; padding: 3mm; vertical-align: top; text-align: center;
  border: 1px dashed #999; break-inside: avoid }
figure > * { flex: none }
svg { flex: 1 1 0; min-height: 0; width: 100% }
b, span { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2;
  overflow: hidden; overflow-wrap: anywhere }
span { word-break: break-all }
code { font: 5.5pt/1.15 monospace; word-break: break-all; line-break: anywhere; margin: 1mm 0 }
small { display: block; font-size: 7pt }
</style>
"""


@contextmanager
def writing_cards(file: IO[bytes], title: str) -> Iterator[Callable[[str, str], None]]:
    """Yield a function that adds a card, given its caption and its link.

    Numbers start again in each batch, so a card also shows its date and how its link ends.
    """
    import segno

    heading, today = _shown(title, _TITLE_LENGTH), datetime.now().astimezone().date()

    def add(caption: str, link: str) -> None:
        code = segno.make_qr(link, error="m").svg_inline(omitsize=True, title="QR code")
        place, _, fragment = link.partition("#")
        address = place.partition("://")[2].rstrip("/")
        ending = fragment.partition("&")[0][-_ENDING_LENGTH:]
        card = (
            f'<figure><b dir="auto">{heading}</b>{code}<span>{html.escape(address)}</span>'
            f"<code>{html.escape(link)}</code>"
            f'<figcaption><b dir="auto">{_shown(caption, _CAPTION_LENGTH)}</b>'
            f"<small>{today} · …{html.escape(ending)}</small></figcaption></figure>"
        )
        file.write(card.encode())

    file.write(_HEAD)
    yield add
    file.write(b"</html>\n")


def _shown(text: str, most: int) -> str:
    """The browser cuts text to two lines, in any script. `most` only keeps the file small."""
    text = " ".join(_CONTROL.sub(" ", text).split())
    return html.escape(text if len(text) <= most else f"{text[:most]}…")
