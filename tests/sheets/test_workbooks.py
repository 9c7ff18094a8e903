import datetime
import tracemalloc

import pytest

from tests.sheets.test_formats import XLSX, as_excel, as_xlsx, rewritten
from vldp import InputError, read_column
from vldp_core.sheets import open_rows


def rows_of(path, *names):
    with open_rows(path, names) as rows:
        return [rows.names, *(list(cells) for _, cells in rows)]


def test_percentages_are_read_as_stored_with_a_warning(answers, notes, saved):
    path = saved(as_excel([["use"], [0.25], [0.07], [1]], code="0%"))
    assert answers(path, range=[0, 100]) == [0.25, 0.07, 1]
    assert "format of a percentage, so 25% is read as 0.25" in notes()
    assert answers(path, choices=["7%", "25%", "100%"]) == [1, 0, 2]
    assert list(read_column(path, "use")) == ["0.25", "0.07", "1"]


@pytest.mark.parametrize(
    ("code", "value", "shown"),
    [
        ("0%", 0.8, "80%"),
        ('0"%"', 80, "80"),
        ("00000", 123, "00123"),
        ("General", 1.23456789012345e17, "123456789012345000"),
        ("dd/mm/yyyy", datetime.date(2024, 3, 4), "2024-03-04"),
        ("d mmm h:mm", datetime.datetime(2024, 3, 4, 5, 6), "2024-03-04 05:06:00"),
        ("h:mm", datetime.time(5, 6), "05:06:00"),
        ("General", "yes\r", "yes\r"),
        ("General", "a_x000D_b", "a_x000D_b"),
    ],
)
def test_whole_rows_have_cells_as_they_are_shown(saved, code, value, shown):
    assert rows_of(saved(as_excel([["q"], [value]], code=code)), "q") == [["q"], [shown]]


def test_an_escaped_character_is_decoded(counts, saved):
    path = saved(as_excel([["q_\r"], ["yes\r"], ["no"]]))
    assert counts(read_column(path, "q_"), "yes,no") == [("yes", 1), ("no", 1), 0]


def test_runs_of_text_are_joined_without_their_phonetic_hints(saved):
    runs = b"<r><t>a</t></r><r><rPr/><t>b</t></r><rPh><t>hint</t></rPh>"
    content = rewritten(as_excel([["q"], ["ab"]]), b"<t>ab</t>", runs)
    assert list(read_column(saved(content), "q")) == ["ab"]


def test_dates_may_count_from_1904(saved):
    content = as_excel([["q"], [2]], code="yyyy-mm-dd")
    content = rewritten(content, b"<workbookPr", b'<workbookPr date1904="1"')
    assert list(read_column(saved(content), "q")) == ["1904-01-03"]


@pytest.mark.parametrize("merges", [["B1:C1"], ["A1:A2", "B1:C1"]])
def test_a_merged_header_has_its_choices_below(answers, saved, merges):
    rows = [["id", "use"], [None, "Email", "Phone"], [1, 1, 0], [2, 1, 1]]
    path = saved(as_excel(rows, merges))
    assert answers(path, choices=["Phone", "Email"], multiple=True) == [[0, 1], [1, 1]]
    assert answers(path, name="id", range=[0, 9]) == [1, 2]
    assert list(read_column(path, "Phone")) == list(read_column(path, 3)) == ["0", "1"]


def test_other_merged_cells_make_no_second_header(saved):
    titled = [["Staff"], ["id", "q"], [1, "a"]]
    assert rows_of(saved(as_excel(titled, ["A1:B1"])), "q") == [["id", "q"], ["1", "a"]]
    wide = [["id", "name"], [1, "Ann", "Lee"]]
    assert rows_of(saved(as_excel(wide, ["B1:C1"])), "id")[1:] == [["1", "Ann", "Lee"]]


@pytest.mark.parametrize(
    ("before", "element", "times", "message"),
    [
        (b"</row></sheetData>", b"<c/>", 7_500_000, "times its size"),
        (b"</sst>", b"<si/>", 4_000_000, "times its size"),
        (b"</row></sheetData>", b"<c/>", 20_000, "16,384 columns"),
        (b"</row></sheetData>", b" ", 5_000_000, "a row or text of over 4 MiB"),
    ],
    ids=range(4),
)
def test_a_small_file_of_many_cells_is_refused(saved, before, element, times, message):
    content = rewritten(as_excel([["q"], ["a"]]), before, element * times + before)
    with pytest.raises(InputError, match=message):
        list(read_column(saved(content), "q"))


def test_nothing_is_kept_of_a_row(saved):
    def peak(count):
        rows = b'<row ht="15" customHeight="1"/>' * count + b"</sheetData>"
        path = saved(rewritten(as_xlsx(data=[["q"], ["a"]]), b"</sheetData>", rows))
        tracemalloc.start()
        try:
            assert list(read_column(path, "q")) == ["a"]
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(20_000) - peak(5_000) < 300_000


def test_a_sheet_cut_short_is_called_damaged(saved):
    with pytest.raises(InputError, match="damaged"):
        list(read_column(saved(rewritten(XLSX, b"</worksheet>", b"")), "q"))


def test_a_cell_beside_the_table_is_not_lost_in_silence(saved, notes):
    rows_of(saved(as_excel([["q"], *[["a"]] * 200, ["a", "note"]])), "q")
    assert "row 202 has a cell to the right of the table" in notes()
