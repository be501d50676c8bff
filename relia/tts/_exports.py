"""Read sweeps from instruments' files and from plain tables."""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, pairwise
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from relia._errors import DataError, check_choice, warn
from relia.io._blocks import Block, find_blocks
from relia.io._files import as_list, check_marks
from relia.io._frames import as_frame, report_footer
from relia.io._rows import Row, make_row
from relia.io._sheets import read_sheets
from relia.io._table import made_data_note
from relia.tts._converter import Converter
from relia.tts._headings import QUANTITIES
from relia.tts._isotherms import group_isotherms

Sweep: TypeAlias = pd.DataFrame | str | os.PathLike[str]


def read_sweeps(
    files: Sweep | Sequence[Sweep],
    *,
    temperature: float | Sequence[float | None] | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    temperature_tolerance: float | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    missing: str | Collection[str] = (),
) -> pd.DataFrame:
    """Sweeps in °C, rad/s, seconds and pascals, ready for `master_curve`.

    Every table in the files is searched for the usual names, in English, Spanish and Portuguese.
    The result has ``temperature_c``, and those of these columns that were found:

    - ``omega_rad_s``, with ``storage_pa``, ``loss_pa``, ``storage_compliance_per_pa`` and
      ``loss_compliance_per_pa``;
    - or else ``time_s``, with ``modulus_pa`` and ``compliance_per_pa``.

    ``temperature_c`` labels each isotherm, by its set point or else its median reading to 0.1°.
    ``measured_c`` keeps the readings, and ``file`` and ``line`` say where each row came from.
    ``attrs["notes"]`` lists each choice and conversion. Whatever was guessed also draws a warning.

    Parameters
    ----------
    files
        A path or a DataFrame, or a list of them.
    temperature
        In °C, for files that have none: one number, or one (or None) for each file.
    columns, units
        What was not recognised, as in ``columns={"storage": "Mod1"}, units={"storage": "MPa"}``.
        The keys are temperature, measured, frequency, time, storage, loss, storage compliance,
        loss compliance, modulus and compliance.
    temperature_tolerance
        As in `master_curve`.
    decimal, separator, encoding, missing
        As in `relia.read_table`.

    Examples
    --------
    >>> import pandas
    >>> from relia import tts
    >>> table = pandas.DataFrame({"Frecuencia (Hz)": [1, 10], "E' [MPa]": [2, 3]})
    >>> tts.read_sweeps(table, temperature=25).iloc[0, :3].astype(float).round(2).to_dict()
    {'temperature_c': 25.0, 'omega_rad_s': 6.28, 'storage_pa': 2000000.0}
    """
    sources = [files] if isinstance(files, pd.DataFrame | str | os.PathLike) else list(files)
    given = (
        list(temperature) if isinstance(temperature, Collection) else [temperature] * len(sources)
    )
    if not sources or len(given) != len(sources):
        raise ValueError(
            f"Give some files, and one temperature for each. There are {len(sources)}."
        )
    check_marks(decimal, separator)
    for role in (*(columns or ()), *(units or ())):
        check_choice("A key of columns= or units=", role, QUANTITIES)

    converter, parts = Converter(columns or {}, units or {}), []
    for source, celsius in zip(sources, given, strict=True):
        tables = list(_tables(source, decimal, separator, encoding, as_list(missing)))
        found = [part for table in tables if (part := converter.sweep(table, celsius)) is not None]
        if not found:
            largest = max(tables, key=lambda table: table.size, default=pd.DataFrame())
            raise DataError(
                f"No sweep was found in {_name(source)}. It needs a frequency or a time that "
                "changes, and a modulus or a compliance. Its columns are "
                f"{list(largest.columns) or 'not to be found'}. Name them with columns=, as in "
                "columns={'frequency': 'w', 'storage': 'Mod1'}."
            )
        converter.kinds |= {table.attrs["kind"] for table in tables if made_data_note(table)}
        parts += [part.assign(file=_name(source), line=part.index) for part in found]
    return _one_table(parts, converter, temperature_tolerance)


def _name(source: Sweep) -> str:
    return "the table" if isinstance(source, pd.DataFrame) else Path(source).name


def _tables(
    source: Sweep,
    decimal: str | None,
    separator: str | None,
    encoding: str | None,
    missing: list[str],
) -> Iterator[pd.DataFrame]:
    """Each has ``attrs`` for its place, and for the text above it."""
    if isinstance(source, pd.DataFrame):
        table = source.mask(source.isin(missing))
        table.attrs = source.attrs | {"place": _name(source), "title": ""}
        yield table
        return
    for sheet in read_sheets(Path(source), None, separator, encoding):
        blocks = find_blocks(sheet.rows)
        for block in chain.from_iterable(map(_side_by_side, blocks)):
            table = as_frame(sheet, block, decimal, missing)
            title = "\n".join([sheet.name or "", *(" ".join(row.cells) for row in block.above)])
            table.attrs |= {"place": str(sheet), "title": title}
            yield table
        if blocks:
            report_footer(
                sheet, replace(blocks[-1], below=[r for r in blocks[-1].below if r.numbers])
            )


def _side_by_side(block: Block) -> Iterator[Block]:
    """Where the first name comes again, another table begins."""
    names = block.header.cells
    starts = [j for j, name in enumerate(names) if name == block.header.first]
    if len(starts) == 1:
        yield block
        return
    for start, end in pairwise([*starts, len(names)]):

        def cut(rows: list[Row], columns: slice = slice(start, end)) -> list[Row]:
            return [part for row in rows if (part := make_row(row.line, row.cells[columns])).cells]

        units = cut([block.units]) if block.units else []
        yield Block(
            cut([block.header])[0], next(iter(units), None), cut(block.above), cut(block.rows), []
        )


def _one_table(
    parts: list[pd.DataFrame], converter: Converter, tolerance: float | None
) -> pd.DataFrame:
    table = pd.concat(parts, ignore_index=True)
    if "omega_rad_s" in table and "time_s" in table:
        raise DataError("The files mix sweeps in frequency with sweeps in time. Read them apart.")
    isotherms = group_isotherms(table["temperature_c"].to_numpy(), tolerance)
    labels = np.where(isotherms.drifts > 0, isotherms.temperatures.round(1), isotherms.temperatures)
    labels = labels if len(set(labels)) == len(labels) else isotherms.temperatures
    table["temperature_c"] = labels[isotherms.of_row] + 0.0  # which turns −0 into 0
    if "measured_c" in table and table["measured_c"].equals(table["temperature_c"]):
        del table["measured_c"]
    drift = f", within which it drifts by up to {isotherms.drifts.max():.2g}°" * bool(
        isotherms.drifts.any()
    )
    converter.notes[
        f"The temperature makes {len(labels)} isotherm{'s' * (len(labels) > 1)}{drift}."
    ] = False
    if guesses := [note for note, guessed in converter.notes.items() if guessed]:
        warn(" ".join(guesses))
    table.attrs = {"notes": list(converter.notes)}
    if converter.kinds:
        table.attrs["kind"] = max(converter.kinds)
    return table
