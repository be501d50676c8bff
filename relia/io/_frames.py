"""A block of cells as a DataFrame of text, in which every number is written as Python writes it."""

import re
from collections.abc import Collection

import pandas as pd

from relia._errors import DataError, listing, warn
from relia.io._blocks import Block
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
    _require_whole_rows(sheet, block, len(names))

    columns = [[row.at(j) for row in rows] for j in range(len(names))]
    numeric = [2 * sum(map(is_number, cells)) >= len(cells) - cells.count("") for cells in columns]
    shown = [
        marks_shown(cells) if wanted else set()
        for cells, wanted in zip(columns, numeric, strict=True)
    ]
    telling = [
        marks
        for marks, cells in zip(shown, columns, strict=True)
        if _speaks_for_the_file(cells, sheet.separator)
    ]
    anywhere = set().union(*telling, marks_shown(names))
    doubts, table = {}, {}
    units: dict[str, str] = {}
    for j, (name, cells) in enumerate(zip(names, columns, strict=True)):
        if not name and not any(cells):
            continue
        typed, mark = name, _mark([name], decimal, anywhere, sheet.separator)
        names[j] = name = str(plain(name, mark)) or f"column {j + 1}"
        if not mark and is_doubtful(typed):
            doubts[name] = _doubt(sheet, "a heading", typed, header.line)
        mark = _mark(cells, decimal, shown[j] or anywhere, sheet.separator)
        if numeric[j] and not mark and (odd := [row for row in rows if is_doubtful(row.at(j))]):
            doubts[name] = _doubt(sheet, f"column {name!r}", odd[0].at(j), odd[0].line)
        cells = ["" if cell in missing else cell for cell in cells] if missing else cells
        table[j] = [str(plain(cell, mark) if numeric[j] else cell) for cell in cells]
        if block.units and (unit := block.units.at(j).strip("[]() -")):
            units.setdefault(name, unit)

    frame = pd.DataFrame(table, pd.Index([row.line for row in rows], name="line"), dtype=object)
    frame.columns = pd.Index([names[j] for j in table])
    frame.attrs = {"units": units, "doubts": doubts}
    if names.count("kind") == 1 and (kinds := set(frame["kind"])) in _MADE:  # from write_table
        frame.attrs["kind"] = kinds.pop().split()[0]
        del frame["kind"]
    return frame


def _mark(cells: list[str], given: str | None, shown: set[str], separator: str) -> str:
    """The decimal mark of the doubtful cells, or "" if nothing settles it."""
    if given:
        return given
    # Where commas part the cells, a bare 1.298 is a decimal.
    if separator == "," and shown != {","} and not any("," in cell for cell in cells):
        return "."
    return next(iter(shown)) if len(shown) == 1 else ""


def _speaks_for_the_file(cells: list[str], separator: str) -> bool:
    """Labels such as 1.2 among semicolons do not, and nor does a stray note among commas."""
    if separator == ";":
        return not all(re.fullmatch(r"\d\d?\.\d\d?", cell) for cell in cells)
    return separator != "," or 2 * cells.count("") < len(cells)


def _doubt(sheet: Sheet, where: str, cell: str, line: int) -> str:
    return (
        f"In {sheet}, {where} has {cell} in line {line}. That could be {plain(cell, cell[-4])} or "
        f"{cell[:-4]}{cell[-3:]}, and the file does not show which. Read it with "
        "relia.read_table(file, decimal=','), or with decimal='.', to name the decimal mark."
    )


def _require_whole_rows(sheet: Sheet, block: Block, width: int) -> None:
    header, rows = block.header, block.rows
    for row in rows:
        if len(row.cells) > width and row.width > header.width and sheet.name is None:
            raise DataError(
                f"Line {row.line} of {sheet} has {len(row.cells)} cells, but the names in line "
                f"{header.line} have {width}. Look for a decimal comma or a stray separator. If "
                "the layout was misjudged, use relia.read_table with separator= or header_line=."
            )
    if beside := [row.line for row in rows if len(row.cells) > width]:
        warn(f"In {sheet}, cells under no name are left out, in line {listing(beside)}.")
    if sheet.separator == " ":
        full = max((len(row.cells) for row in rows), default=0) if block.units else width
        if short := [row.line for row in rows if row.width < full]:
            warn(
                f"In {sheet}, line {listing(short)} has fewer cells than there are names. The last "
                "are taken as empty. Does a name have a space in it?"
            )


def report_footer(sheet: Sheet, block: Block) -> None:
    """Warn of lines left out that might have been meant as data, or that tell its parts apart."""
    last = block.rows[-1].line if block.rows else 0
    odd = [
        row
        for row in block.below
        if row.numbers
        or row.line < last
        or len(row.first.split()) == 1
        or row.filled >= block.header.filled > 1
    ]
    if odd:
        warn(
            f"In {sheet}, line {listing(row.line for row in odd)} ({odd[0].first[:40]!r}) is not "
            "taken as data, and is left out. relia.read_table(file, last_line=...) keeps every "
            "line up to the one given."
        )
