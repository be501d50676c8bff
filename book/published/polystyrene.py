"""The figures for polystyrene that follow from other printed ones."""

import math
from collections.abc import Iterator

from published._record import Figure
from relia import datasets, tts

DOCUMENT = "Meneses Freire (2012)"

WLF = tts.WLF(5.4678, 103.23, reference=160)
ARRHENIUS = tts.Arrhenius(152_520, reference=160)

ROUNDED = "The thesis rounds Ea, R and log e to five digits, which moves a shift by up to 0.0002."
DIGITS = "We start from the other printed figures, which are rounded."
MISPRINT = (
    "Probably a misprint: the same constants give the other ten shifts of the table."
)


def figures() -> Iterator[Figure]:
    printed = datasets.polystyrene_shifts().set_index("temperature_c").drop(160)
    for where, name, law in (
        ("Table 4.1", "wlf", WLF),
        ("Table 4.3", "arrhenius", ARRHENIUS),
    ):
        for temperature, shift in printed[f"{name}_log10_a"].items():
            ours = float(law.log10_a(temperature))
            figure = Figure(where, f"log a at {temperature} °C", f"{shift:.5f}", ours)
            if law is WLF and temperature in (200, 240):
                yield figure.excused(0.0021, MISPRINT)
            else:
                yield figure.excused(2e-4, ROUNDED)

    # A spline's intercept is the mean of the shifted values, so it moves with the mean of log b.
    means = datasets.polystyrene_shifts().mean()
    for name, text in {"wlf": "3.890938", "arrhenius": "3.755722"}.items():
        ours = 3.883861 + means[f"{name}_log10_b"] - means["derivative_log10_b"]
        yield Figure("Appendix B", f"spline's intercept, {name}", text, ours).excused(
            5e-6, DIGITS
        )
    squares = 200 * 0.01333**2
    aic = 208 * (math.log(2 * math.pi * squares / 208) + 1) + 2 * 9
    yield Figure(
        "Appendix B", "AIC of the polynomial of degree 7", "-1196.074", aic
    ).excused(0.1, DIGITS)
