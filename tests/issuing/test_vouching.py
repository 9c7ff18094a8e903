import csv
import os
import sqlite3
from contextlib import closing

import pytest
import xlsxwriter

from vldp import InputError, issuer
from vldp_core.facts import Voucher, holder_of


@pytest.fixture
def office(tmp_path):
    issuer.init(tmp_path / "office", "pay", range=(-10, 2_000_000))
    return tmp_path / "office"


def vouched(office, rows, name="out.csv", **options):
    """Vouch for a list, and return the value in each of its vouchers."""
    if isinstance(rows, str):
        (path := office.parent / "in.csv").write_text(f"id;pay\n{rows}\n", encoding="utf-8")
    out, fact = office.parent / name, issuer.load_fact(office / "fact.toml")
    source = path if isinstance(rows, str) else rows
    issuer.vouch(office, source, id="id", column="pay", csv=out, **options)
    values = []
    for row in csv.DictReader(out.read_text("utf-8-sig").splitlines()):
        fact.check(voucher := Voucher.parse(row["voucher"]), holder_of(row["id"].lower()))
        values.append(fact.value_of(voucher))
    return values


@pytest.mark.parametrize(
    ("rows", "options", "values"),
    [
        ("A;-10\nB;2000000\nC;72000.00", {}, [-10, 2_000_000, 72_000]),
        ("A;72,000\nB;1,250,000", {}, [72_000, 1_250_000]),
        ("A;72.000\nB;31.000,00", {}, [72_000, 31_000]),
        ("A;72,000", {"decimal": "."}, [72_000]),
        ("A;72,000", {"decimal": ","}, [72]),
        ("A;72 000,99\nB;-0,5\nC;2000000,5", {"round_down": True}, [72_000, -1, 2_000_000]),
    ],
)
def test_numbers_are_read_as_they_were_meant(office, rows, options, values):
    assert vouched(office, rows, **options) == values


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("72,000", "--decimal"),
        ("72.000", "--decimal"),
        ("72000.5", "--round-down"),
        ("£72000", "currency"),
        ("72000 EUR", "currency"),
        ("72-000", "not a number"),
        ("", "empty"),
        ("-11", "outside 'pay'"),
        ("2000001", "outside 'pay'"),
        ("1e999", "outside 'pay'"),
    ],
)
def test_one_bad_value_refuses_the_whole_list(office, cell, cause):
    with pytest.raises(InputError, match=f"^row 3: .*{cause}") as raised:
        vouched(office, f"A;5\nB;{cell}\nC;6")
    assert "72" not in str(raised.value)
    assert not (office.parent / "out.csv").exists()
    assert vouched(office, "A;7") == [7]


