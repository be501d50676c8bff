"""Figures that explain an idea. Their code would teach nothing, so it stays out of the chapters."""

import numpy as np
import pandas as pd
from matplotlib import pyplot

from booktools import ACCENT, GREY, INK, mark_made_data


def life_lines(rows: pd.DataFrame) -> None:
    """One line for each device, ending in a cross if it failed and an arrow if it did not."""
    units = rows.loc[rows.index.repeat(rows["count"])].assign(
        place=lambda t: np.arange(len(t)) + 1
    )
    _, ax = pyplot.subplots(figsize=(7, 3.4))
    ax.hlines(units["place"], 0, units["hours"], color=GREY, linewidth=1)
    for failed, marker, colour, label in (
        (1, "X", ACCENT, "failed"),
        (0, ">", INK, "still running"),
    ):
        ends = units[units["failed"] == failed]
        ax.plot(
            ends["hours"],
            ends["place"],
            marker,
            color=colour,
            label=label,
            markersize=7,
        )
    ax.set(
        xlabel="Time on test (hours)",
        ylabel="Device",
        xlim=(0, 6600),
        yticks=[1, 5, 10, 15, 20],
    )
    ax.legend(loc="lower right")


def bathtub() -> None:
    age = np.linspace(0.012, 1, 300)
    causes = (
        ("defects", 0.25 * age**-0.7, "--"),
        ("accidents", np.full_like(age, 0.8), ":"),
        ("wear", 5 * age**7, "-."),
    )
    _, ax = pyplot.subplots(figsize=(7, 3.2))
    ax.plot(
        age,
        sum(hazard for _, hazard, _ in causes),
        color=INK,
        linewidth=2.5,
        label="total",
    )
    for label, hazard, dashes in causes:
        ax.plot(age, hazard, dashes, color=GREY, label=label)
    for place, phase in (
        (0.14, "early failures"),
        (0.47, "useful life"),
        (0.82, "wear-out"),
    ):
        ax.text(place, 5.2, phase, ha="center")
    ax.set(
        xlabel="Age", ylabel="Hazard", xticks=[], yticks=[], xlim=(0, 1), ylim=(0, 6.3)
    )
    mark_made_data(ax, "schematic")
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1))


def kinds_of_censoring() -> None:
    kinds = {
        "exact": (250, 250),
        "right-censored": (400, 520),
        "left-censored": (0, 100),
        "interval-censored": (200, 300),
    }
    _, ax = pyplot.subplots(figsize=(7, 2.4))
    for place, (low, high) in enumerate(kinds.values()):
        ax.hlines(
            place,
            0,
            low,
            color=INK,
            linewidth=2,
            label="" if place else "known to work",
        )
        if low == high:
            ax.plot(low, place, "X", color=ACCENT, markersize=9, label="seen to fail")
        else:
            label = "fails somewhere here" if place == 1 else None
            ax.barh(place, high - low, 0.45, low, color=ACCENT, alpha=0.35, label=label)
    ax.set(xlabel="Time (hours)", xlim=(0, 520), ylim=(3.6, -0.6))
    ax.set_yticks(range(len(kinds)), list(kinds))
    mark_made_data(ax, "schematic")
    ax.legend(loc="lower right")


def exposure_slices(times: pd.Series) -> None:
    """The lives as stacked bars, cut at each failure. A slice's area is a normalised spacing."""
    ends = np.sort(times)
    starts, alive = np.append(0, ends[:-1]), np.arange(len(ends), 0, -1)
    _, ax = pyplot.subplots(figsize=(7, 3.4))
    colours = [(INK, ACCENT)[i % 2] for i in range(len(ends))]
    ax.bar(starts, alive, ends - starts, align="edge", color=colours, alpha=0.4)
    for i, (start, end, height) in enumerate(zip(starts, ends, alive, strict=True)):
        if end - start > 0.06 * ends[-1]:
            ax.text(
                (start + end) / 2,
                height / 2,
                f"$D_{{{i + 1}}}$",
                ha="center",
                va="center",
            )
    ax.plot(ends, alive, "X", color="black", label="a band breaks")
    ax.set(xlabel="Time (seconds)", ylabel="Bands still whole", xlim=(0, None))
    ax.legend()


def five_regions() -> None:
    log_time = np.linspace(0, 15, 400)
    glass = 1e9 / (1 + 10 ** (log_time - 2.5)) ** 1.1
    rubber = (
        3e5
        / (1 + 10 ** (0.5 * (log_time - 10.2)))
        / (1 + 10 ** (1.3 * (log_time - 12.8)))
    )
    _, ax = pyplot.subplots(figsize=(7, 3.4))
    ax.semilogy(log_time, glass + rubber, color=INK, linewidth=2.5)
    edges = [0, 2.4, 6, 9.6, 12.6, 15]
    names = [
        "glassy",
        "glass\ntransition",
        "rubbery\nplateau",
        "rubbery\nflow",
        "liquid\nflow",
    ]
    for i, name in enumerate(names):
        ax.axvspan(edges[i], edges[i + 1], color=GREY, alpha=0.1 * (i % 2), linewidth=0)
        ax.text((edges[i] + edges[i + 1]) / 2, 8e10, name, ha="center", va="top")
    ax.set(xlim=(0, 15), ylim=(1e2, 1e11), xticks=[], yticks=[1e3, 1e5, 1e7, 1e9])
    ax.set(xlabel="Warmer, or loaded more slowly →", ylabel="Modulus (Pa)")
    mark_made_data(ax, "schematic")
