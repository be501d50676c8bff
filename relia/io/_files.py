"""Read a plain CSV file, and refuse any other form sooner than misread it."""

import csv
import io
import os
from pathlib import Path

import pandas as pd

from relia._errors import DataError

_WAY_OUT = (
    "relia reads plain CSV: UTF-8, commas between columns, and the column names on the first "
    "line. Save the file that way, or read it with pandas and pass the DataFrame."
)


def read_csv(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Every cell as text, indexed by its line in the file so that errors can point to it."""
    name = Path(path).name
    try:
        text = Path(path).read_bytes().decode("utf-8-sig")
        reader = csv.reader(io.StringIO(text, newline=""), skipinitialspace=True)
        lines = {}
        for cells in reader:
            if any(map(str.strip, cells)):
                lines[reader.line_num] = cells
    except (UnicodeDecodeError, csv.Error) as error:
        raise DataError(f"{name} is not CSV text in UTF-8. {_WAY_OUT}") from error
    if not lines:
        raise DataError(f"{name} is empty.")

    header = [cell.strip() for cell in lines.pop(next(iter(lines)))]
    if any(separator in cell for cell in header for separator in ";\t\0"):
        raise DataError(f"{name} does not separate its columns with commas. {_WAY_OUT}")
    if pd.notna(pd.to_numeric(header, errors="coerce")).all():
        raise DataError(f"{name} starts with numbers, not with column names. {_WAY_OUT}")
    for number, cells in lines.items():
        if len(cells) != len(header):
            raise DataError(
                f"Line {number} of {name} has {len(cells)} cells, but the first line has "
                f"{len(header)}. {_WAY_OUT}"
            )
    index = pd.Index(list(lines), name="line")
    return pd.DataFrame(list(lines.values()), index=index, columns=header, dtype=object)