def test_a_stored_fraction_is_never_taken_for_thousands(office):
    with xlsxwriter.Workbook(path := office.parent / "in.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["id", "pay"])
        sheet.write_row(1, 0, ["a", 72.125])
    assert vouched(office, path, decimal=",", round_down=True) == [72]


def test_labels_are_matched_as_answers_are(tmp_path):
    issuer.init(tmp_path / "hr", "grade", categories=["Junior", "Senior"])
    assert vouched(tmp_path / "hr", "A; senior\nB;JUNIOR") == ["Senior", "Junior"]
    with pytest.raises(InputError, match="row 2: the value is not one of"):
        vouched(tmp_path / "hr", "C;boss", "other.csv")


@pytest.mark.parametrize(("cell", "mark"), [("0,5", "."), ("1,234,567", ",")])
def test_a_number_is_never_read_against_the_decimal_mark(office, cell, mark):
    with pytest.raises(InputError, match="as the decimal mark, the value is not a number"):
        vouched(office, f"A;{cell}", decimal=mark, round_down=True)


def test_a_label_is_never_read_against_the_decimal_mark(tmp_path):
    issuer.init(tmp_path / "hr", "grade", categories=["1000", "2.5"])
    for rows, options in ("A;1,000", {"decimal": ","}), ("A;1,000\nB;2,5", {}):
        with pytest.raises(InputError, match="row 2: with ',' as the decimal mark"):
            vouched(tmp_path / "hr", rows, **options)
    assert vouched(tmp_path / "hr", "A;1,000", decimal=".") == ["1000"]


def test_running_again_is_safe_but_a_changed_value_is_refused(office):
    assert vouched(office, "Ada;5") == [5]
    with pytest.raises(InputError, match="row 3: this person was vouched for with another value"):
        vouched(office, "Bo;1\n ADA;6", "two.csv")
    assert vouched(office, "Bo;2\nada;5", "two.csv") == [2, 5]
    assert vouched(office, office.parent / "two.csv", "three.csv") == [2, 5]
    with pytest.raises(InputError, match="exists"):
        vouched(office, "Cy;1")


def test_an_id_that_changed_beside_its_voucher_is_refused(office):
    vouched(office, "007;5")
    (out := office.parent / "out.csv").write_text(out.read_text().replace("\n007,", "\n7,"))
    with pytest.raises(InputError, match="made for another id"):
        vouched(office, out, "two.csv")


def test_a_list_that_cannot_be_written_leaves_no_record(office):
    with pytest.raises(InputError, match="cannot write"):
        vouched(office, "A;5", "missing/out.csv")
    assert vouched(office, "A;6") == [6]


@pytest.mark.skipif(os.name != "posix", reason="needs file modes")
def test_secrets_are_for_their_owner_only(office):
    vouched(office, "A;5")
    for path in office, office / "issuer.key", office / "vouched.sqlite", office.parent / "out.csv":
        assert not path.stat().st_mode & 0o077
    assert holder_of("a") not in (office / "vouched.sqlite").read_bytes()
    (office / "issuer.key").chmod(0o640)
    with pytest.raises(InputError, match="chmod 600"):
        vouched(office, "A;5", "two.csv")


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def later_record(office):
    with closing(sqlite3.connect(office / "vouched.sqlite")) as database:
        database.execute("PRAGMA user_version = 2")


def anothers_record(office):
    issuer.init(office / "other", "pay", range=(0, 9))
    (office / "other" / "vouched.sqlite").replace(office / "vouched.sqlite")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda path: edit(path / "issuer.key", "format = 1", "format = 2"), "upgrade it"),
        (lambda path: edit(path / "issuer.key", 'secret = "', 'secret = "00'), "damaged"),
        (lambda path: edit(path / "fact.toml", "2000000", "3000000"), "not the fact that"),
        (lambda path: (path / "issuer.key").unlink(), "has no issuer.key"),
        (lambda path: (path / "vouched.sqlite").unlink(), "restore its latest copy"),
        (lambda path: (path / "vouched.sqlite").write_bytes(b""), "restore its latest copy"),
        (later_record, "upgrade it"),
        (anothers_record, "another fact"),
    ],
)
def test_a_damaged_folder_vouches_for_nobody(office, damage, cause):
    damage(office)
    with pytest.raises(InputError, match=cause):
        vouched(office, "A;5")


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--range 0,1,000", "two whole numbers"),
        ("--range 5,5", "must rise"),
        ("--range 0,9 --categories a,b", "either"),
        ("", "either"),
        ("--range 0,9 --group Sales", "Sales"),
    ],
)
def test_a_bad_fact_makes_no_folder(cli, tmp_path, flags, cause):
    assert cause in cli("issuer", tmp_path / "new", "--name", "pay", *flags.split()).error
    assert not (tmp_path / "new").exists()


def test_an_issuer_is_never_overwritten_and_its_key_is_no_fact(cli, office):
    key = (office / "issuer.key").read_bytes()
    assert "already holds" in cli("issuer", office, "--name", "x", "--categories", "a,b").error
    assert (office / "issuer.key").read_bytes() == key
    with pytest.raises(InputError, match="is not a fact"):
        issuer.load_fact(office / "issuer.key")
