"""Read the table in a user's file."""

import os
import re
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from relia._errors import DataError, check_choice, listing, warn
from relia.io._blocks import Block, block_from, find_blocks
from relia.io._frames import as_frame, report_footer
from relia.io._numbers import is_number, plain
from relia.io._sheets import Sheet, read_sheets

_SERIAL_NUMBER = re.compile(r"0\d|\d{16,}$")
_WHOLE = re.compile(r"[-+]?\d{1,15}")


def read_table(
    path: str | os.PathLike[str],
    *,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    header_line: int | None = None,
    last_line: int | None = None,
    missing: str | Collection[str] = (),
    text: str | Collection[str] = (),
) -> pd.DataFrame:
    """The table in a text file or an Excel workbook, of up to 100 MB and ten million cells.

    Every function that is given a path reads it in this way. The encoding, the separator, the
    decimal mark, the names, a row of units and a footer are found from the file. The options are
    for a file that leaves some doubt, and the error then names the one to use.

    Rows are labelled by their lines in the file. ``attrs["units"]`` holds the row of units, and
    ``attrs["notes"]`` says what was found and passed over.

    Parameters
    ----------
    decimal
        ``"."`` or ``","``. It settles whether 1,298 is about one or about a thousand.
    separator, encoding
        Of a text file. ``" "`` is any run of spaces.
    sheet
        The name of a workbook's sheet.
    header_line, last_line
        Where the names are, and where the table ends, counted from 1.
    missing
        Words that stand for an empty cell, such as ``"NA"``.
    text
        Columns to keep as text, such as batches called 1.1 and 1.10.

    Examples
    --------
    >>> import pathlib, tempfile, relia
    >>> path = pathlib.Path(tempfile.mkdtemp(), "test.csv")
    >>> _ = path.write_text("Oven 3\\nhours;failed\\n1.250,5;yes\\n980;no\\n")
    >>> relia.read_table(path)["hours"].tolist()
    [1250.5, 980.0]
    """
    check_marks(decimal, separator)
    lines = slice(header_line, last_line)
    table = read_cells(path, decimal, separator, encoding, sheet, lines, as_list(missing))
    if unknown := set(as_list(text)) - set(table.columns):
        raise DataError(
            f"text= names {listing(unknown)}. The columns are {listing(table.columns)}."
        )
    for name, doubt in table.attrs.pop("doubts").items():
        if name not in as_list(text):
            raise DataError(doubt)
    for j, (name, cells) in enumerate(list(table.items())):
        if name not in as_list(text):
            table.isetitem(j, _typed(str(name), cells))
    return table


def check_marks(decimal: str | None, separator: str | None) -> None:
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    if separator is not None and len(separator) != 1:
        raise ValueError(f"separator must be one character, not {separator!r}.")


def as_list(words: str | Collection[str]) -> list[str]:
    return [words] if isinstance(words, str) else list(words)


def read_cells(
    path: str | os.PathLike[str],
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    lines: slice = slice(None),
    missing: Collection[str] = (),
) -> pd.DataFrame:
    """Every cell as text. Only a column's use can tell whether it holds numbers or labels."""
    found = []
    for each in read_sheets(Path(path), sheet, separator, encoding):
        rows = [r for r in each.rows if (lines.start or 0) <= r.line <= (lines.stop or np.inf)]
        blocks = [block_from(rows, [])] if rows and lines.start else _joined(find_blocks(rows))
        if rows and not blocks and each.name is None:
            raise DataError(
                f"{each} starts with numbers, and no line of names was found. Add one, or point "
                "to it with relia.read_table(file, header_line=...)."
            )
        found += [(each, block) for block in blocks]
    if not found:
        raise DataError(f"{Path(path).name} is empty, or has no table with a line of names.")

    each, block = _main(found)
    if lines.stop:
        block = replace(block, rows=sorted(block.rows + block.below), below=[])
    if block.rows and not lines.start and _like_data(block):
        warn(f"Line {block.header.line} of {each} is taken as the names, but looks like data.")
    table, notes = as_frame(each, block, decimal, missing), list(each.notes)
    report_footer(each, block)
    notes.append(f"The names are in line {block.header.line} of {each}.")
    if block.units:
        notes.append(f"Line {block.units.line} holds units.")
    if block.below:
        notes.append(f"Line {listing(row.line for row in block.below)} is not data.")
    table.attrs["notes"] = notes
    return table


def _like_data(block: Block) -> bool:
    """Numbers as names rise or fall steadily, if they are a wide table's."""
    header = block.header
    steps = np.diff([float(plain(cell, ".")) for cell in header.cells if is_number(cell)])
    kinds = [list(map(is_number, row.cells)) for row in (header, block.rows[0])]
    steady = len(steps) > 0 and abs(np.sign(steps).sum()) == len(steps)
    return header.numbers > 0 and kinds[0] == kinds[1] and not steady


def _joined(blocks: list[Block]) -> list[Block]:
    """A table that repeats its names and units, as on each page of a report, is one table."""
    joined: list[Block] = []
    for block in blocks:
        heads = [(b.header.cells, b.units and b.units.cells) for b in (*joined[-1:], block)]
        if joined and heads[0] == heads[1]:
            joined[-1].rows += block.rows
            joined[-1].below += block.below
        else:
            joined.append(block)
    return joined


def _main(found: list[tuple[Sheet, Block]]) -> tuple[Sheet, Block]:
    tables = [(sheet, block) for sheet, block in found if block.size] or found[:1]
    main = max(tables, key=lambda table: table[1].size)
    if len(tables) > 1:
        places = listing(f"line {block.header.line} of {sheet}" for sheet, block in tables)
        advice = (
            "Choose with relia.read_table(file, sheet=...), or with header_line= and last_line=."
        )
        if main[1].size < 0.8 * sum(block.size for _, block in tables):
            raise DataError(f"There are several tables, which start at {places}. {advice}")
        warn(f"There are tables at {places}. Only the largest is read. {advice}")
    return main


def _typed(name: str, cells: pd.Series) -> pd.Series:
    given = cells[cells != ""]
    texts = given.tolist()
    numeric = np.fromiter(map(is_number, texts), bool)
    if not numeric.all() or any(map(_SERIAL_NUMBER.match, texts)):
        if len(texts) / 2 <= numeric.sum() < len(texts):
            warn(
                f"Column {name!r} has text that is not a number "
                f"({listing(map(repr, given[~numeric].unique()))}) in line "
                f"{listing(given.index[~numeric])}, so it is kept as text. missing= names words "
                "that stand for an empty cell, and text= names columns of labels."
            )
        return cells.where(cells != "").infer_objects()
    values = pd.Series([float(cell or "nan") for cell in cells.tolist()], cells.index, dtype=float)
    if values.nunique() < given.nunique() and given.value_counts().min() > 1:
        warn(
            f"Column {name!r} writes one number in several ways, as in 1.1 and 1.10. If those are "
            f"different labels, pass text={name!r}."
        )
    whole = len(given) == len(cells) and all(map(_WHOLE.fullmatch, texts))
    return values.astype("int64") if whole else values
