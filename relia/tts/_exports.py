"""Read sweeps from instruments' files and from plain tables."""

import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from relia._errors import DataError, check_choice, listing, warn
from relia._types import Floats
from relia.io._blocks import Block, find_blocks
from relia.io._files import as_list
from relia.io._frames import as_frame, report_footer
from relia.io._rows import Row, make_row
from relia.io._sheets import read_sheets
from relia.io._table import Column, made_data_note
from relia.tts._headings import QUANTITIES, UNITS, Heading, read_heading, recognise, simplified
from relia.tts._isotherms import group_isotherms

Sweep: TypeAlias = pd.DataFrame | str | os.PathLike[str]
_RESPONSES = {
    "frequency": ("storage", "loss", "storage compliance", "loss compliance"),
    "time": ("modulus", "compliance"),
}
_WORDS = {
    "storage": "the storage modulus",
    "loss": "the loss modulus",
    "measured": "the measured temperature",
}
_AMOUNT = r"(?<![\w.,])([-−–+]?\d+(?:[.,]\d+)?)"
_STATED = re.compile(
    rf"\b(?:T|(?i:temp\w*))(?: ?[\[(][°º]?([CKF])[\])])? ?[=: ] ?{_AMOUNT}"
    rf"(?: ?\[?(?:[°º]|deg)? ?([CKF]\b|(?i:kelvin|fahrenheit)))?|{_AMOUNT} ?[°º] ?([CF])\b"
)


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
    if decimal is not None:
        check_choice("decimal", decimal, (".", ","))
    for role in (*(columns or ()), *(units or ())):
        check_choice("A key of columns= or units=", role, QUANTITIES)

    reader, parts = _Reader(columns or {}, units or {}), []
    for source, celsius in zip(sources, given, strict=True):
        tables = list(_tables(source, decimal, separator, encoding, as_list(missing)))
        found = [part for table in tables if (part := reader.sweep(table, celsius)) is not None]
        if not found:
            largest = max(tables, key=lambda table: table.size, default=pd.DataFrame())
            raise DataError(
                f"No sweep was found in {_name(source)}. It needs a frequency or a time that "
                "changes, and a modulus or a compliance. Its columns are "
                f"{list(largest.columns) or 'not to be found'}. Name them with columns=, as in "
                "columns={'frequency': 'w', 'storage': 'Mod1'}."
            )
        reader.kinds |= {table.attrs["kind"] for table in tables if made_data_note(table)}
        parts += [part.assign(file=_name(source), line=part.index) for part in found]
    return _one_table(parts, reader, temperature_tolerance)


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


