"""Reading an xlsx workbook, a row at a time.

The XML is streamed here, since openpyxl's reader keeps something of every row and bounds none.
Openpyxl only says what number formats, dates and column letters mean.
"""

import datetime
import posixpath
import re
import warnings
import zipfile
from array import array
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from itertools import chain, islice
from typing import IO
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from vldp_core.errors import InputError
from vldp_core.extras import require_extra
from vldp_core.matching.numerals import spelt
from vldp_core.matching.spelling import as_text
from vldp_core.sheets import formats
from vldp_core.sheets.columns import Sought, matches
from vldp_core.sheets.contents import Contents, Formatted
from vldp_core.sheets.data_rows import NumberedRow, contents_of
from vldp_core.sheets.header import TOP_ROWS, Line, find_header
from vldp_core.sheets.opening import check_ratio, check_unpacked
from vldp_core.text import listing, quoted, warn

_MAX_ROWS, _MAX_COLUMNS = 2**20, 2**14
_SMALL_BYTES, _MAX_RATIO = 2**23, 100
_MAX_TEXT_BYTES = 2**28
_MAX_ROW_BYTES = 2**22
_CHUNK_BYTES = 2**15
_REMEDY = "save the sheet as CSV"
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})\2["']""")


def open_workbook(
    name: str, file: IO[bytes], sheet: str | None, sought: Sequence[Sought] | None, skip: int | None
) -> Contents:
    """Open `sheet`, or else the first visible one that has the `sought` columns."""
    with _guarded(name):
        book = _Workbook(name, zipfile.ZipFile(file))
    titles = book.visible or list(book.sheets)
    if not titles:
        raise InputError(f"{name} has no sheet of cells")
    if sheet is not None:
        if not (found := matches(titles := list(book.sheets), str(sheet))):
            raise InputError(f"no sheet {quoted(sheet)}; the sheets are {listing(titles)}")
        titles = [titles[found[0]]]
    refusals = []
    for title in titles:
        try:
            contents = book.open(title, sought, skip)
            with warnings.catch_warnings(action="ignore"):
                for each in sought or ():
                    contents.header.choose(each)
        except InputError as error:
            others = f" (the sheets are {listing(titles)})" if len(titles) > 1 else ""
            error.args = (f"in the sheet {quoted(title)}, {error}{others}",)
            refusals.append(error)
            continue
        if len(titles) > 1:
            warn(f"read the sheet {quoted(title)}; --sheet chooses among {listing(titles)}")
        return contents
    raise refusals[0]


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    """Damage shows as any error of the unpacker, the parser or a conversion."""
    try:
        yield
    except InputError:
        raise
    except Exception:
        raise InputError(
            f"{name} is a damaged Excel workbook or zip archive; save it again, or as CSV"
        ) from None


class _Builder(TreeBuilder):
    def doctype(self, *_: object) -> None:
        raise ValueError("a workbook defines no entities")


