"""Save a table so that a spreadsheet opens it as it was."""

import csv
import os

import pandas as pd

from relia._errors import check_choice
from relia.io._numbers import is_doubtful, is_number
from relia.io._table import made_data_note


def write_table(
    table: pd.DataFrame | pd.Series, path: str | os.PathLike[str], *, decimal: str = "."
) -> None:
    """Save as CSV, in UTF-8 with the mark that Excel needs. With ``decimal=","``, use semicolons.

    Text that a spreadsheet would run as a formula, because it starts with =, +, - or @, gets an
    apostrophe in front. Rebuilt or simulated data get a column ``kind`` that says so, and
    are marked again when they are read.

    >>> import pathlib, tempfile, pandas, relia
    >>> path = pathlib.Path(tempfile.mkdtemp(), "lives.csv")
    >>> relia.write_table(pandas.DataFrame({"lot": ["=A1"], "life": [2.5]}), path, decimal=",")
    >>> path.read_text(encoding="utf-8-sig").split()
    ['"lot";"life"', '"\\'=A1";"2,5"']
    """
    check_choice("decimal", decimal, (".", ","))
    frame = pd.DataFrame(table)
    note = "" if "kind" in frame else made_data_note(table)
    counted_rows = frame.index.names == [None] and frame.index.equals(pd.RangeIndex(len(frame)))
    frame = frame.reset_index(drop=counted_rows, allow_duplicates=True)
    names = [" ".join(map(str, n)).strip() if isinstance(n, tuple) else n for n in frame.columns]

    def cell(value: object) -> str:
        if pd.isna(value):
            return ""
        text = str(value)
        if not isinstance(value, str) and is_number(text):
            return text.replace(".", decimal) + "0" * is_doubtful(text)  # so that it reads back
        return "'" * (text.lstrip().startswith(tuple("=+-@")) and not is_number(text)) + text

    with open(path, "w", encoding="utf-8-sig", newline="") as stream:
        # Quotes keep a label in one cell, whichever separator the spreadsheet expects.
        writer = csv.writer(stream, delimiter=";" if decimal == "," else ",", quoting=csv.QUOTE_ALL)
        writer.writerow([*map(cell, names), *["kind"] * bool(note)])
        writer.writerows(
            [*map(cell, row), *[note] * bool(note)] for row in frame.itertuples(index=False)
        )
