"""The layout of .xlsx and .xlsm workbooks."""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import IO
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from .formats import style_codes
from .layout import ERROR, UNCALCULATED, Layout, Position

_REFERENCE = re.compile(r"\$?([A-Za-z]+)\$?(\d+)")
_XLSXWRITER = "124519"  # the calcId that it writes


def part_names(archive: ZipFile, book: str) -> dict[str, str]:
    """The parts that the workbook's main part refers to, by their id and by their type."""
    folder, name = posixpath.split(book)
    spelling = {each.lower(): each for each in archive.namelist()}
    found = {}
    for link in fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
        target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/").lower()
        if target in spelling:
            found[link.attrib["Id"]] = found[posixpath.basename(link.get("Type", ""))] = spelling[target]
    return found


def xlsx_layouts(archive: ZipFile, main: str, only: str | None = None) -> Iterator[Layout | None]:
    """If a visible sheet has the name `only`, the others give None."""
    book, parts = fromstring(archive.read(main)), part_names(archive, main)
    codes = _styles(fromstring(archive.read(parts["styles"]) if "styles" in parts else "<none/>"))
    # A program that cannot calculate saves 0 for each formula, and leaves the work to the next one.
    placeholders = any(map(_is_uncalculated, book.iterfind("{*}calcPr")))
    sheets = book.findall("{*}sheets/{*}sheet")
    wanted = [each for each in sheets if each.get("name") == only and each.get("state") in (None, "visible")]
    for sheet in sheets:
        if wanted and sheet is not wanted[0]:
            yield None
            continue
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        with archive.open(parts[link]) as file:
            yield _layout(sheet.attrib["name"], file, codes, placeholders)


def _is_uncalculated(settings: Element) -> bool:
    by_hand = settings.get("calcOnSave") in ("0", "false") and settings.get("calcId") == _XLSXWRITER
    return by_hand or settings.get("fullCalcOnLoad") in ("1", "true")


def _styles(styles: Element) -> dict[str, str]:
    formats = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = {int(each.attrib["numFmtId"]): each.get("formatCode", "") for each in formats}
    numbers = [int(each.get("numFmtId", 0)) for each in styles.iterfind("{*}cellXfs/{*}xf")]
    return {str(k): code for k, code in style_codes(numbers, codes).items()}


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    return 26 * (_column(letters[:-1]) + 1) + ord(letters[-1].upper()) - 65 if letters else -1


def _corners(reference: str) -> tuple[Position, Position]:
    cells = [(int(row) - 1, _column(letters)) for letters, row in _REFERENCE.findall(reference)]
    return cells[0], cells[-1]


def _layout(name: str, file: IO[bytes], codes: dict[str, str], placeholders: bool) -> Layout:
    layout, row = Layout(name), -1
    arrays: list[tuple[Position, Position]] = []  # uncalculated; only the first cell has the formula
    for _, element in iterparse(file):
        if element.tag.endswith("mergeCell"):
            layout.merged.append(_corners(element.attrib["ref"]))
        if element.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(element.get("r", row + 2)) - 1, -1
        space = element.tag.removesuffix("row")
        if element.get("hidden") in ("1", "true") or element.get("ht") == "0":
            layout.hidden_rows.add(row)
        for cell in element:
            reference = cell.get("r", "")
            letters = reference.rstrip("0123456789")
            at = (int(reference[len(letters) :]) - 1, _column(letters)) if reference else (row, column + 1)
            column = at[1]
            if not len(cell):
                continue
            layout.include(*at, codes.get(cell.get("s", "0")))
            kind, formula = cell.get("t"), cell.find(space + "f")
            if kind == "e":
                layout.values[at] = ERROR
            elif formula is not None and kind != "inlineStr":
                value = cell.findtext(space + "v") or ""
                if (not value and kind != "str") or (placeholders and value in ("", "0", "0.0")):
                    layout.values[at] = UNCALCULATED
                    if formula.get("t") == "array":
                        arrays.append(_corners(formula.attrib["ref"]))
            elif arrays and any(a[0] <= row <= b[0] and a[1] <= column <= b[1] for a, b in arrays):
                layout.values[at] = UNCALCULATED
        arrays = [(first, last) for first, last in arrays if last[0] > row]
        element.clear()
    return layout
