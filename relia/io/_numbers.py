"""Numbers as people write them: with a decimal point or comma, and perhaps thousands separators."""

import re
from collections.abc import Iterable

_SPACES = "[ \u00a0\u202f\u2009'’]"


def _written(mark: str, other: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:(?:[{other}]\d{{3}})+|(?:{_SPACES}\d{{3}})+))"
    return rf"[-+−]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+−]?\d+)?"


_WITH = {
    ".": re.compile(_written(".", ","), re.ASCII),
    ",": re.compile(_written(",", "."), re.ASCII),
}
_EITHER = re.compile(f"{_written('.', ',')}|{_written(',', '.')}|[-+]?[Ii]nf", re.ASCII)
_DOUBTFUL = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
# Most cells are this simple, and it is far quicker to match.
_SIMPLE = re.compile(r"-?\d+(?:([.,])(?:\d\d?|\d{4,}))?", re.ASCII)
_DROPPED = re.compile(_SPACES)


class Stored(str):
    """A workbook's number. It was never typed with a mark, so it leaves no doubt."""

    __slots__ = ()


def is_number(cell: str) -> bool:
    return (_SIMPLE.fullmatch(cell) or _EITHER.fullmatch(cell)) is not None


def is_doubtful(cell: str) -> bool:
    """Is 1,298 about one, or about a thousand?"""
    return _DOUBTFUL.fullmatch(cell) is not None and not isinstance(cell, Stored)


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in one way only."""
    typed = (cell for cell in cells if not isinstance(cell, Stored))
    return {_own_mark(c) for c in typed if ("." in c or "," in c) and not is_doubtful(c)} - {""}


def plain(cell: str, mark: str) -> str:
    """As Python writes it. `mark` is the decimal mark if the cell is doubtful. Text is kept."""
    if isinstance(cell, Stored) or cell.isdigit():
        return cell
    if _SIMPLE.fullmatch(cell):
        return cell.replace(",", ".")
    mark = mark if is_doubtful(cell) else _own_mark(cell)
    if not mark:
        return cell
    bare = _DROPPED.sub("", cell).replace("," if mark == "." else ".", "")
    return bare.replace(",", ".").replace("−", "-")


def _own_mark(cell: str) -> str:
    if simple := _SIMPLE.fullmatch(cell):
        return simple[1] or "."
    if "e" in cell.lower() and "," in cell and "." not in cell:  # 1,298E-3 has no thousands
        return "," if _WITH[","].fullmatch(cell) else ""
    return "." if _WITH["."].fullmatch(cell) else "," if _WITH[","].fullmatch(cell) else ""
