"""Find the tables among rows of cells: their names, their units, and where they end."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from relia.io._numbers import Stored, is_number

_ATOM = (
    r"(?:[nµμumckMG]?(?:s|m|g|Hz|Pa|Pas|N|Nm|V|A|W|J|K|rad|bar|Ω)|[°º] ?[CFK]?|deg ?[CF]?|[CFhd%1]|"
    r"(?i:min|hrs?|se[cg]|psi|ksi|dB|in|lbf?|rpm|kelvin|celsius|(?:mega|kilo|[km])?(?:cycle|ciclo)s?|"
    r"(?:hour|hora|second|segundo|minute|minuto|day|d[ií]a|inche|pulgada|polegada|unit|unidade?)s?))"
)
_UNIT = re.compile(rf"[\[(].*[\])]|{_ATOM}(?:[-/.·* ^]{{1,2}}(?:{_ATOM}|\d)){{0,4}}|\w/\w|\d ?=.*")
_SUMMARY = re.compile(
    r"(?:grand )?(?:totale?s?|totais|sum|suma|soma|mean|average|m[eé]dia|promedio)\b:?$",
    re.IGNORECASE,
)
_STARTS_AS_A_NUMBER = re.compile(r"[-+−<>~≈≥≤]? ?[.,]?\d|[-–—?]+$|#?N/?A$|(?i:nan)$")
_LOOK = 30


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Trimmed, and without the empty ones at the end."""
    numbers: int
    """How many of them."""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def make_row(line: int, cells: list[str]) -> Row:
    cells = [cell if isinstance(cell, Stored) else cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells, sum(map(is_number, cells)))


@dataclass
class Block:
    header: Row
    units: Row | None
    above: list[Row]
    """Since the last table."""
    rows: list[Row] = field(default_factory=list)
    below: list[Row] = field(default_factory=list)

    @property
    def size(self) -> int:
        return sum(row.numbers for row in self.rows)


def find_blocks(rows: list[Row]) -> list[Block]:
    starts: list[tuple[int, int]] = []
    for i, row in enumerate(rows):
        if starts and i < starts[-1][1]:
            continue
        current = rows[starts[-1][0]] if starts else None
        if row.numbers and (current is None or len(row.cells) > len(current.cells)):
            wider = current is None or 0.6 * row.filled > current.filled
            if wider and _is_numbered_header(row, rows[i + 1 : i + 2]):
                starts.append((i, i + 1))
        elif (
            not row.numbers and (first := _first_data(rows, i)) and _is_new(rows, i, first, current)
        ):
            starts.append((i, first))
    if not starts and rows and not any(row.numbers for row in rows):
        starts = [(0, 1)]

    blocks: list[Block] = []
    above = rows[: starts[0][0]] if starts else []
    for (start, first), (end, _) in zip(starts, [*starts[1:], (len(rows), 0)], strict=False):
        block = make_block(rows[start], rows[start + 1 : first], rows[first:end], above)
        if end < len(rows) and _is_preamble(block, rows[end]):
            above.extend(rows[start:end])
        else:
            blocks.append(block)
            above = list(block.below)
    return blocks


def block_from(rows: list[Row]) -> Block:
    """The table whose names are known to be in the first row."""
    first = 2 if len(rows) > 2 and _is_units(rows[1], rows[0], rows[2 : 2 + _LOOK]) else 1
    return make_block(rows[0], rows[1:first], rows[first:], [])


def make_block(header: Row, units: list[Row], rows: list[Row], above: list[Row]) -> Block:
    rows = [row for row in rows if not (row.at(0) + " ").startswith("# ") or row.numbers]
    end = _end_of_data(rows)
    return Block(header, units[0] if units else None, above, rows[:end], rows[end:])


def _is_preamble(block: Block, next_header: Row) -> bool:
    """Lines that each give a name and its value, above the real table."""
    names = {row.at(0) for row in block.rows if not is_number(row.at(0))}
    narrow = len(block.header.cells) <= 2 and block.header.cells != next_header.cells
    return narrow and len(names) == len(block.rows)


def _first_data(rows: list[Row], i: int) -> int | None:
    """Where the data start, if row i names their columns."""
    header, after = rows[i], rows[i + 1 : i + 2 + _LOOK]
    skip = int(len(after) > 1 and _is_units(after[0], header, after[1:]))
    for k, row in enumerate(after[skip:], skip):
        if row.numbers:
            named = sum(bool(header.at(j)) for j, cell in enumerate(row.cells) if cell)
            unnamed_index = not header.at(0) and named == row.filled - 1 > 0
            return i + 1 + skip if named >= 0.6 * row.filled or unnamed_index else None
        if row.filled > header.filled or not _is_spoilt_data(row, after[k + 1 :]):
            return None
    return None


def _is_new(rows: list[Row], i: int, first: int, current: Row | None) -> bool:
    """Whether a row of words opens a table, and is not a spoilt row of the one that is open."""
    row = rows[i]
    if current is None or row.cells == current.cells:
        return True
    if _is_spoilt_data(row, rows[first : first + _LOOK]):
        return False
    before = rows[i - 1]
    apart = row.filled > 1 and (row.line > before.line + 1 or before.filled < 0.6 * row.filled)
    kinds = [list(map(is_number, each.cells[:1])) for each in (before, rows[first])]
    return (
        apart
        or len(row.cells) > len(current.cells)
        or (before is not current and kinds[0] < kinds[1])
    )


def _is_spoilt_data(row: Row, later: list[Row]) -> bool:
    return _repeats_a_word(row, later) or bool(_STARTS_AS_A_NUMBER.match(row.at(0)))


def _repeats_a_word(row: Row, later: list[Row]) -> bool:
    words = [(j, cell) for j, cell in enumerate(row.cells) if cell and not is_number(cell)]
    return any(cell == other.at(j) for other in later if other.numbers for j, cell in words)


def _is_units(row: Row, header: Row, later: list[Row]) -> bool:
    cells = [cell for cell in row.cells if cell.strip("-–—")]
    if row.numbers or len(row.cells) > len(header.cells) or _repeats_a_word(row, later):
        return False
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) > len(cells)


def _is_numbered_header(row: Row, after: list[Row]) -> bool:
    """As in a wide table, whose columns are called 0.01, 0.02 and so on."""
    if (
        not after
        or not after[0].numbers
        or is_number(row.at(0))
        or row.filled < 0.6 * after[0].filled
    ):
        return False
    words_over_numbers = any(
        cell and not is_number(cell) and is_number(after[0].at(j))
        for j, cell in enumerate(row.cells)
    )
    return words_over_numbers or 2 <= row.numbers == len(set(row.cells[1:])) == len(row.cells) - 1


def _end_of_data(rows: list[Row]) -> int:
    """A footer starts with words that stand apart, or with a total. No data may follow it."""
    usual = max((row.filled for row in rows[:_LOOK] if row.numbers), default=0)
    labelled = not any(is_number(row.at(0)) for row in rows[:_LOOK])
    end = len(rows)
    for k in range(len(rows) - 1, 0, -1) if usual else ():
        row = rows[k]
        first = next(cell for cell in row.cells if cell)
        sentence, rule = len(first.split()) >= 3, len(first) > 3 and not first.strip("-=")
        if is_number(first) or (_STARTS_AS_A_NUMBER.match(first) and not sentence and not rule):
            break
        apart = row.line > rows[k - 1].line + 1 or row.filled == 1 < usual
        if (
            _SUMMARY.match(first)
            or (not row.numbers and apart)
            or (sentence and not (labelled and row.numbers))
        ):
            end = k
        elif labelled and 2 * row.filled > usual:
            break
    return end
