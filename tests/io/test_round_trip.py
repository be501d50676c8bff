"""Random tables, written in a random mixture of forms, must come back unchanged."""

import csv
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

import relia

NAMES = ["hours", "Presión", "crack length", "count", "Módulo", "temperature_c", "load"]
LABELS = ["A1", "año", "lot 5", "São Paulo", "F", "S", "$x$", "<b>", "=B2"]
TITLES = [["Ensayo de vida, horno 2"], ["Operator", "Anonymous"], ["Points", 17], [], ["# lab 4"]]
FOOTERS = [[], [["End of data"]], [[], ["Exported 2024-05-01 10:30"]]]


def random_table(rng):
    rows, table = rng.integers(3, 40), {}
    for i, name in enumerate(rng.choice(NAMES, rng.integers(2, 7), replace=False).tolist()):
        kind = rng.choice(["whole", "decimal", "gappy", "label"]) if i else "decimal"
        numbers = (rng.normal(size=rows) * 10.0 ** rng.integers(0, 7)).round(2)
        if kind == "gappy":
            numbers[rng.integers(1, rows)] = np.nan
        choices = {
            "whole": rng.integers(0, 10**5, rows),
            "label": rng.choice(LABELS, rows).tolist(),
        }
        table[name] = choices.get(kind, numbers)
    return pd.DataFrame(table)[list(rng.permutation(list(table)))]


def dressed(table, rng):
    """Rows of cells, and where the table lies among them."""
    pick = lambda options: options[rng.integers(len(options))]  # noqa: E731
    above = [pick(TITLES) for _ in range(rng.integers(3))]
    names = [" " * rng.integers(2) + name + " " * rng.integers(2) for name in table]
    units = [[pick(["h", "[MPa]", "°C", "(mm)", "rad/s"]) for _ in table]] * rng.integers(2)
    body = [[None if pd.isna(v) else v for v in row] for row in table.itertuples(index=False)]
    for _ in range(rng.integers(3)):
        body.insert(rng.integers(len(body) + 1), [])
    return above, [names, *units, *body], pick(FOOTERS)


def as_text(parts, rng):
    separator = rng.choice([",", ";", "\t", " "])
    mark, thousands = [(".", ""), (".", ","), (",", ""), (",", "."), (",", "\xa0")][rng.integers(5)]

    def typed(value):
        if not isinstance(value, int | float):
            return value or ""
        text = f"{value:,.2f}" if isinstance(value, float) else f"{value:,}"
        return text.translate({ord("."): mark, ord(","): thousands})

    above, body, below = ([list(map(typed, row)) for row in part] for part in parts)
    stream = io.StringIO()
    if separator == " ":
        align = rng.choice([str.ljust, str.rjust])
        body = [["".join(align(cell.strip(), 18) for cell in row)] for row in body]
        stream.writelines(" ".join(row) + "\n" for row in above + body + below)
    else:
        ending, trailing = rng.choice(["\n", "\r\n"]), [""] * rng.integers(3)
        writer = csv.writer(stream, delimiter=separator, lineterminator=ending)
        writer.writerows(row + trailing for row in above + body + below)
    return stream.getvalue().encode(
        rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    )


def save_workbook(rows, path):
    old, new = xlwt.Workbook(), openpyxl.Workbook()
    sheet = old.add_sheet("data")
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            sheet.write(i, j, value)
            cell = new.active.cell(i + 1, j + 1, value)
            cell.data_type = "s" if isinstance(value, str) else cell.data_type
    (old if path.suffix == ".xls" else new).save(str(path))


@pytest.mark.parametrize(("suffix", "seeds"), [("txt", 400), ("xlsx", 40), ("xls", 40)])
def test_random_tables_come_back_unchanged(tmp_path, suffix, seeds):
    path = tmp_path / f"table.{suffix}"
    for seed in range(seeds):
        rng = np.random.default_rng(seed)
        parts = dressed(table := random_table(rng), rng)
        if suffix == "txt":
            path.write_bytes(as_text(parts, rng))
        else:
            save_workbook([row for part in parts for row in part], path)
        back = relia.read_table(path).reset_index(drop=True)
        pd.testing.assert_frame_equal(
            back, table, check_dtype=False, check_exact=True, obj=f"seed {seed}"
        )
