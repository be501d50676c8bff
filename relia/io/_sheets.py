"""A file as sheets of rows of text, within a limit on its size."""

import codecs
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from relia._errors import DataError, warn
from relia.io._numbers import Stored
from relia.io._rows import Row, make_row
from relia.io._separators import choose_separator, split_lines

MOST_BYTES = 100_000_000
MOST_CELLS = 10_000_000
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4,12}|[ÂÃ][\xa0-\xbf]")
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Sheet(NamedTuple):
    file: str
    name: str | None
    """None for a text file, which has a `separator`."""
    rows: list[Row]
    separator: str = ""
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.file if self.name is None else f"{self.file}, sheet {self.name!r}"


def too_large(file: str, how: str) -> DataError:
    return DataError(
        f"{file} is too large: {how}. The limits are {MOST_BYTES / 1e6:g} MB, packed or unpacked, "
        f"and {MOST_CELLS:,} cells. Remove what you do not need, or read it with pandas and pass "
        "the DataFrame."
    )


def read_sheets(
    path: Path, sheet: str | None, separator: str | None, encoding: str | None
) -> list[Sheet]:
    """The kind of file is told by its content, since instruments misname their exports."""
    with path.open("rb") as stream:
        content = b"" if (size := path.stat().st_size) > MOST_BYTES else stream.read(MOST_BYTES + 1)
    if max(size, len(content)) > MOST_BYTES:
        raise too_large(path.name, f"it has {max(size, len(content)) / 1e6:,.0f} MB or more")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return _workbook(path.name, content, sheet)
    if sheet is not None:
        raise ValueError(f"sheet= is for a workbook, and {path.name} is text.")

    text, notes = _decode(path.name, content, encoding)
    text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    separator = separator or choose_separator(text)
    if text.count("\n") + text.count(separator) * (separator.strip(" ") != "") > MOST_CELLS:
        raise too_large(path.name, "it has too many cells")
    rows = _Budget(path.name).rows(split_lines(text, separator, path.name))
    return [Sheet(path.name, None, rows, separator, notes)]


def _decode(file: str, content: bytes, encoding: str | None) -> tuple[str, tuple[str, ...]]:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if marked is None and max(even, odd) > len(content[:2000]) / 4:
        marked = "utf-16-be" if even > odd else "utf-16-le"
    known = encoding or marked
    for name in [known] if known else ["utf-8", "cp1252"]:
        try:
            text = content.decode(name).lstrip("\ufeff")
        except UnicodeError:
            continue
        if "\0" not in text:
            guessed = name == "cp1252" and not known
            if guessed and (garbled := _NOT_WESTERN.search(text)):
                warn(f"{file} is read as Windows-1252, but has {garbled[0]!r}. Try encoding=.")
            return text, ("It is not UTF-8, so it was read as Windows-1252.",) * guessed
    raise DataError(
        f"{file} is not an Excel workbook, or text in {known or 'UTF-8, UTF-16 or Windows-1252'}. "
        "If it is text, name its encoding with encoding=."
    )


class _Budget:
    """Counts as it goes, because a few bytes of a workbook can stand for any number of cells."""

    def __init__(self, file: str) -> None:
        self.file, self.cells, self.letters = file, 0, 0

    def rows(self, lines: Iterable[tuple[int, list[str]]]) -> list[Row]:
        rows: list[Row] = []
        for number, cells in lines:
            self.cells += len(cells) or 1
            self.letters += sum(map(len, cells))
            if self.cells > MOST_CELLS or self.letters > MOST_BYTES:
                raise too_large(self.file, "it has too many cells, or too much text")
            if any(cells) and (row := make_row(number, cells)).cells:
                rows.append(row)
        return rows


def _workbook(file: str, content: bytes, wanted: str | None) -> list[Sheet]:
    budget, names, sheets = _Budget(file), [], []
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # about styles
            found = _xlsx(file, content) if content.startswith(b"PK") else _xls(content)
            for name, visible, lines in found:
                names.append(name)
                if name == wanted or (wanted is None and visible):
                    cells = (["" if v is None else _text(v) for v in line] for line in lines)
                    sheets.append(Sheet(file, name, budget.rows(enumerate(cells, 1))))
    except DataError:
        raise
    except Exception as error:  # the libraries raise many kinds for a damaged file
        raise DataError(
            f"{file} cannot be opened as an .xlsx or .xls workbook. It may be damaged, locked by "
            "a password, or of another kind. Save it again as .xlsx or CSV."
        ) from error
    if not sheets:
        raise DataError(f"{file} has no sheet {wanted!r}. Its sheets are {names}.")
    return sheets


def _xlsx(file: str, content: bytes) -> Iterator[tuple[str, bool, Iterable[Iterable[object]]]]:
    import openpyxl

    # zipfile never unpacks more than an entry declares.
    unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist())
    if unpacked > MOST_BYTES:
        raise too_large(file, f"it unpacks to {unpacked / 1e6:,.0f} MB")
    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=True, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # the declared ones are often wrong
        yield sheet.title, sheet.sheet_state == "visible", sheet.values


def _xls(content: bytes) -> Iterator[tuple[str, bool, Iterable[Iterable[object]]]]:
    import xlrd

    def value(cell: xlrd.sheet.Cell) -> object:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code[cell.value]
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    options = {"on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    book = xlrd.open_workbook(file_contents=content, **options)
    for name in book.sheet_names():
        sheet = book.sheet_by_name(name)
        yield name, not sheet.visibility, (map(value, row) for row in sheet.get_rows())
        book.unload_sheet(name)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0"))
    return str(value)
