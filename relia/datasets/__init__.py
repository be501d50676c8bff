"""The book's data sets.

Each loader returns a new DataFrame. ``attrs["source"]`` says where it was printed, and
``attrs["kind"]`` is ``"measured"``, ``"rebuilt"`` (from printed fits) or ``"simulated"``. Results
and figures made from the last two kinds say so on themselves.
"""

from importlib import resources

import pandas as pd

__all__ = ["device_a", "latex_bands"]


def device_a() -> pd.DataFrame:
    """165 devices held at 10, 40, 60 or 80 °C for up to 5,000 hours.

    Columns: ``hours``; ``failed`` (1, or 0 if still running); ``count`` (devices in the row);
    ``temperature_c``. The three rows that the thesis repeats across a page break appear once.

    >>> int(device_a()["count"].sum())
    165
    """
    return _printed(
        "device_a.csv", "Hooper and Amster, as printed in Meneses Freire (2012), table 3.1"
    )


def latex_bands() -> pd.DataFrame:
    """Twelve latex bands, each holding 0.25 kg until it broke.

    Columns: ``band``; ``seconds``.

    >>> len(latex_bands())
    12
    """
    return _printed(
        "latex_bands.csv", "Cedeño Hernández, Méndez Sánchez and Sánchez Cruz (2018), table 1"
    )


def _printed(file: str, source: str) -> pd.DataFrame:
    with resources.files(__name__).joinpath(file).open(encoding="utf-8") as text:
        table = pd.read_csv(text)
    table.attrs.update(kind="measured", source=source)
    return table