class _Workbook:
    def __init__(self, name: str, archive: zipfile.ZipFile) -> None:
        self._name, self._archive, paths = name, archive, archive.namelist()
        main = next((path for path in paths if re.fullmatch(r"xl/workbook\w*\.xml", path)), None)
        if main is None:
            raise InputError(formats.refusal(name, formats.identify_zip(paths)))
        # `zipfile` never unpacks more than a member's stated size, so the sizes can be trusted.
        check_unpacked(name, sum(member.file_size for member in archive.infolist()), _REMEDY)
        require_extra("sheets", "reading an Excel workbook", "openpyxl")
        from openpyxl.utils import column_index_from_string
        from openpyxl.utils import datetime as dates

        self._column, self._dates = column_index_from_string, dates
        links = {
            link.get("Id"): (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:],
            )
            for _, link in self._elements(f"xl/_rels/{main[3:]}.rels", 1)
        }
        parts = {"styles": "xl/styles.xml", "sharedStrings": "xl/sharedStrings.xml"}
        parts = {kind: path for kind, path in [*parts.items(), *links.values()] if path in paths}
        self._read_sheets(main, links)
        self._styles = list(self._read_styles(parts.get("styles")))
        self._read_texts(parts.get("sharedStrings"))

    def _read_sheets(self, main: str, links: Mapping[str | None, tuple[str, str]]) -> None:
        """Find each sheet of cells, and the day from which dates count."""
        self.sheets: dict[str, str] = {}
        self.visible: list[str] = []
        self._epoch = self._dates.WINDOWS_EPOCH
        for _, element in self._elements(main, 1):
            if element.get("date1904") in ("1", "true"):
                self._epoch = self._dates.MAC_EPOCH
            if element.tag.endswith("}sheets"):
                for sheet in element:
                    link = next((v for key, v in sheet.items() if key.endswith("}id")), None)
                    kind, path = links.get(link, ("", ""))
                    if kind == "worksheet":
                        self.sheets[title := _unescaped(sheet.attrib["name"])] = path
                        self.visible += [title] * (sheet.get("state", "visible") == "visible")
                return

    def _read_styles(self, path: str | None) -> Iterator[tuple[str, bool, bool]]:
        """Yield each style's number format, and whether that is for a date and for a duration."""
        from openpyxl.styles import numbers

        codes = {str(number): code for number, code in numbers.BUILTIN_FORMATS.items()}
        for parent, style in self._elements(path, 2):
            if parent == "numFmts":
                codes[style.attrib["numFmtId"]] = style.get("formatCode", "")
            elif parent == "cellXfs":
                code = codes.get(style.get("numFmtId", "0"), "")
                dated, timed = numbers.is_date_format(code), numbers.is_timedelta_format(code)
                yield _LITERAL.sub("", code).partition(";")[0], dated, timed

    def _read_texts(self, path: str | None) -> None:
        """Keep the shared texts end to end, since a string for each takes far more memory."""
        self._texts, self._ends = bytearray(), array("I", [0])
        for _, text in self._elements(path, 1):
            self._texts += _rich_text(text).encode()
            self._ends.append(len(self._texts))
            if len(self._texts) > _MAX_TEXT_BYTES:
                raise InputError(
                    f"{self._name} has over {_MAX_TEXT_BYTES >> 20} MiB of text; {_REMEDY}"
                )

    def open(self, title: str, sought: Sequence[Sought] | None, skip: int | None) -> Contents:
        rows = self._rows(self.sheets[title])
        top = list(islice(rows, TOP_ROWS))
        width = widest = max((max(cells) + 1 for _, cells in top), default=0)

        def padded(row: int, cells: dict[int, str]) -> NumberedRow:
            nonlocal widest
            if max(cells) >= widest:
                widest = max(cells) + 1
                warn(f"row {row} has a cell to the right of the table, which is not read")
            texts = [""] * max(width, max(cells) + 1)
            for position, text in cells.items():
                texts[position] = text
            return row, texts

        lines = [Line(row, list(map(as_text, padded(row, cells)[1]))) for row, cells in top]
        line, header = find_header([lines], sought, partial(self._merged, self.sheets[title]))
        below = (padded(*row) for row in chain(top, rows) if row[0] > line.row)
        return contents_of(header, below, skip)

    def _chunks(self, path: str) -> Iterator[bytes]:
        member = self._archive.getinfo(path)
        sizes = member.file_size, member.compress_size
        check_ratio(f"{quoted(path)} in {self._name}", *sizes, _SMALL_BYTES, _MAX_RATIO, _REMEDY)
        with self._archive.open(member) as part:
            yield from iter(lambda: part.read(_CHUNK_BYTES), b"")

    def _elements(self, path: str | None, depth: int) -> Iterator[tuple[str, Element]]:
        """Yield the root's children or grandchildren, with their parents' tags, and forget them."""
        builder, unfinished = _Builder(), 0
        document, parser = builder.start("", {}), XMLParser(target=builder)  # noqa: S314
        for chunk in chain(self._chunks(path), [b""]) if path else ():
            parser.feed(chunk) if chunk else parser.close()
            unfinished += len(chunk)
            for root in document:
                parents = [root] if depth == 1 else root[:]
                for parent in parents:
                    done = parent[:-1] if chunk and parent is parents[-1] else parent[:]
                    del parent[: len(done)]
                    unfinished *= not done
                    yield from zip([parent.tag.rpartition("}")[2]] * len(done), done, strict=True)
                del root[:-1]
            if unfinished > _MAX_ROW_BYTES:
                raise InputError(
                    f"{self._name} has a row or text of over {_MAX_ROW_BYTES >> 20} MiB; {_REMEDY}"
                )

    def _merged(self, path: str, row: int) -> list[range]:
        """Return the runs of columns that are merged in `row`. They are listed after every cell."""
        spans, before = set(), b""
        with _guarded(self._name):
            for chunk in self._chunks(path):
                for first, number, last in _MERGE.findall(before + chunk):
                    if int(number) == row:
                        start, end = self._column(first.decode()), self._column(last.decode())
                        spans.add(range(start - 1, end))
                before = chunk[-64:]
        return list(spans)

    def _rows(self, path: str) -> Iterator[tuple[int, dict[int, str]]]:
        """Yield each row that is not blank, as its number and its texts by position."""
        number = 0
        with _guarded(self._name):
            for parent, row in self._elements(path, 2):
                if parent != "sheetData":
                    continue
                number, column, cells = int(float(row.get("r", number + 1))), 0, {}
                for cell in row:
                    place = cell.get("r")
                    column = self._column(place.rstrip("0123456789")) if place else column + 1
                    if len(cell) and (text := self._text(cell)):
                        cells[column - 1] = text
                if number > _MAX_ROWS or max(len(row), column, *cells) > _MAX_COLUMNS:
                    raise InputError(
                        f"{self._name} has more than Excel's {_MAX_ROWS:,} rows "
                        f"or {_MAX_COLUMNS:,} columns; {_REMEDY}"
                    )
                if any(map(str.strip, cells.values())):
                    yield number, cells

    def _text(self, cell: Element) -> str:
        kind, space = cell.get("t", "n"), cell.tag[:-1]
        if kind == "inlineStr":
            return "".join(map(_rich_text, cell.findall(space + "is")))
        if not (value := cell.findtext(space + "v")):
            return ""
        if kind == "s":
            return self._texts[self._ends[int(value)] : self._ends[int(value) + 1]].decode()
        if kind == "b":
            return str(bool(int(value)))
        if kind == "d":
            return _time(self._dates.from_ISO8601(value))
        if kind != "n":
            return _unescaped(value)
        style = int(cell.get("s") or 0)
        code, dated, timed = (
            self._styles[style] if style < len(self._styles) else ("", False, False)
        )
        if dated:
            try:
                return _time(self._dates.from_excel(float(value), self._epoch, timed))
            except (OverflowError, ValueError):
                return "#VALUE!"
        stored = _number(value)
        if "%" in code:
            return Formatted(_number(repr(float(value) * 100)) + "%", stored)
        padded = len(code) > len(stored) and not code.strip("0")
        return Formatted(stored.zfill(len(code)), stored) if padded else stored


def _rich_text(element: Element) -> str:
    """Join the runs of a text, without the phonetic hints beside them."""
    if not len(element) or element[-1].tag.endswith("}t"):
        return _unescaped(element[-1].text or "") if len(element) else ""
    runs = chain(element, *(run for run in element if run.tag.endswith("}r")))
    return _unescaped("".join(run.text or "" for run in runs if run.tag.endswith("}t")))


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _number(value: str) -> str:
    if value.lstrip("-").isdecimal():
        return str(int(value))
    rounded = f"{float(value):.15g}"  # Excel shows 15 digits.
    return f"{Decimal(rounded):f}" if "e+" in rounded else spelt(float(rounded))


def _time(value: object) -> str:
    midnight = isinstance(value, datetime.datetime) and value.time() == datetime.time()
    return str(value)[:10] if midnight else str(value)
