"""Take named columns from a user's table, with errors that name the column and the rows."""

import difflib
import os
import unicodedata
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from relia._errors import DataError, listing, warn
from relia.io._files import read_cells

Source: TypeAlias = pd.DataFrame | str | os.PathLike[str] | ArrayLike
ColumnSpec: TypeAlias = str | ArrayLike
"""A column's name, or its values."""


def as_table(data: Source, default_name: str) -> pd.DataFrame:
    """A DataFrame, from a DataFrame, a path, a dict of columns or a plain list."""
    if isinstance(data, pd.DataFrame):
        table = data
    elif isinstance(data, str | os.PathLike):
        table = read_cells(data)
    elif isinstance(data, Mapping):
        table = pd.DataFrame(data)
    elif np.ndim(data) == 1:
        series = pd.Series(data)
        table = series.to_frame(default_name if series.name is None else series.name)
        table.attrs = dict(getattr(data, "attrs", {}))
    else:
        raise DataError("The data must be a DataFrame, the path of a file, or a flat list.")
    if len(table) == 0:
        raise DataError("The data have no rows.")
    return table


def made_data_note(table: pd.DataFrame) -> str:
    """The words that mark a result as coming from data that nobody measured."""
    kind = table.attrs.get("kind")
    return f"{kind} data" if kind in ("rebuilt", "simulated") else ""


@dataclass(frozen=True)
class Column:
    name: str
    cells: pd.Series
    unit: str = ""
    """From a file's row of units."""
    doubt: str = ""
    """Why the file's numbers cannot be read without the user's help."""

    def refuse(self, bad: NDArray[np.bool_], problem: str, remedy: str) -> None:
        """Raise a DataError if any row is bad."""
        if bad.any():
            raise DataError(f"{self._locate(bad, problem)} {remedy}")

    def mention(self, odd: NDArray[np.bool_], problem: str, consequence: str) -> None:
        """Issue a DataWarning if any row is odd."""
        if odd.any():
            warn(f"{self._locate(odd, problem)} {consequence}")

    def _locate(self, chosen: NDArray[np.bool_], problem: str) -> str:
        rows = self.cells.index[chosen]
        noun = ("line" if rows.name == "line" else "row") + ("s" if len(rows) > 1 else "")
        return f"Column {self.name!r} has {problem} in {noun} {listing(rows)}."

    def blanks(self) -> NDArray[np.bool_]:
        blank = self.cells.isna()
        if self.cells.dtype.kind not in "iufb":
            blank |= self.cells.astype(str).str.strip() == ""
        return np.asarray(blank, dtype=bool)

    def refuse_blanks(self, blanks: NDArray[np.bool_]) -> None:
        self.refuse(blanks, "an empty cell", "Fill it in, or remove the row.")

    def numbers(self, *, open_ended: bool = False) -> NDArray[np.float64]:
        """A copy as floats. Only an open-ended column may hold blanks (NaN) and infinities."""
        cells = self.cells
        if self.doubt:
            raise DataError(self.doubt)
        if cells.dtype.kind in "mMbc":
            raise DataError(
                f"Column {self.name!r} holds {cells.dtype} values. Convert it to plain numbers, "
                "such as hours since the start of the test."
            )
        if cells.dtype.kind not in "iuf":
            cells = pd.to_numeric(cells.astype(str).str.strip(), errors="coerce")
            unread = cells.isna().to_numpy() & ~self.blanks()
            self.refuse(
                unread,
                f"text that is not a number ({listing(map(repr, self.cells[unread].unique()))})",
                "Correct it. A file may be read with relia.read_table(file, missing=...), to name "
                "words that stand for an empty cell. A DataFrame needs decimal points.",
            )
        values: NDArray[np.float64] = cells.to_numpy(dtype=float, copy=True)
        if not open_ended and not np.isfinite(values).all():
            self.refuse_blanks(np.isnan(values))
            self.refuse(np.isinf(values), "an infinite value", "Correct it, or remove the row.")
        return values

    def labels(self) -> NDArray[Any]:
        """A copy to group by. Numbers read from a file as text become numbers, to sort as such."""
        self.refuse_blanks(self.blanks())
        if self.cells.dtype.kind in "iufb":
            return np.array(self.cells)
        text = self.cells.astype(str).str.strip()
        numbers = pd.to_numeric(text, errors="coerce")
        # Batches "1.1" and "1.10" are different labels, though the same number.
        same_groups = numbers.notna().all() and numbers.nunique() == text.nunique()
        return np.array(numbers if same_groups else text)


def column(table: pd.DataFrame, spec: ColumnSpec, argument: str) -> Column:
    """The column that a keyword argument names, or the values that it gives."""
    if isinstance(spec, str | Real):
        cells = _named(table, spec)
        known = (table.attrs.get(key) for key in ("units", "doubts"))
        unit, doubt = (str(k.get(cells.name, "")) if isinstance(k, dict) else "" for k in known)
        return Column(str(spec), cells, unit, doubt)
    if np.ndim(spec) != 1 or np.size(spec) != len(table):
        raise DataError(
            f"{argument}= must be a column's name, or one value for each of the {len(table)} rows."
        )
    cells = pd.Series(spec)
    if isinstance(spec, pd.Series) and not spec.index.equals(table.index):
        raise DataError(
            f"The Series given as {argument}= has other row labels than the data, or another "
            "order. Put both in one DataFrame and name the columns."
        )
    name = argument if cells.name is None else str(cells.name)
    return Column(name, cells.set_axis(table.index))


def named_alike(table: pd.DataFrame, name: Hashable) -> list[Hashable]:
    """Capitals and stray spaces do not matter, except in one letter: t is not T."""
    if name in table.columns:
        return [name]
    plain = _plain if len(_plain(name)) > 1 else lambda each: str(each).strip()
    return [found for found in dict.fromkeys(table.columns) if plain(found) == plain(name)]


def _named(table: pd.DataFrame, name: Hashable) -> pd.Series:
    if len(alike := named_alike(table, name)) != 1:
        plain = {found: _plain(found) for found in table.columns}
        near = difflib.get_close_matches(_plain(name), set(plain.values()))
        near = [repr(found) for each in near for found in plain if plain[found] == each]
        hint = f" Did you mean {' or '.join(near)}?" if near else ""
        raise DataError(
            f"There is no column {name!r}.{hint} "
            f"The columns are {listing(map(repr, table.columns))}."
        )
    cells = table[alike[0]]
    if isinstance(cells, pd.DataFrame):
        raise DataError(f"{cells.shape[1]} columns are called {name!r}. Rename all but one.")
    return cells


def _plain(name: Hashable) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())
