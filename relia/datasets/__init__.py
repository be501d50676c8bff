"""The book's data sets.

Each loader returns a new DataFrame. ``attrs["source"]`` says where it was printed, and
``attrs["kind"]`` is ``"measured"``, ``"rebuilt"`` (from printed fits) or ``"simulated"``. Results
and figures made from the last two kinds say so on themselves.
"""

from importlib import resources

import numpy as np
import pandas as pd

__all__ = ["device_a", "latex_bands", "polycarbonate", "polystyrene_rebuilt", "polystyrene_shifts"]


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


def polycarbonate() -> pd.DataFrame:
    """The storage modulus of polycarbonate at seven frequencies, from 147 to 153 °C.

    Columns: ``temperature_c``; ``log10_omega_rad_s``; ``log10_storage_modulus_pa``. They are
    printed as logarithms, so `relia.tts.master_curve` needs ``log=False``.

    >>> polycarbonate().shape
    (49, 3)
    """
    return _printed("polycarbonate.csv", "Meneses Freire (2017), table 2.1")


def polystyrene_shifts() -> pd.DataFrame:
    """The printed shift factors of a polystyrene, to 160 °C, by three methods.

    Columns: ``temperature_c``, and ``log10_a`` and ``log10_b`` after each of ``wlf_``,
    ``arrhenius_`` and ``derivative_``. Misprints are kept as printed.

    >>> len(polystyrene_shifts())
    13
    """
    return _printed("polystyrene_shifts.csv", "Meneses Freire (2012), tables 4.1 to 4.6")


def polystyrene_rebuilt(
    noise: float = 0.001, rng: np.random.Generator | int | None = 0
) -> pd.DataFrame:
    """Thirteen frequency sweeps of polystyrene, REBUILT from printed fits: not measurements.

    The thesis prints its master curve as a polynomial, and its shifts, but not its 208 points.
    This undoes the derivative method's shifts, and adds normal `noise` to log10 of the modulus.
    Columns: ``temperature_c``; ``omega_rad_s``; ``storage_pa``.

    >>> polystyrene_rebuilt().attrs["kind"]
    'rebuilt'
    """
    printed = [4.530, 0.5287, -0.1413, 0.03137, -0.00399, -0.0005511, 0.0005329, -0.00007052]
    rows = polystyrene_shifts().merge(pd.DataFrame({"x": np.linspace(-1, 2, 16)}), how="cross")
    master = np.polynomial.Polynomial(printed)(rows["x"] + rows["derivative_log10_a"])
    errors = np.random.default_rng(rng).normal(0, noise, len(rows))
    table = rows[["temperature_c"]].assign(
        omega_rad_s=10 ** rows["x"], storage_pa=10 ** (master - rows["derivative_log10_b"] + errors)
    )
    source = "rebuilt from Meneses Freire (2012), appendix B.3 and tables 4.5 and 4.6"
    table.attrs = {"kind": "rebuilt", "source": source}
    return table


def _printed(file: str, source: str) -> pd.DataFrame:
    with resources.files(__name__).joinpath(file).open(encoding="utf-8") as text:
        table = pd.read_csv(text)
    table.attrs.update(kind="measured", source=source)
    return table