@dataclass
class _Reader:
    chosen: Mapping[str, str]
    units: Mapping[str, str]
    notes: dict[str, bool] = field(default_factory=dict)
    """Whether each is a guess."""
    kinds: set[str] = field(default_factory=set)
    """Of any data that were not measured."""

    def sweep(self, table: pd.DataFrame, celsius: float | None) -> pd.DataFrame | None:
        place, units = table.attrs["place"], table.attrs.get("units", {})
        headings = [
            read_heading(j, str(name), units.get(name)) for j, name in enumerate(table.columns)
        ]
        found = recognise(headings, self.chosen)
        domain = next(
            (d for d, ys in _RESPONSES.items() if d in found and found.keys() & set(ys)), None
        )
        if domain is None:
            self.notes[f"In {place}, a table that is no sweep is passed over."] = False
            return None
        if table.empty:
            raise DataError(f"{place} has the names of a sweep, but no rows.")
        if absent := [name for role, name in self.chosen.items() if role not in found]:
            raise DataError(f"{place} has no column {absent[0]!r}. It has {list(table.columns)}.")
        roles = [
            role
            for role in ("temperature", domain, *_RESPONSES[domain], "measured")
            if role in found
        ]
        part = pd.DataFrame(
            {QUANTITIES[role].column: self._values(table, role, found[role]) for role in roles},
            table.index,
        )
        if part[QUANTITIES[domain].column].nunique() < min(2, len(part)):
            self.notes[f"In {place}, a table at one {domain} only is left out."] = True
            return None
        if "temperature" not in found:
            part.insert(
                0,
                "temperature_c",
                part["measured_c"] if "measured" in found else self._stated(table, celsius),
            )
        if celsius is not None and (part["temperature_c"] - celsius).abs().max() > 1:
            self.notes[
                f"{place} has its own temperatures, so temperature={celsius:g} is not used."
            ] = True
        if (
            "measured" in found
            and abs(gap := (part["measured_c"] - part["temperature_c"]).median()) > 1
        ):
            name = found["measured"].name
            self.notes[
                f"In {place}, {name!r} is {gap:+.1f}° from the set point, which is used. To use "
                f"the reading, pass columns={{'temperature': {name!r}}}."
            ] = True
        return part

    def _values(self, table: pd.DataFrame, role: str, heading: Heading) -> Floats:
        quantity, place = QUANTITIES[role], table.attrs["place"]
        unit = simplified(self.units[role]) if role in self.units else heading.unit
        if role == "measured" and not unit and "temperature" in self.units:
            unit = simplified(self.units["temperature"])
        angular = role == "frequency" and re.fullmatch(quantity.spellings[0], heading.stem)
        guessed = not unit or (unit == "per s" and not angular)  # 1/s may be either
        if guessed:
            unit = "rad s" if angular else simplified(quantity.usual_unit)
        if unit not in UNITS[quantity.dimension]:
            raise DataError(
                f"In {place}, the unit of {heading.name!r}, {unit!r}, is not one of "
                f"{', '.join(UNITS[quantity.dimension])}. Give it as units={{{role!r}: ...}}."
            )
        doubt = table.attrs.get("doubts", {}).get(heading.name, "")
        cells = Column(
            f"{heading.name} ({place})",
            table.iloc[:, heading.position],
            doubt=doubt.replace("relia.read_table", "tts.read_sweeps"),
        )
        values = cells.numbers(open_ended=quantity.dimension != "temperature")
        factor, offset = UNITS[quantity.dimension][unit]
        if role != "measured" or heading.stem not in ("t", "temp", "temperature", "temperatura"):
            source = "log10 of " * heading.logged + _WORDS.get(role, f"the {role}")
            how = f"has no clear unit, and is taken as {source}" if guessed else f"is {source}"
            advice = f" If not, pass units={{{role!r}: ...}}." * guessed
            self.notes[f"Column {heading.name!r} {how} in {_shown(unit)}.{advice}"] = guessed
        with np.errstate(over="ignore"):
            values = (10**values if heading.logged else values) * factor + offset
        return values.round(9) if offset else values

    def _stated(self, table: pd.DataFrame, celsius: float | None) -> float:
        """The temperature in the text above a table, or else the user's."""
        place, stated = table.attrs["place"], {}
        for line in table.attrs["title"].splitlines():
            for found in _STATED.finditer(line):
                number = re.sub("[−–]", "-", found[2] or found[4]).replace(",", ".")
                unit = (found[1] or found[3] or found[5] or "C")[0].lower()
                factor, offset = UNITS["temperature"][unit]
                # "Cured at 120 °C" need not be the temperature of the test.
                clear = bool(found[2]) or line.strip() == found[0] or f"({found[0]})" in line
                stated[round(float(number) * factor + offset, 9)] = line.strip()[:60], clear
        if len(stated) == 1:
            ((value, (words, clear)),) = stated.items()
            if clear or celsius is None:
                self.notes[f"In {place}, {words!r} is taken to mean {value:g} °C."] = not clear
                return value
        if celsius is None:
            several = f" Above it stand {listing(repr(w) for w, _ in stated.values())}." * bool(
                stated
            )
            raise DataError(
                f"The sweep at line {table.index[0]} of {place} has no clear temperature.{several} "
                "Give it, in °C, as temperature=, with a list for several files."
            )
        return float(celsius)


def _shown(unit: str) -> str:
    names = {
        "c": "°C",
        "f": "°F",
        "k": "K",
        "hz": "Hz",
        "rad s": "rad/s",
        "pa": "Pa",
        "kpa": "kPa",
        "mpa": "MPa",
        "gpa": "GPa",
    }
    bare = unit.removeprefix("per ")
    return "1/" * (bare != unit) + names.get(bare, bare)


def _one_table(parts: list[pd.DataFrame], reader: _Reader, tolerance: float | None) -> pd.DataFrame:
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
    reader.notes[
        f"The temperature makes {len(labels)} isotherm{'s' * (len(labels) > 1)}{drift}."
    ] = False
    if guesses := [note for note, guessed in reader.notes.items() if guessed]:
        warn(" ".join(guesses))
    table.attrs = {"notes": list(reader.notes)}
    if reader.kinds:
        table.attrs["kind"] = max(reader.kinds)
    return table
