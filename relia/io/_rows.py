"""A row of cells, and the signs by which a title, a row of units or a total gives itself away."""

import re
from typing import NamedTuple

from relia.io._numbers import Stored, is_number

_SYMBOL = (
    r"[nµμumckMG]?(?:s|m|g|Hz|Pa|Pas|N|Nm|V|A|W|J|K|rad|bar|Ω)|[°º] ?[CFK]?|deg ?[CF]?|[CFhd%1]"
)
_WORD = (
    "min|hr|se[cg]|psi|ksi|dB|in|lbf?|rpm|kelvin|celsius|(?:mega|kilo|[km])?(?:cycle|ciclo)|hour|hora|"
    "second|segundo|minute|minuto|day|d[ií]a|week|semana|month|mese|year|año|ano|inche|pulgada|"
    "polegada|micron|micra"
)
_ATOM = f"(?:(?:{_SYMBOL})[²³]?|(?i:(?:{_WORD})s?))"
_UNIT = re.compile(rf"[\[(].*[\])]|{_ATOM}(?:[-/.·* ^]{{1,2}}(?:{_ATOM}|\d)){{0,4}}|\w/\w|\d ?=.*")
_SETTING = re.compile(
    r"(?i)(?:operator|operador|instrumento?|pro[jy]ec?to?|user|usu[aá]rio|file)$|.*:$"
)
_TOTAL = re.compile(
    r"(?i)(?:grand |sub)?(?:totale?s?|totais|sum|suma|soma|mean|average|promedio)\b"
)
_STATISTIC = re.compile(
    r"(?i)(?:m[eé]dia|mediana?|s\.?d|st\.?d\w*|desv\w*|m[ií]n\w*|m[aá]x\w*|count|n)\b"
)
_LIKE_A_NUMBER = re.compile(r"[-+−<>~≈≥≤]? ?[.,]?\d|[-–—?]{1,3}$|#?N/?A$|(?i:nan)$")


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Trimmed, and without the empty ones at the end."""
    numbers: int
    """How many of the cells are."""
    width: int
    """With the empty ones."""

    @property
    def filled(self) -> int:
        return len(self.cells) - self.cells.count("")

    @property
    def first(self) -> str:
        return next(cell for cell in self.cells if cell)

    def at(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def is_setting(self) -> bool:
        """A name and its value, as in a preamble."""
        return len(self.cells) == 2 and bool(self.numbers or _SETTING.match(self.first))

    def is_title(self) -> bool:
        return self.is_setting() or all(" " in cell for cell in self.cells if cell)

    def is_total(self, apart: bool) -> bool:
        """Words such as "media" may be labels, unless the row stands `apart`."""
        return bool(_TOTAL.match(self.first) or (apart and _STATISTIC.match(self.first)))

    def starts_like_a_number(self) -> bool:
        return bool(_LIKE_A_NUMBER.match(self.first)) and len(self.first.split()) < 3

    def repeats_a_word(self, others: list["Row"]) -> bool:
        words = [(j, cell) for j, cell in enumerate(self.cells) if cell and not is_number(cell)]
        return any(cell == other.at(j) for other in others if other.numbers for j, cell in words)

    def is_spoilt_data(self, others: list["Row"]) -> bool:
        """It has no number, but is a row of the data all the same."""
        return self.starts_like_a_number() or self.repeats_a_word(others)

    def holds_units(self, later: list["Row"]) -> bool:
        data = next((row for row in later if row.numbers), None)
        if data is None or self.numbers or self.repeats_a_word(later):
            return False
        over = [c for j, c in enumerate(self.cells) if c.strip("-–—") and is_number(data.at(j))]
        return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in over) > len(over)

    def names_share_of(self, data: "Row") -> float:
        """Notes at the side of the data, beyond an empty column, need no names."""
        cells = data.cells if data.at(len(self.cells)) else data.cells[: len(self.cells)]
        filled = [
            j for j, cell in enumerate(cells) if cell and (j or self.at(0) or len(cells) == 1)
        ]
        return sum(bool(self.at(j)) for j in filled) / max(1, len(filled))


def make_row(line: int, cells: list[str]) -> Row:
    trimmed = [cell if isinstance(cell, Stored) else cell.strip() for cell in cells]
    while trimmed and not trimmed[-1]:
        trimmed.pop()
    return Row(line, trimmed, sum(map(is_number, trimmed)), len(cells))
