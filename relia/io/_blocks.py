"""Find the tables among rows of cells: their names, their units, and where they end."""

from dataclasses import dataclass

from relia.io._numbers import is_number
from relia.io._rows import Row

_LOOK = 30
_ENOUGH_NAMES = 0.6


@dataclass
class Block:
    header: Row
    units: Row | None
    above: list[Row]
    """Since the last table."""
    rows: list[Row]
    below: list[Row]

    @property
    def size(self) -> int:
        return sum(row.numbers for row in self.rows)


def find_blocks(rows: list[Row]) -> list[Block]:
    starts: list[int] = []
    body = 0
    for i, row in enumerate(rows):
        current = rows[starts[-1]] if starts else None
        if i < body or (row.numbers and not _may_be_numbered_header(row, current)):
            continue
        if (first := _first_numbers(rows, i)) and _is_new(rows, i, first, current):
            starts.append(i)
            body = first + 1
    if rows and not any(row.numbers for row in rows):
        starts = [0]

    blocks: list[Block] = []
    above = rows[: starts[0]] if starts else []
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        block = block_from(rows[start:end], above, followed=end < len(rows))
        if end < len(rows) and _is_preamble(block, rows[end]):
            above.extend(rows[start:end])
        else:
            blocks.append(block)
            above = list(block.below)
    return blocks


def block_from(rows: list[Row], above: list[Row], followed: bool = False) -> Block:
    """The table whose names are in the first row. Another may have `followed` it."""
    header, *rest = rows
    units = rest.pop(0) if rest and rest[0].holds_units(rest[1:_LOOK]) else None
    rest = [row for row in rest if row.numbers or not f"{row.at(0)} ".startswith("# ")]
    end = _end_of_data(rest, followed)
    if (
        len(header.cells) > 1
        and header.width == len(header.cells)
        and _counts_rows(header, rest[:end])
    ):
        header = header._replace(cells=["row", *header.cells], width=header.width + 1)
    return Block(header, units, above, rest[:end], rest[end:])


def _counts_rows(header: Row, rows: list[Row]) -> bool:
    """R writes the rows' numbers in a column that has no name."""
    return len(rows) > 1 and all(
        row.at(0) == str(k) and len(row.cells) == len(header.cells) + 1
        for k, row in enumerate(rows, 1)
    )


def _is_preamble(block: Block, next_header: Row) -> bool:
    """Lines that each give a name and its value, above the real table."""
    names = {row.at(0) for row in block.rows if not is_number(row.at(0))}
    narrow = len(block.header.cells) <= 2 and block.header.at(0) != next_header.at(0)
    return narrow and len(names) == len(block.rows)


def _may_be_numbered_header(row: Row, current: Row | None) -> bool:
    """As in a wide table, whose columns are called 0.01, 0.02 and so on."""
    if is_number(row.at(0)):
        return False
    if current is None:
        return True
    continued = current.numbers and row.at(0) and row.at(0) == current.at(0)
    far_wider = _ENOUGH_NAMES * row.filled > current.filled
    return bool(continued or far_wider or (current.is_setting() and row.filled > 2))


def _first_numbers(rows: list[Row], i: int) -> int | None:
    """The first row that has numbers, if row i names its columns."""
    header, later = rows[i], rows[i + 1 : i + 1 + _LOOK]
    k = next((k for k, row in enumerate(later) if row.numbers), None)
    if k is None or header.names_share_of(later[k]) < _ENOUGH_NAMES:
        return None
    for n, row in enumerate(later[:k]):
        apart = row.line > rows[i + n].line + 1
        if row.filled > header.filled or (row.cells == header.cells):
            return None
        if row.is_spoilt_data(later) or row.names_share_of(later[k]) < 1:
            continue
        # Either row could be the names. A row of symbols is units, unless it is all that fits.
        symbols = row.holds_units(later) and any(
            len(cell) < 4 or not cell.isalpha() for cell in row.cells
        )
        if not symbols and (apart or header.is_title()):
            return None
    return i + 1 + k


def _is_new(rows: list[Row], i: int, first: int, current: Row | None) -> bool:
    """Whether a row opens a table, and is not a spoilt row of the one that is open."""
    row, before = rows[i], rows[i - 1]
    if current is None or row.numbers or row.cells == current.cells:
        return True
    spoilt = row.is_spoilt_data(rows[first : first + _LOOK])
    if len(row.cells) > len(current.cells) and not spoilt:
        return True
    if spoilt or row.names_share_of(rows[first]) < 1:
        return False
    apart = row.filled > 1 and (
        row.line > before.line + 1 or before.filled < _ENOUGH_NAMES * row.filled
    )
    numbers_begin = is_number(rows[first].at(0)) and not is_number(before.at(0))
    return apart or numbers_begin or current.is_setting()


def _end_of_data(rows: list[Row], followed: bool) -> int:
    """A footer starts with a total, or with words that stand apart. No data may follow it."""
    sample = [row for row in rows[:_LOOK] if row.numbers]
    usual = max((row.filled for row in sample), default=0)
    labelled = not any(is_number(row.at(0)) for row in sample)
    end = len(rows)
    for k in range(len(rows) - 1, 0, -1) if sample else ():
        row, gap = rows[k], rows[k].line > rows[k - 1].line + 1
        alone, sentence = row.filled == 1 < usual, len(row.first.split()) >= 3
        if is_number(row.first):
            unlabelled_total = labelled and gap and alone and all(r.at(0) for r in sample[:k])
            return k if unlabelled_total else end
        if followed and (alone or (gap and not labelled)):  # the next table's title
            end = k
        elif row.starts_like_a_number() or (
            not row.numbers and row.filled > 1 and row.repeats_a_word(sample)
        ):
            break
        elif row.is_total(gap or not labelled) or (not row.numbers and (gap or alone or sentence)):
            end = k
        elif labelled and 2 * row.filled > usual and not row.is_total(apart=True):
            break
    return end
