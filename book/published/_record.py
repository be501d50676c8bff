"""One printed figure beside ours, and a table of them."""

import math
from dataclasses import dataclass, replace
from decimal import Decimal
from html import escape
from string import ascii_lowercase

import pandas as pd


@dataclass(frozen=True)
class Figure:
    where: str
    """The table or section of the document."""
    quantity: str
    printed: str
    """Text, because the number of printed digits sets the tolerance."""
    ours: float
    reason: str = ""
    """Required if the two differ, and forbidden if they agree."""

    def excused(self, tolerance: float, reason: str) -> "Figure":
        """Give `reason` for a difference up to `tolerance`. A larger one is left unexplained."""
        explained = (
            not self.agrees and abs(self.ours - float(self.printed)) <= tolerance
        )
        return replace(self, reason=reason) if explained else self

    @property
    def _last_digit(self) -> int:
        return int(Decimal(self.printed).as_tuple().exponent)

    @property
    def agrees(self) -> bool:
        """Whether our value rounds to the printed one."""
        return bool(
            abs(self.ours - float(self.printed)) <= 0.5000001 * 10.0**self._last_digit
        )

    def verdict(self, letters: dict[str, str]) -> str:
        """A question mark shows a reason that is missing, or one that is not needed."""
        if self.agrees:
            return "agrees (?)" if self.reason else "agrees"
        return f"differs ({letters.get(self.reason, '?')})"

    @property
    def ours_as_text(self) -> str:
        """One digit more than was printed, unless that is beyond what every processor agrees on."""
        if math.isnan(self.ours):
            return "none"
        if "e" in self.printed or 0 < abs(self.ours) < 10.0**self._last_digit:
            return f"{self.ours:.1e}"
        if float(self.ours).is_integer() and self._last_digit == 0:
            return f"{self.ours:.0f}"
        digits = len(Decimal(self.printed).as_tuple().digits)
        return f"{self.ours:.{max(0, (digits < 6) - self._last_digit)}f}"


@dataclass(frozen=True, repr=False)
class Comparison:
    """Shows in a notebook as a table, with each reason given once below it."""

    document: str
    figures: tuple[Figure, ...]

    def _parts(self) -> tuple[str, pd.DataFrame, list[str]]:
        reasons = dict.fromkeys(
            figure.reason for figure in self.figures if figure.reason
        )
        letters = dict(zip(reasons, ascii_lowercase, strict=False))
        rows = [
            (
                figure.where,
                figure.quantity,
                figure.printed,
                figure.ours_as_text,
                figure.verdict(letters),
            )
            for figure in self.figures
        ]
        table = pd.DataFrame(
            rows, columns=["where", "quantity", "printed", "ours", "verdict"]
        )
        agreeing = sum(figure.agrees for figure in self.figures)
        title = f"{self.document}: {agreeing} of {len(rows)} figures agree to the last digit"
        return title, table, [f"({letters[reason]}) {reason}" for reason in reasons]

    def __repr__(self) -> str:
        title, table, notes = self._parts()
        return "\n".join([title, table.to_string(index=False), *notes])

    def _repr_html_(self) -> str:
        title, table, notes = self._parts()
        html = table.to_html(index=False, border=0, classes="published")
        paragraphs = "".join(
            f'<p class="published-note">{escape(note)}</p>' for note in notes
        )
        return f"<p>{escape(title)}</p>{html}{paragraphs}"
