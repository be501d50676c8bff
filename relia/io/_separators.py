"""Split text into cells, and find what separates them."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from relia._errors import DataError
from relia.io._blocks import find_blocks
from relia.io._numbers import is_number
from relia.io._rows import make_row

# In order of preference. Two spaces stand for any wider gap, so that a name may hold one.
SEPARATORS = (",", "\t", ";", "|", "  ", " ")
_WORDS = {"  ": re.compile(r"[^ \t]+(?: [^ \t]+)*"), " ": re.compile(r'"[^"]*"|[^ \t]+')}
_STUCK_TOGETHER = re.compile(
    r"\d ?[,;|\t]|[,;|\t] ?-?\d|\d +-?\d[\d.,]*(?: |$)|^[,;|]$| {3}-?\d|\d {3}"
)
_SAMPLE_LINES, _SAMPLE_LETTERS = 500, 300_000


class _Trial(NamedTuple):
    sound: int
    """Rows that have numbers, fit under the names, and leave no numbers joined."""
    fitting: int
    faulty: int
    several_columns: bool


def choose_separator(text: str) -> str:
    if declared := re.match(r'"?sep=(.)"?\n', text):  # as Excel writes it
        return declared[1]
    trials = {separator: _try(text[:_SAMPLE_LETTERS], separator) for separator in SEPARATORS}
    best = max(trial.sound for trial in trials.values())
    if best == 0:
        return max(trials, key=lambda s: (trials[s].fitting, trials[s].several_columns))
    # A few odd lines must not turn the choice.
    close = [separator for separator, trial in trials.items() if trial.sound >= 0.6 * best]
    return max(close, key=lambda s: (trials[s].several_columns, -trials[s].faulty))


def _try(sample: str, separator: str) -> _Trial:
    try:
        lines = list(islice(split_lines(sample, separator, "", strict=False), _SAMPLE_LINES))
    except DataError:
        return _Trial(0, 0, 0, False)
    blocks = find_blocks([row for line in lines if (row := make_row(*line)).cells])
    main = [block for block in blocks if 2 * block.size >= max(each.size for each in blocks)]
    rows = [(row, block.header.width) for block in main for row in block.rows]
    fitting = [row for row, width in rows if row.numbers and len(row.cells) <= width]
    sound = sum(not any(map(_stuck_together, row.cells)) for row in fitting)
    several = any(len(row.cells) > 1 for row, _ in rows)
    return _Trial(sound, len(fitting), len(rows) - sound, several)


def _stuck_together(cell: str) -> bool:
    return _STUCK_TOGETHER.search(cell) is not None and not is_number(cell)


def split_lines(
    text: str, separator: str, file: str, strict: bool = True
) -> Iterator[tuple[int, list[str]]]:
    if separator in _WORDS:
        yield from _aligned(text, _WORDS[separator])
        return
    reader, first = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            # A quotation mark that is never closed swallows every later line.
            if strict and reader.line_num > first and _swallows_rows(cells, separator):
                raise csv.Error
            yield first, cells
            first = reader.line_num + 1
    except csv.Error as error:
        raise DataError(
            f"Line {first} of {file} opens a quotation mark and does not close it, or has an "
            "enormous cell."
        ) from error


def _swallows_rows(cells: list[str], separator: str) -> bool:
    later = (line for cell in cells for line in cell.split("\n")[1:])
    return (
        any(
            line.count(separator) >= max(1, len(cells) - 1)
            and any(map(is_number, line.split(separator)))
            for line in later
        )
        or cells[-1].endswith("\n") * len(cells) == 1
    )


def _aligned(text: str, word: re.Pattern[str]) -> Iterator[tuple[int, list[str]]]:
    """A short row has empty cells. Its words go under the names that they line up with."""
    names: list[tuple[int, int]] = []
    for number, line in enumerate(io.StringIO(text), 1):
        line = line.rstrip("\n")
        words = list(word.finditer(line))
        cells = [
            found[0][1:-1] if found[0][0] == found[0][-1] == '"' else found[0] for found in words
        ]
        if not any(map(is_number, cells)) and "\t" in line:
            cells, names = line.split("\t"), []
        elif len(words) >= len(names):
            names = [found.span() for found in words]
        elif places := _places(words, names):
            placed = dict(zip(places, cells, strict=True))
            cells = [placed.get(k, "") for k in range(len(names))]
        elif words and not any(map(is_number, cells)):
            names = [found.span() for found in words] if len(words) > 1 else names
        yield number, cells


def _places(words: list[re.Match[str]], names: list[tuple[int, int]]) -> list[int]:
    """For each word, the one name that shares its left or right edge. Empty if some has none."""
    if len(names) > 20 * len(words) + 100:
        return []
    lefts, rights = ({span[side]: k for k, span in enumerate(names)} for side in (0, 1))
    places = [lefts.get(found.start(), rights.get(found.end(), -1)) for found in words]
    return places if -1 not in places and places == sorted(set(places)) else []
