import pytest

from vldp import InputError, VldpWarning, plan, read_column, run
from vldp_core.surveys import Categories
from vldp_core.trials.runs import prepare

pytestmark = pytest.mark.filterwarnings("ignore:the categories were taken")

CLEAN = 'id,health,note\n1,good,a\n2,très bon,"b, c"\n3,,d\n4,good,e\n5,poor,f\n'
CATEGORIES = Categories.of("good,poor,très bon")


@pytest.fixture
def read(tmp_path):
    def read(content, column="health", categories=CATEGORIES, encoding=None):
        path = tmp_path / "data.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        values = read_column(path, column, encoding=encoding)
        return values, *prepare(values, categories and plan(categories), None, {})

    return read


SAVED = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "blank rows": "\n\n" + CLEAN.replace("\n", "\n\n,,\n  \n"),
    "title": "Survey of 2024, wave 1\n\n" + CLEAN,
    "title that is the column's name": "Health,,\n" + CLEAN,
    "key and value above": "source,clinic\ncolumn,health\n" + CLEAN,
    "spaces": CLEAN.replace(",", " , ").replace('"\n', '" \n').replace("très ", "très\u00a0"),
    "case": CLEAN.replace("health", "Health").replace("4,good", "4,GOOD"),
    "full width": CLEAN.replace("4,good", "4,ｇｏｏｄ"),
    "decomposed accents": CLEAN.replace("è", "e\u0300"),
    "trailing delimiters": CLEAN.replace("f\n", "f,,\n"),
    "short row": CLEAN.replace("3,,d", "3"),
    "line break in a cell": CLEAN.replace("b, c", "b\nc"),
    "joined files": CLEAN.replace("4,", "\ufeffid,health,note\n4,"),
    "one column": 'health\ngood\ntrès bon\n""\n\ngood\npoor\n',
    "one column with a title": 'Results\nhealth\ngood\ntrès bon\n""\ngood\npoor\n',
    "pandas index": ",health\n0,good\n1,très bon\n2,\n3,good\n4,poor\n",
}


@pytest.mark.parametrize("categories", [CATEGORIES, None], ids=["declared", "inferred"])
@pytest.mark.parametrize("content", [CLEAN, *SAVED.values()], ids=["clean", *SAVED])
def test_files_as_people_save_them(read, content, categories):
    values, survey, indices = read(content, categories=categories)
    assert survey.categories == CATEGORIES
    assert (indices.tolist(), run(values, survey, simulate=True).skipped) == ([0, 2, 0, 1], 1)


def test_windows_1252_is_read_with_a_warning(read):
    with pytest.warns(VldpWarning, match="row 3 .* Windows-1252"):
        *_, indices = read(CLEAN.encode("cp1252"))
    assert indices.tolist() == [0, 2, 0, 1]


@pytest.mark.parametrize(("encoding", "labels"), [("cp1251", "да,нет"), ("gbk", "否,是")])
def test_other_code_pages_must_be_named(read, encoding, labels):
    content = ("health\n" + labels.replace(",", "\n")).encode(encoding)
    with pytest.raises(InputError, match=r"row 2 .*--encoding"):
        read(content, categories=None)
    _, survey, _ = read(content, categories=None, encoding=encoding)
    assert survey.categories == Categories.of(labels)


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        (CLEAN, "helth", "no column 'helth'; the columns are 'id', 'health', 'note'"),
        ("Title\n" + CLEAN.replace(",", ";"), "x", "the columns are 'id', 'health', 'note'"),
        (CLEAN, "good", "no column 'good'"),
        (CLEAN, "poor", "no column 'poor'"),
        (CLEAN, "", "no column ''"),
        ("Title\n\n" + CLEAN + "6,goood,g\n", "health", "row 9 has 'goood'.*'good', 'poor'"),
        (CLEAN + "6,very, good,g\n", "health", "row 7 has 4 cells but the header has 3"),
        (CLEAN.replace("4,good,e", '4,good,"e'), "health", "row 5 .* quotes"),
        ("health,health\ngood,poor\n", "health", "several columns"),
        ("health\n", "health", "no answers"),
        ("\n \n", "health", "empty"),
        (b"PK\x03\x04rest", "health", "Excel workbook"),
        (CLEAN.replace("poor", "po\0or"), "health", "line 6 .* NUL"),
        (CLEAN.encode("utf-16")[:-1], "health", "not valid utf-16"),
        ("health\n\x1b[2Jgood\n", "health", r"'\\x1b\[2Jgood'"),
    ],
    ids=lambda value: repr(value)[-24:],
)
def test_bad_files_name_the_cause(read, content, column, message):
    with pytest.raises(InputError, match=message):
        read(content, column)


def test_a_missing_file_and_an_unknown_encoding(read, tmp_path):
    with pytest.raises(InputError, match="cannot read"):
        list(read_column(tmp_path / "absent.csv", "health"))
    with pytest.raises(InputError, match="unknown encoding 'latin-99'"):
        read(CLEAN, encoding="latin-99")


def test_inferred_categories_are_in_natural_order():
    survey, _ = prepare(["q10", "q2", 10, "9", -1, "Q2", "q2"], None, None, {})
    assert list(survey.categories) == ["-1", "9", "10", "q2", "q10"]
