"""Workbooks of each kind: their sheets, formats, formulas and merged cells."""

import struct
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import bsp
from bsp._files.plans import read_plan

START = {"start_date": "2027-03-01 00:00", "time_unit": "hours"}
HEADER = ["order", "family", "duration", "deadline"]


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (sheets or {"orders": [HEADER, ["a", "A", 1, 9], ["b", "A", 2, 8]]}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def packed(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


@pytest.fixture
def read(tmp_path):
    def read(book, *edits, **options):
        book.save(path := tmp_path / "book")
        with zipfile.ZipFile(path) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        for old, new in edits:
            assert any(old in content for content in parts.values())
            parts = {name: content.replace(old, new) for name, content in parts.items()}
        return bsp.read_tables(packed(path, parts), **options)

    return read


def times(problem):
    return [(job.duration, job.deadline) for job in problem.jobs]


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize(
    ("code", "deadline"),
    [("[$-de-CH]dd.mm.yyyy", 48), ('d"th" mmm', 48), ("yyyy-mm-dd hh:mm", 24), ("m/d/yy h:mm", 24)],
)
def test_the_format_tells_a_bare_date_from_midnight(read, code, deadline, mac):
    book = book_of(orders=[HEADER, ["a", "A", timedelta(hours=26), datetime(2027, 3, 2)]])
    book.active["D2"].number_format = code
    if mac:
        book.epoch = CALENDAR_MAC_1904
    assert times(read(book, **START)) == [(26, deadline)]


@pytest.mark.parametrize("number", [27, 30, 31, 36, 50, 57, 58])
def test_east_asian_dates(read, number):
    book = book_of(orders=[HEADER, ["a", "A", 1, 46448]])
    book.active["D2"].number_format = "mm-dd-yy"
    assert times(read(book, (b'numFmtId="14"', b'numFmtId="%d"' % number), **START)) == [(1, 48)]


@pytest.mark.parametrize("value", ["=1+1", "#N/A", "#DIV/0!"])
def test_a_cell_with_no_value_is_refused_only_where_it_is_used(read, value):
    for column in "ABCD":
        book = book_of()
        book.active[f"{column}3"] = value
        with pytest.raises(bsp.InputError, match=f"row 3, column {column}.*formula"):
            read(book)
    book = book_of()
    book.active["E1"], book.active["E2"] = "remark", value
    assert times(read(book)) == [(1, 9), (2, 8)]


def test_a_placeholder_is_no_calculated_zero(read):
    book = book_of()
    book.active["C2"] = 12345
    zero = b"<v>12345</v>", b"<f>1-1</f><v>0</v>"
    with pytest.raises(bsp.InputError, match=r"row 2, column C.*formula"):
        read(book, zero)
    assert times(read(book, zero, (b'fullCalcOnLoad="1"', b""))) == [(0, 9), (2, 8)]


def test_hidden_sheets_and_rows(read):
    book = book_of(orders=[HEADER, ["a", "A", 1, 9]], new=[HEADER, ["b", "A", 2, 8]], memo=[["Hello"]])
    book["orders"].sheet_state = "hidden"
    book["new"].row_dimensions[2].hidden = True
    problem = read(book)
    assert times(problem) == [(2, 8)]
    for words in ("'orders': hidden, and not used", "'memo': not used", "like the others: 2"):
        assert words in "\n".join(problem.notes)
    book["orders"].sheet_state, book["orders"].title = "visible", "old"
    with pytest.raises(bsp.InputError, match="both hold orders"):
        read(book)


def test_a_hidden_sheet_is_read_only_for_what_no_visible_one_holds(read):
    def matrix(value):
        return [[None, "A", "B"], ["A", 0, value], ["B", value, 0]]

    orders = [HEADER, ["a", "A", 1, 9], ["b", "B", 1, 9]]
    book = book_of(orders=orders, times=matrix(2), setup_times=matrix(5), costs=matrix(7))
    book["setup_times"].sheet_state = book["costs"].sheet_state = "hidden"
    problem = read(book)
    assert (problem.setup_time.max(), problem.setup_cost.max()) == (2, 7)
    assert "'costs': hidden, but read" in "".join(problem.notes)
    book["times"]["A3"] = "=C1"
    with pytest.raises(bsp.InputError, match="row 3, column A: a formula"):
        read(book, missing_changeover="zero")
    book["times"].title = "Sheet2"
    with pytest.raises(bsp.InputError, match="'Sheet2': it could hold the changeovers"):
        read(book)


def test_merged_cells(read):
    book = book_of(orders=[["Orders"], HEADER, ["a", "A", 1, 9], ["b", None, 2, None]])
    for cells in ("A1:D1", "B3:B4", "D3:D4"):
        book.active.merge_cells(cells)
    assert times(read(book)) == [(1, 9), (2, 9)]
    book.active.merge_cells("C3:C4")
    with pytest.raises(bsp.InputError, match="row 4, column C: merged with C3"):
        read(book)


def test_places_stay_true_and_a_stray_cell_is_refused(read):
    book = book_of(orders=[[], [], [None, *HEADER], [None, "a", "A", "soon", 9]])
    with pytest.raises(bsp.InputError, match="row 4, column D"):
        read(book)
    with pytest.raises(bsp.InputError, match="row 1,048,576 and column 16,384"):
        read(book, (b'r="E4"', b'r="XFD1048576"'))


def ods(path, rows):
    spaces = " ".join(
        f'xmlns:{each}="urn:oasis:names:tc:opendocument:xmlns:{each}:1.0"'
        for each in ("office", "table", "text")
    )
    header = "".join(ods_cell("string", "", name) for name in HEADER[1:])
    body = "".join(
        f"<table:table-row {more}>{cells}</table:table-row>" for more, cells in [("", header), *rows]
    )
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="s">'
        f"{body}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return packed(path, {"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def ods_cell(kind, more, text):
    return f'<table:table-cell office:value-type="{kind}" {more}><text:p>{text}</text:p></table:table-cell>'


def test_opendocument(tmp_path):
    family = ods_cell("string", 'table:number-rows-spanned="2"', "A")
    length, day = (
        ods_cell("time", 'office:time-value="PT26H30M00S"', "26:30"),
        'office:date-value="2027-03-05"',
    )
    rows = [
        ("", family + length + ods_cell("date", day, "5.3.27")),
        (
            'table:visibility="filter"',
            "<table:covered-table-cell/>" + length + ods_cell("date", day, "5.3. 00:00"),
        ),
        ('table:number-rows-repeated="1048000"', '<table:table-cell table:number-columns-repeated="16384"/>'),
    ]
    problem = bsp.read_tables(ods(tmp_path / "a", rows), **START)
    assert times(problem) == [(26.5, 120), (26.5, 96)] and "others: 3" in "".join(problem.notes)
    with pytest.raises(bsp.InputError, match="beyond the limit"):
        bsp.read(ods(tmp_path / "a", [('table:number-rows-repeated="999999999"', length)]))


def test_xls(tmp_path):
    """The file, written with xlwt, has a merged family, a hidden row, a bare date and a midnight."""
    path = Path(__file__).with_name("orders.xls")
    problem = bsp.read_tables(path, **START)
    assert times(problem) == [(1, 48), (2, 24)] and "others: 3" in "".join(problem.notes)
    data = path.read_bytes()
    locked = data.replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\x00\x00")
    for content, message in ((locked, "password"), (data[:900], "damaged")):
        (tmp_path / "a").write_bytes(content)
        with pytest.raises(bsp.InputError, match=message):
            bsp.read(tmp_path / "a")


def test_xlsb(tmp_path):
    def record(kind, data=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(data)]) + data

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    def cell(k, value, style):
        start = struct.pack("<II", k, style * (k == 3))
        return (
            record(6, start + text(value))
            if isinstance(value, str)
            else record(5, start + struct.pack("<d", value))
        )

    cells = b"".join(
        record(0, struct.pack("<I7xB5x", row, 16 * (row == 2)))
        + b"".join(cell(*each, row) for each in enumerate(values))
        for row, values in enumerate([HEADER, ["a", "A", 1, 46448], ["b", "A", 2, 46448]])
    )
    links = '<Relationship Id="r" Target="worksheets/s.bin"/>'
    links += '<Relationship Id="t" Type="a/styles" Target="styles.bin"/>'
    styles = b"".join(record(47, struct.pack("<HH12x", 0, number)) for number in (0, 14, 22))
    parts = {
        "_rels/.rels": '<Relationships><Relationship Id="r" Target="xl/workbook.bin" Type="http://schemas.'
        'openxmlformats.org/officeDocument/2006/relationships/officeDocument"/></Relationships>',
        "xl/workbook.bin": record(156, bytes(8) + text("r") + text("s"))
        + record(144)
        + record(157)
        + record(132),
        "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
        "xl/styles.bin": record(617, struct.pack("<I", 3)) + styles + record(618),
        "xl/worksheets/s.bin": record(148, struct.pack("<4I", 0, 2, 0, 3))
        + record(145)
        + cells
        + record(146)
        + record(130),
    }
    problem = bsp.read_tables(packed(tmp_path / "a", parts), **START)
    assert times(problem) == [(1, 48), (2, 24)] and "others: 3" in "".join(problem.notes)


def solved(*names):
    jobs = [bsp.Job("A", 1, 9, name=name) for name in names]
    problem = bsp.Problem([bsp.Family("A")], jobs, [[0]], [[0]])
    return problem, bsp.solve(problem)


@pytest.mark.parametrize(
    "name", ["a\uffff", "\ufffe", "a\x01b", "a_x000D_b", "#N/A", "=1", "x" * 32_767], ids=range(7)
)
def test_odd_names_read_back(tmp_path, name):
    problem, result = solved(name, "b")
    bsp.save(problem, result, tmp_path / "plan.xlsx")
    rows = read_plan(tmp_path / "plan.xlsx", problem)
    assert [row["job"] for row in rows] == [row["job"] for row in result.schedule]


def test_a_name_that_no_cell_can_hold_is_refused(tmp_path):
    with pytest.raises(bsp.InputError, match=r"save as \.json"):
        bsp.save(*solved("x" * 40_000), tmp_path / "plan.xlsx")
    assert not list(tmp_path.iterdir())
