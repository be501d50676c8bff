"""A block of cells as a DataFrame of text, in which every number is written as Python writes it."""

from collections.abc import Collection

import pandas as pd

from relia._errors import DataError, listing, warn
from relia.io._blocks import Block, Row
from relia.io._numbers import is_doubtful, is_number, marks_shown, plain
from relia.io._sheets import MOST_CELLS, Sheet, too_large

_MADE = ({"rebuilt data"}, {"simulated data"})


def as_frame(
    sheet: Sheet, block: Block, decimal: str | None, missing: Collection[str] = ()
) -> pd.DataFrame:
    """``attrs["doubts"]`` holds an error message for each column that could be read in two ways."""
    header, rows = block.header, block.rows
    names = [" ".join(cell.split()) if type(cell) is str else cell for cell in header.cells]
    names[0] = names[0].removeprefix("# ")
    if (
        names[0] == "#"
        and sheet.separator.isspace()
        and all(len(r.cells) < len(names) for r in rows)
    ):
        names = names[1:]
    if len(names) * len(rows) > MOST_CELLS:
        raise too_large(sheet.file, "it has too many cells")
    _require_whole_rows(sheet, header, rows, len(names))

    columns = [[row.at(j) for row in rows] for j in range(len(names))]
    numeric = [2 * sum(map(is_number, cells)) >= len(cells) - cells.count("") for cells in columns]
    shown = [
        marks_shown(cells) if wanted else set()
        for cells, wanted in zip(columns, numeric, strict=True)
    ]
    anywhere = set().union(*shown, marks_shown(names))
    doubts, table, units = {}, {}, {}
    for j, (name, cells) in enumerate(zip(names, columns, strict=True)):
        if not name and not any(cells):
            continue
        if is_number(name):
            name = plain(name, _mark([name], decimal, anywhere, sheet.separator))
        names[j] = name = str(name) or f"column {j + 1}"
        mark = _mark(cells, decimal, shown[j] or anywhere, sheet.separator)
        if (
            numeric[j]
            and not mark
            and (k := next((k for k, c in enumerate(cells) if is_doubtful(c)), -1)) >= 0
        ):
            doubts[name] = (
                f"In {sheet}, column {name!r} has {cells[k]} in line {rows[k].line}. That could be "
                f"{plain(cells[k], cells[k][-4])} or {cells[k][:-4]}{cells[k][-3:]}, and the file "
                "does not show which. Read it with relia.read_table(file, decimal=','), or with "
                "decimal='.', to name the decimal mark."
            )
        cells = ["" if cell in missing else cell for cell in cells]
        table[j] = (
            [str(plain(cell, mark)) for cell in cells] if numeric[j] else list(map(str, cells))
        )
        if block.units and (unit := block.units.at(j).strip("[]() -")):
            units.setdefault(name, unit)

    frame = pd.DataFrame(table, pd.Index([row.line for row in rows], name="line"), dtype=object)
    frame.columns = pd.Index([names[j] for j in table])
    frame.attrs = {"units": units, "doubts": doubts}
    if names.count("kind") == 1 and (kinds := set(frame["kind"])) in _MADE:  # from write_table
        frame.attrs["kind"] = kinds.pop().split()[0]
    return frame


def _mark(cells: list[str], given: str | None, shown: set[str], separator: str) -> str:
    """The decimal mark of the doubtful cells, or "" if nothing settles it."""
    if given:
        return given
    # Where commas part the cells, a bare 1.298 is a decimal.
    if separator == "," and shown != {","} and not any("," in cell for cell in cells):
        return "."
    return next(iter(shown)) if len(shown) == 1 else ""


def _require_whole_rows(sheet: Sheet, header: Row, rows: list[Row], width: int) -> None:
    for row in rows:
        if len(row.cells) > width and sheet.name is None:
            raise DataError(
                f"Line {row.line} of {sheet} has {len(row.cells)} cells, but the names in line "
                f"{header.line} have {width}. Look for a decimal comma or a stray separator. If "
                "the layout was misjudged, use relia.read_table with separator= or header_line=."
            )
    if beside := [row.line for row in rows if len(row.cells) > width]:
        warn(f"In {sheet}, cells under no name are left out, in line {listing(beside)}.")
    longest = max((len(row.cells) for row in rows), default=0)
    if sheet.separator == " " and (short := [r.line for r in rows if len(r.cells) < longest]):
        warn(f"In {sheet}, line {listing(short)} has too few cells. The last are taken as empty.")


def report_footer(sheet: Sheet, rows: list[Row]) -> None:
    """Warn of lines below a table that might have been meant as data."""
    if odd := [row for row in rows if row.numbers or len(" ".join(row.cells).split()) == 1]:
        warn(
            f"In {sheet}, line {listing(row.line for row in odd)} "
            f"({' '.join(odd[0].cells)[:40]!r}) is taken as a footer, and left out."
        )
