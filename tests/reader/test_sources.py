"""Kinds of source, encodings, workbook formats, damage and limits."""

import gzip
import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from stablepop import StablePopError
from stablepop._reader import read_census
from stablepop._reader.to_grid import limits
from tests.reader import town
from tests.reader.town import AREAS, contents, expected, text

CONTENT = text(town.long())
EXPECTED = expected(areas=AREAS)


def zipped(**members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return out.getvalue()


def test_kinds_of_source(tmp_path):
    path = tmp_path / "town.csv"
    path.write_bytes(CONTENT)
    with path.open("rb") as binary, path.open(encoding="utf-8") as decoded:
        sources = [path, str(path), binary, decoded, CONTENT, memoryview(CONTENT)]
        for source in [*sources, gzip.compress(CONTENT), (town.upload("town.csv", CONTENT),)]:
            assert contents(read_census(source)) == EXPECTED


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "latin-1", "mac_roman", "cp850"]
)
@pytest.mark.parametrize("newline", ["\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(encoding, newline):
    content = CONTENT.decode().replace("\r\n", newline).encode(encoding)
    assert contents(read_census(content)) == EXPECTED


def test_another_encoding_can_be_named():
    content = CONTENT.decode().replace("São Brás", "Łódź").encode("cp1250")
    assert read_census(content, encoding="cp1250").index[-1] == ("Łódź", 85)


def test_an_unquoted_comma_in_a_name():
    content = CONTENT.replace("São Brás".encode(), b"Lee, North")
    assert contents(read_census(content, area="Lee, North")) == expected(areas=AREAS[1:])


def test_old_excel_workbook():
    """The file holds three groups; its 5-9 is a date."""
    table = read_census(Path(__file__).with_name("village.xls"))
    assert table.to_dict("list") == {2010: [1.125, 20, 300], 2020: [4, 50, 600]}


def test_opendocument_workbook():
    def row(label, value):
        return (
            f"<t:table-row><t:table-cell><x:p>{label}</x:p></t:table-cell>"
            f'<t:table-cell o:value="{value}" t:number-columns-repeated="2"/>'
            '<t:table-cell t:number-columns-repeated="16000"/></t:table-row>'
        )

    names = {"o": "office", "t": "table", "x": "text"}
    spaces = " ".join(
        f'xmlns:{k}="urn:oasis:names:tc:opendocument:xmlns:{v}:1.0"' for k, v in names.items()
    )
    header = "".join(f"<t:table-cell><x:p>{c}</x:p></t:table-cell>" for c in ("Age", "M", "F"))
    xml = (
        f'<o:document-content {spaces}><t:table t:name="2020"><t:table-row>{header}</t:table-row>'
        f"{row('0-4', 1.125)}{row('5-9', 2)}{row('10+', 3)}"
        '<t:table-row t:number-rows-repeated="1048000"/></t:table></o:document-content>'
    )
    assert read_census(zipped(content_xml=xml)).to_dict("list") == {2020: [2.25, 4, 6]}


def test_a_sheet_can_be_chosen():
    content = town.workbook(Draft=town.wide(area=AREAS[1]), Checked=town.wide())
    with pytest.raises(StablePopError, match="'Draft' and 'Checked'"):
        read_census(content)
    assert contents(read_census(content, where={"sheet": "checked"})) == expected()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"%PDF-1.7", "PDF"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\r", "neither text nor a workbook"),
        (zipped(town_csv=CONTENT), "Unpack it"),
        (town.workbook(Data=town.wide())[:900], "damaged"),
        (gzip.compress(CONTENT)[:100], "damaged"),
        ("no such file.csv", "cannot be opened"),
        (42, "Give a path"),
        ([], "no file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table(source, message):
    with pytest.raises(StablePopError, match=message):
        read_census(source)


def test_size_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 20_000)
    large = CONTENT * 10
    for source in (large, io.BytesIO(large)):
        with pytest.raises(StablePopError, match="holds more than the limit"):
            read_census(source)
    for source in (gzip.compress(large), town.workbook(Data=town.long())):
        with pytest.raises(StablePopError, match="unpacks to more than the limit"):
            read_census(source)


def test_a_small_workbook_with_a_vast_table(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 100_000)
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in range(1, 20):
        book.active.cell(row, 16_000, 1)
    book.save(out)
    with pytest.raises(StablePopError, match="100,000 cells"):
        read_census(out.getvalue())


def test_damage_is_refused_or_harmless():
    """With totals to check against, no lost stretch of a file may change the counts unnoticed."""
    rows = [*town.wide(), ["Total", town.count(None, 2010), town.count(None, 2020)]]
    content, rng, refused = text(rows), random.Random(0), 0
    for _ in range(200):
        start = rng.randrange(15, len(content) - 40)
        try:
            table = read_census(content[:start] + content[start + rng.randint(1, 15) :])
        except StablePopError:
            refused += 1
        else:
            assert contents(table) == expected()
    assert refused > 100


def test_a_stray_byte_does_not_garble_the_names():
    assert contents(read_census(b"Table \xa7 1\n" + CONTENT)) == EXPECTED
